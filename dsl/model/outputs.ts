// What a script asks to be measured.
import type { Place } from "../diagnostics.ts";
import type { Term } from "../term.ts";
import type { Dimension } from "../units/dimension.ts";

/** One index of an array-valued output: bins of a quantity, or the points of a `for`. */
export interface Axis {
  readonly name: string;
  readonly kind: "bins" | "log_bins" | "points";
  /** What is binned, or the leaf that runs over the points. */
  readonly quantity: Term;
  readonly low: Term;
  readonly high: Term;
  readonly count: Term;
}

export type Statistic = "count" | "macroparticles" | "sum" | "mean" | "std" | "min" | "max" | "integral";

export interface Reduction {
  readonly statistic: Statistic;
  /** Indices into the model's species, or the grid's nodes. */
  readonly set: readonly number[] | "grid";
  readonly values: readonly Term[];
  readonly where?: Term;
  readonly bins: readonly Axis[];
  /** It interpolates, so it also sees the nodes on the grid's high sides. */
  readonly isProbe?: boolean;
  /** The leaves that stand for its outcome, one for each value; a count has one and no value. */
  readonly results: readonly Term[];
}

/** Numbers computed from reductions, params and totals, at every element of `axes`. */
export interface Measurement {
  readonly components: readonly Term[];
  /** The `for` first, if there is one; then the bins. */
  readonly axes: readonly Axis[];
  /** The reductions that it needs, each after those that it needs itself. */
  readonly reductions: readonly Reduction[];
}

export interface Output extends Measurement {
  readonly name: string;
  readonly place: Place;
  /** Lengths of the nested lists that the components fill: `[3]` for a vector. */
  readonly shape: readonly number[];
  /** Components alternate between real and imaginary parts. */
  readonly complex: boolean;
  readonly dimension: Dimension;
  readonly unit: string;
  /** One `unit` in SI. */
  readonly unitSize: Term;
  readonly every?: Term;
}

/** What a dump holds. */
export interface Recording {
  readonly kind: "mesh" | "spectrum" | "particles" | "tracks";
  readonly set: Reduction["set"];
  /** A mesh's number or vector. If it is complex, they alternate between real and imaginary parts. */
  readonly values: readonly Term[];
  readonly complex: boolean;
  readonly dimension: Dimension;
  readonly where?: Term;
  /** The name of a spectrum that the core works out itself. It has no `values`. */
  readonly own?: string;
  /** Of tracks. */
  readonly count?: Term;
}

/** An output that goes to a file. As a measurement it has no components, only the reductions that it needs. */
export interface DumpOutput extends Measurement, Pick<Output, "name" | "place" | "unit" | "unitSize" | "every"> {
  readonly recording: Recording;
  /** The script does not declare it, and only a call of the API takes it. Its name is its species or its formula. */
  readonly onRequest?: boolean;
}

/** Its components are, for each number compared: whether it holds, the value, the target and the tolerance. */
export interface Expectation extends Measurement {
  readonly text: string;
  readonly place: Place;
  readonly relation: string;
  readonly dimension: Dimension;
  /** The output that it is about, if it names just one. */
  readonly output?: string;
}
