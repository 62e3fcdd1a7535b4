// A compiled script, as plain data. It runs with no parser and no compiler, and its params can still be set.
import type { ParticleTable } from "../outputs/dumps.ts";
import type { DiracProgram } from "./dirac_plan.ts";
import type { Operation } from "./operations.ts";
import type { PicPlan } from "./pic_plan.ts";
import type { DumpOutput } from "./storage.ts";
import type { VacuumProgram } from "./vacuum_plan.ts";
import type { WasmKernels } from "./wasm_abi.ts";
import type { WebGpuKernels } from "./webgpu_abi.ts";
import type { WorldlineProgram } from "./worldline_plan.ts";

/** Raised whenever a program of the old layout could no longer run unchanged. */
export const PROGRAM_VERSION = 1;

export type Precision = "f32" | "f64";

export const BACKENDS = ["wasm", "webgpu"] as const;
export type BackendName = (typeof BACKENDS)[number];

/** A constant, the name of a variable, or an operation on earlier formulas. */
export type FormulaNode = number | string | readonly [Operation, ...number[]];

/** An index into a program's formulas. The host evaluates them in f64 and in SI. */
export type Formula = number;

/** A stretch of one line of the script. Line 0 stands for no place in it. */
export interface Place {
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

/** A fault or a doubt: where it is, what causes it, and what cures it. */
export interface Diagnostic extends Place {
  readonly severity: "error" | "warning";
  readonly code: string;
  readonly message: string;
  readonly help?: string;
}

export interface Param {
  readonly name: string;
  /** Powers of m, kg, s, A and K. */
  readonly dimension: readonly number[];
  readonly unit: string;
  readonly shape: "number" | "truth" | "list";
  /** For each component, the variable that holds it and its default. */
  readonly components: readonly { readonly variable: string; readonly initial: Formula }[];
  /** Its value shaped the kernels, so that another one needs a new compilation. */
  readonly fixed: boolean;
  /** Of one without components, such as a word: the text of its value. */
  readonly text?: string;
}

/** A condition on params. `{}` in the message stands for `shown`. */
export interface Requirement {
  readonly holds: Formula;
  readonly shown: Formula;
  readonly diagnostic: Diagnostic;
}

/** Something that a kernel can find wrong. `{0}`, `{1}`... in the message stand for the figures that it reports. */
export interface Notice {
  readonly diagnostic: Diagnostic;
  /** What it says of the run: that the script is at fault, that the run has failed, or only that there is a doubt. */
  readonly effect: "refuse" | "fail" | "warn";
  /** What turns each figure into SI. */
  readonly figures: readonly { readonly scale: Formula; readonly unit: string }[];
}

export interface Axis {
  readonly name: string;
  readonly kind: "bins" | "log_bins" | "points";
  readonly unit: string;
  readonly low: Formula;
  readonly high: Formula;
  readonly count: Formula;
  /** The variable that runs over the points. */
  readonly variable?: string;
}

/** How a kernel folds values into a bin. Each bin holds the sum of weights, then one number a value (`spread`: two). */
export type Accumulation = "sum" | "spread" | "min" | "max";

export interface Reduction {
  /** Indices of species, or the grid's nodes. */
  readonly set: readonly number[] | "grid";
  readonly accumulation: Accumulation;
  /** Divide by the sum of weights. */
  readonly normalized: boolean;
  readonly bins: readonly Axis[];
  /** How many values each item adds. A count has none, and one result. */
  readonly values: number;
  /** The variables that take its outcome, and what turns each into SI. */
  readonly results: readonly { readonly variable: string; readonly scale: Formula }[];
  /** Reductions whose results its kernel uses. */
  readonly needs: readonly number[];
  /** Arrays that the engine must work out first, by the core's own numbers. */
  readonly moments: readonly number[];
}

/** Numbers computed from reductions, at every element of `axes`. */
export interface Measurement {
  readonly components: readonly Formula[];
  /** The `for` first, if there is one; then the bins. */
  readonly axes: readonly Axis[];
  /** Each after those that it needs. */
  readonly reductions: readonly number[];
}

export interface Output extends Measurement {
  readonly name: string;
  readonly place: Place;
  /** Lengths of the nested lists that the components fill: `[3]` for a vector. */
  readonly shape: readonly number[];
  /** Components alternate between real and imaginary parts. */
  readonly complex: boolean;
  readonly unit: string;
  readonly unitSize: Formula;
  readonly every?: Formula;
}

/** Its components are, for each number compared: whether it holds, the value, the target and the tolerance. */
export interface Expectation extends Measurement {
  readonly text: string;
  readonly place: Place;
  /** `=`, a comparison, or empty for any other condition. */
  readonly relation: string;
  readonly unit: string;
  readonly unitSize: Formula;
}

/** A value that the host works out for the kernels. */
export interface Uniform {
  readonly formula: Formula;
  readonly type: "real" | "int";
  readonly changes: "never" | "step" | "output";
}

/** Variables of the formulas that every driver sets: the time step in seconds, and the steps taken so far. */
export const CLOCK = { step: "step", index: "index" } as const;

/** Of a core that runs in time. */
export interface Timing {
  readonly place: Place;
  readonly duration: Formula;
  readonly step?: { readonly value: Formula; readonly place: Place };
}

export interface GridAxis {
  /** Of the first node. It rests on the clock if the grid moves. */
  readonly low: Formula;
  readonly spacing: Formula;
  readonly cells: Formula;
  /** Where an engine holds a ring of more points than the nodes: how many, and which of them is the first node. */
  readonly stored?: { readonly count: Formula; readonly first: Formula };
}

/** What a program holds for any core. */
export interface CommonProgram {
  readonly version: number;
  readonly source: string;
  readonly precision: Precision;
  readonly formulas: readonly FormulaNode[];
  /** Each after those that its default uses. */
  readonly params: readonly Param[];
  /** What a param's value may be written in: the size in SI, then the dimension. Empty if there is no param. */
  readonly units: Readonly<Record<string, readonly number[]>>;
  readonly requirements: readonly Requirement[];
  readonly notices: readonly Notice[];
  readonly reductions: readonly Reduction[];
  readonly outputs: readonly Output[];
  readonly dumps: readonly DumpOutput[];
  readonly expectations: readonly Expectation[];
  readonly warnings: readonly Diagnostic[];
  readonly seed: Formula;
  /** The nodes that meshes and reductions run over; empty without a grid. */
  readonly axes: readonly GridAxis[];
  /** Of a built program in f64: the same script in f32, which stands in for it on WebGPU. */
  readonly gpuVariant?: Program;
  /** Of a built program: what the files of its species held, and the mass that they were read with, by species. */
  readonly particleFiles?: Readonly<Record<string, { readonly mass: number; readonly table: ParticleTable }>>;
}

export interface PicProgram extends CommonProgram {
  readonly core: "pic";
  readonly pic: PicPlan;
  readonly wasm?: WasmKernels;
  readonly webgpu?: WebGpuKernels;
}

export type Program = PicProgram | VacuumProgram | DiracProgram | WorldlineProgram;
