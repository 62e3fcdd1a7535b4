// Chooses where a program runs, and starts the engine there.
import { fault, SetupError } from "./errors.ts";
import type { Formulas } from "./formulas.ts";
import type { PicEngine } from "./pic/engine.ts";
import type { RunPlan } from "./pic/plan.ts";
import { type BackendName, BACKENDS, type Program, PROGRAM_VERSION } from "./program/program.ts";
import { WasmPicEngine } from "./wasm/pic_engine.ts";
import { canUseThreads } from "./wasm/pool.ts";
import type { GpuOptions } from "./webgpu/device.ts";

export interface BackendOptions {
  /** Default: the first of `wasm` and `webgpu` that the program was compiled for. */
  readonly backend?: BackendName;
  /** On `wasm`. Default: one for each core. Results are the same to the bit for any number. */
  readonly threads?: number;
  /** On `webgpu`. */
  readonly gpu?: GpuOptions;
}

export const MAX_THREADS = 256;

function refuse(code: string, message: string, help: string): SetupError {
  return new SetupError([fault(code, message, help)]);
}

/** @throws {SetupError} If the program cannot run as `options` ask. */
export function chooseBackend(program: Program, { backend, threads, gpu }: BackendOptions): BackendName {
  const compiled = BACKENDS.filter((name) => program?.[name] !== undefined);
  if (program?.version !== PROGRAM_VERSION || compiled.length === 0) {
    throw refuse(
      "bad-program",
      `This is not a compiled program of format ${PROGRAM_VERSION}`,
      "Pass the awaited result of `compile`",
    );
  }
  const chosen = backend ?? compiled[0];
  if (!compiled.includes(chosen)) {
    throw refuse(
      "bad-option",
      `The program has no kernels for the backend \`${chosen}\``,
      "List it in the `backends` of `compile`",
    );
  }
  if (chosen === "webgpu" ? threads !== undefined : gpu !== undefined) {
    throw refuse(
      "bad-option",
      `The backend \`${chosen}\` has no use for \`${chosen === "wasm" ? "gpu" : "threads"}\``,
      "Leave it out",
    );
  }
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS)) {
    throw refuse("bad-option", `Cannot run on ${threads} threads`, `Give a whole number from 1 to ${MAX_THREADS}`);
  }
  return chosen;
}

export async function startEngine(
  program: Program,
  formulas: Formulas,
  plan: RunPlan,
  options: BackendOptions,
): Promise<PicEngine> {
  if (chooseBackend(program, options) === "webgpu") {
    const { WebGpuPicEngine } = await import("./webgpu/pic_engine.ts");
    return await WebGpuPicEngine.create(program, formulas, plan, options.gpu);
  }
  const { threads = Math.min(MAX_THREADS, globalThis.navigator?.hardwareConcurrency ?? 1) } = options;
  return await WasmPicEngine.create(program, formulas, plan, canUseThreads() ? threads : 1);
}
