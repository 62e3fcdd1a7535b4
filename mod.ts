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
import { analyse, CompileError, type Readable } from "./dsl/mod.ts";
import { draftProgram, finishProgram, type ModuleCache } from "./kernels/mod.ts";
import { fault } from "./runtime/errors.ts";
import { isMainThreadOfPage, offer, startService } from "./runtime/offload/service.ts";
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
  /**
   * The species that `particles` of a simulation can give, and the formulas that `grid` can: `["beam", "J"]`. Default:
   * `"state"`, which is the fields or the wave function, and every species. With `[]` it compiles a little faster.
   */
  readonly readable?: Readable;
  /** Makes the WebAssembly a third of the size, for a program that is shipped. It takes longer, and runs no faster. */
  readonly compact?: boolean;
  /** Keeps compiled modules between processes. Recent ones are kept in memory in any case. */
  readonly cache?: ModuleCache;
}

const SERVICE = "compiler";

/**
 * Compiles a script. On a page's main thread, it does so in a worker.
 *
 * @param source Its text, or the bytes of its file.
 * @throws {CompileError} With every error of the script in `diagnostics`.
 */
export async function compile(source: string | Uint8Array, options: CompileOptions = {}): Promise<Program> {
  const { cache, ...settings } = options;
  const cacheMethods = cache && {
    get: (key: string) => cache.get(key),
    set: (key: string, module: Uint8Array<ArrayBuffer>) => cache.set(key, module),
  };
  const service = isMainThreadOfPage() ? await startService(import.meta.url, SERVICE, cacheMethods) : undefined;
  if (service === undefined) return await compileHere(source, options);
  try {
    return await service.peer.call<Program>("compile", source, settings, cache !== undefined);
  } catch (error) {
    throw (error as Error).name === "CompileError" ? new CompileError((error as CompileError).diagnostics) : error;
  } finally {
    service.close();
  }
}

async function compileHere(source: string | Uint8Array, options: CompileOptions): Promise<Program> {
  const { backends = ["wasm"], precision, params, readable = "state", cache, compact } = options;
  if (readable !== "state" && !(Array.isArray(readable) && readable.every((subject) => typeof subject === "string"))) {
    throw new CompileError([
      fault("bad-option", "`readable` is not a list of texts", 'Give one such as ["beam", "E"]'),
    ]);
  }
  if (backends.length === 0 || backends.some((backend) => !BACKENDS.includes(backend))) {
    const message = `Cannot compile for the backends ${JSON.stringify(backends)}`;
    throw new CompileError([fault("bad-option", message, 'List "wasm", "webgpu" or both')]);
  }
  if (precision !== undefined && precision !== "f32" && precision !== "f64") {
    throw new CompileError([
      fault("bad-option", `Unknown precision ${JSON.stringify(precision)}`, 'Use "f32" or "f64"'),
    ]);
  }
  return await finishProgram(draftProgram(analyse(source, params, readable), precision, backends), cache, compact);
}

offer(SERVICE, (page) => ({
  compile(source: string | Uint8Array, settings: CompileOptions, hasCache: boolean): Promise<Program> {
    const cache: ModuleCache = {
      get: (key) => page.call("get", key),
      set: (key, module) => page.call("set", key, module),
    };
    return compileHere(source, { ...settings, cache: hasCache ? cache : undefined });
  },
}));
