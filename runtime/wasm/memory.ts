// What the WebAssembly engines of all cores do with their memory.
import { fault, RunError } from "../errors.ts";
import { formatBytes } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import { MAX_MEMORY } from "../plan.ts";
import { LEAST_PAGES, UNIFORM_BYTES, type WasmKernels } from "../program/wasm_abi.ts";

export const PAGE_BYTES = 65536;

/** The step of a notice that has not been raised, and of a failure that has not happened. */
export const NEVER = 2 ** 31 - 1;

/**
 * One that cannot grow.
 *
 * @throws {RunError} If there is not that much.
 */
export function sharedMemory(bytes: number): WebAssembly.Memory {
  try {
    const initial = Math.max(LEAST_PAGES, Math.ceil(bytes / PAGE_BYTES));
    return new WebAssembly.Memory({ initial, maximum: initial, shared: true });
  } catch {
    const message = `The run is out of memory at the start: it needs more than ${
      formatBytes(Math.min(bytes, MAX_MEMORY))
    }`;
    throw new RunError([fault("out-of-memory", message, "Make the run smaller, or use f32")]);
  }
}

export function writeUniform(view: DataView, at: number, type: "real" | "int", value: number, wordBytes: number): void {
  if (type === "int") view.setInt32(at, value, true);
  else if (wordBytes === 4) view.setFloat32(at, value, true);
  else view.setFloat64(at, value, true);
}

/** Writes the uniforms that never change, and the tables. */
export function writeStatics(
  view: DataView,
  { fixed, tables }: Pick<WasmKernels, "fixed" | "tables">,
  formulas: Formulas,
  wordBytes: number,
): void {
  fixed.uniforms.forEach(({ formula, type }, k) =>
    writeUniform(view, fixed.address + k * UNIFORM_BYTES, type, formulas.get(formula), wordBytes)
  );
  for (const { address, values } of tables) {
    new Uint8Array(view.buffer, address).set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
  }
}
