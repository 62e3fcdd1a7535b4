import { type BackendOptions, chooseBackend, threadsFor } from "../backends.ts";
import type { Formulas } from "../formulas.ts";
import type { ArrayProgram } from "../program/array_abi.ts";
import type { HeapSize, Machine } from "./machine.ts";
import { WasmMachine } from "./wasm_machine.ts";

/** @param usefulThreads More would cost a small run more than they save. */
export async function openMachine(
  program: ArrayProgram,
  formulas: Formulas,
  size: HeapSize,
  options: BackendOptions,
  usefulThreads = Infinity,
): Promise<Machine> {
  if (chooseBackend(program, options) === "webgpu") {
    const { WebGpuMachine } = await import("./webgpu_machine.ts");
    return await WebGpuMachine.create(program, formulas, size, options.gpu);
  }
  return await WasmMachine.create(
    program,
    formulas,
    size,
    Math.max(1, Math.min(threadsFor(options), Math.floor(usefulThreads))),
  );
}
