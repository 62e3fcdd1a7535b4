/**
 * Sauter simulates strong-field quantum electrodynamics from a short script with real units.
 *
 * ```ts
 * import { compile, Simulation } from "./mod.ts";
 *
 * const program = await compile(await Deno.readFile("examples/compton.qed"));
 * await using simulation = await Simulation.create(program, { params: { samples: 1000 } });
 * const { outputs } = await simulation.run();
 * console.log(outputs.beam_gamma.value);
 * ```
 * @module
 */
import { analyse, CompileError } from "./dsl/mod.ts";
import { draftProgram, finishProgram, type ModuleCache } from "./kernels/mod.ts";
import { fault } from "./runtime/errors.ts";
import { type BackendName, BACKENDS, type Precision, type Program } from "./runtime/program/program.ts";

export * from "./runtime/mod.ts";
export { CompileError, type ModuleCache };

export interface CompileOptions {
  /** Where the program can run. Default: `["wasm"]`. */
  readonly backends?: readonly BackendName[];
  /** Overrides the script's own. */
  readonly precision?: Precision;
  /** New defaults for params, each a constant formula as in a script: `{ delay: "2 * 10 fs" }`. */
  readonly params?: Readonly<Record<string, string>>;
  /** Keeps compiled modules between processes. Recent ones are kept in memory in any case. */
  readonly cache?: ModuleCache;
}

/**
 * Compiles a script.
 *
 * @param source Its text, or the bytes of its file.
 * @throws {CompileError} With every error of the script in `diagnostics`.
 */
export async function compile(source: string | Uint8Array, options: CompileOptions = {}): Promise<Program> {
  const { backends = ["wasm"], precision, params, cache } = options;
  if (backends.length === 0 || backends.some((backend) => !BACKENDS.includes(backend))) {
    const message = `Cannot compile for the backends ${JSON.stringify(backends)}`;
    throw new CompileError([fault("bad-option", message, 'List "wasm", "webgpu" or both')]);
  }
  if (precision !== undefined && precision !== "f32" && precision !== "f64") {
    throw new CompileError([
      fault("bad-option", `Unknown precision ${JSON.stringify(precision)}`, 'Use "f32" or "f64"'),
    ]);
  }
  return await finishProgram(draftProgram(analyse(source, params), precision, backends), cache);
}
