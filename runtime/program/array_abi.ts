// How the runtime launches the kernels of the array machine, on either backend. See kernels/arrays/kernels.ts.
import type { CommonProgram, Uniform } from "./program.ts";
import type { WasmKernels } from "./wasm_abi.ts";
import type { WebGpuKernels } from "./webgpu_abi.ts";

/** The lanes of a launch are a multiple of this, so that no vector is partly filled. */
export const LANE_MULTIPLE = 4;

/** Words that are left free at the start of the heap. A constant below this can be part of an instruction's address. */
export const HEAP_MARGIN = 4096;

/** The integers at the start of a launch's block. The kernel's uniforms follow them. */
export const LAUNCH = { kernel: 0, lanes: 1, rows: 2, step: 3, first: 4, own: 5, ownStride: 6, end: 7 } as const;

/** Launches that can wait to be run together. */
export const QUEUE_LENGTH = 256;

/** Bytes of a thread's scratch that come before its items' own words. */
export const STAGE_BYTES = 128;

export const GPU = { workgroup: 64, banks: 6, firstBank: 5, noticeWords: 5 } as const;

/** The variable that holds an argument of a launch. */
export function argumentVariable(name: string): string {
  return `launch.${name}`;
}

export interface ArrayKernel {
  readonly name: string;
  /** What each launch must give. */
  readonly arguments: readonly string[];
  readonly uniforms: readonly Uniform[];
  readonly hasOwnWords: boolean;
}

interface Module {
  readonly kernels: readonly ArrayKernel[];
  /** Of the longest block of a launch. */
  readonly slots: number;
}

export interface WasmArrayKernels extends Module, Pick<WasmKernels, "module" | "fixed" | "tables" | "notices"> {
  /** Addresses in bytes. */
  readonly queue: number;
  readonly heap: number;
}

export interface WebGpuArrayKernels extends Module, Pick<WebGpuKernels, "source" | "tables"> {}

/** Of a core that runs on the array machine. */
export interface ArrayProgram extends CommonProgram {
  readonly wasm?: WasmArrayKernels;
  readonly webgpu?: WebGpuArrayKernels;
}

/** The kernels that take the outputs of a grid of nodes. */
export const NODE_KERNELS = {
  reduce: (reduction: number): string => `reduce_${reduction}`,
  record: (dump: number): string => `record_${dump}`,
} as const;
