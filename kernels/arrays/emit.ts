// Hands the kernels of the array machine to the targets.
import type { ArrayProgram } from "../../runtime/program/array_abi.ts";
import type { BackendName } from "../../runtime/program/program.ts";
import type { Compilation } from "../script/compilation.ts";
import { emitArrayModule } from "../targets/assemblyscript/arrays/module.ts";
import { emitArrayShader } from "../targets/wgsl/arrays/module.ts";
import type { ArrayKernels } from "./kernels.ts";

/** `wasm` belongs in the draft, and `webgpu` in its program. */
export function emitArrays(
  { formulas, notices, precision }: Pick<Compilation, "formulas" | "notices" | "precision">,
  kernels: ArrayKernels,
  backends: readonly BackendName[],
): { wasm?: ReturnType<typeof emitArrayModule>; webgpu?: ArrayProgram["webgpu"] } {
  return {
    wasm: backends.includes("wasm") ? emitArrayModule(kernels, precision, notices.list, formulas) : undefined,
    webgpu: backends.includes("webgpu") ? emitArrayShader(kernels, formulas) : undefined,
  };
}
