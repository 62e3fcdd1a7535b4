// Chooses where a program runs.
import { doubt, refuse } from "./errors.ts";
import type { ArrayProgram } from "./program/array_abi.ts";
import { type BackendName, BACKENDS, type Diagnostic, type Program, PROGRAM_VERSION } from "./program/program.ts";
import { processorCount, threadObstacle } from "./wasm/threads.ts";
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

/** One for each core. */
export function defaultThreads(): number {
  return Math.min(MAX_THREADS, processorCount());
}

/** The program that runs on this backend. */
export function variantFor(program: Program, { backend }: BackendOptions): Program {
  return backend === "webgpu" && program?.gpuVariant || program;
}

/** @throws {SetupError} If the program cannot run as `options` ask. */
export function chooseBackend(program: Program | ArrayProgram, options: BackendOptions): BackendName {
  const { backend, threads, gpu } = options;
  const compiled = BACKENDS.filter((name) => program?.[name] !== undefined);
  if (program?.version !== PROGRAM_VERSION || compiled.length === 0) {
    throw refuse(
      "bad-program",
      `This is not a compiled program of format ${PROGRAM_VERSION}`,
      "Pass the awaited result of `compile`",
    );
  }
  if ("precision" in options && (options.precision ?? program.precision) !== program.precision) {
    throw refuse("bad-option", `The program was compiled in ${program.precision}`, "Give `precision` to `compile`");
  }
  const chosen = backend ?? compiled[0];
  if (!compiled.includes(chosen)) {
    throw refuse(
      "bad-option",
      `The program has no kernels for the backend \`${chosen}\``,
      "List it in the `backends` of `compile`, or give it to `sauter build`",
    );
  }
  if (chosen === "wasm" && gpu !== undefined) {
    throw refuse("bad-option", "The backend `wasm` has no use for `gpu`", "Leave it out");
  }
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS)) {
    throw refuse("bad-option", `Cannot run on ${threads} threads`, `Give a whole number from 1 to ${MAX_THREADS}`);
  }
  return chosen;
}

/** Threads never change a result, so a command that names them may be tried on any backend and platform as it stands. */
export function optionWarnings(program: Program, options: BackendOptions): Diagnostic[] {
  if (chooseBackend(program, options) === "webgpu") {
    if (options.threads === undefined) return [];
    return [doubt("unused-option", "The backend `webgpu` has no use for `threads`", "Leave it out")];
  }
  const obstacle = options.threads === 1 ? undefined : threadObstacle();
  return obstacle ? [doubt("no-threads", `The run uses one thread: ${obstacle.cause}`, obstacle.cure)] : [];
}

/** The most threads that a run may use. */
export function threadsFor({ threads = defaultThreads() }: BackendOptions): number {
  return threadObstacle() ? 1 : threads;
}
