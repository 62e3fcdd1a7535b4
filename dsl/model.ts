// A checked script: what the language front end hands to the kernel compiler. All terms are in SI.
import type { Complaint, Diagnostic, Place } from "./diagnostics.ts";
import type { Term } from "./term.ts";
import type { Dimension } from "./units/dimension.ts";

export type Vector = readonly [Term, Term, Term];

/** A setting's value, and where the script gives it. */
export interface Placed<Value> {
  readonly value: Value;
  readonly place: Place;
}

export interface Param {
  readonly name: string;
  readonly dimension: Dimension;
  readonly shape: "number" | "truth" | "list";
  /** One entry for each component: the leaf that stands for it, and its default. */
  readonly components: readonly { readonly leaf: Term; readonly initial: Term }[];
  /** Its value shaped the kernels, so that another one needs a new compilation. */
  fixed: boolean;
  /** Of one without components, such as a word: the text of its value. */
  readonly text?: string;
}

/** A condition on params, to be checked again when they change. `{}` in the message stands for `shown`. */
export interface Requirement extends Complaint {
  readonly holds: Term;
  readonly shown: Term;
  readonly place: Place;
}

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
  /** Of tracks. */
  readonly count?: Term;
}

/** An output that goes to a file. As a measurement it has no components, only the reductions that it needs. */
export interface DumpOutput extends Measurement, Pick<Output, "name" | "place" | "unit" | "unitSize" | "every"> {
  readonly recording: Recording;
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

export interface Grid {
  readonly place: Place;
  readonly axes: readonly { readonly low: Term; readonly high: Term; readonly cells: Term }[];
}

export interface Field {
  readonly kind: "prescribed" | "initial";
  readonly name: string;
  readonly E?: Placed<Vector>;
  readonly B?: Placed<Vector>;
}

export interface Bunch {
  readonly kind: "bunch";
  readonly particles: Placed<Term>;
  readonly number?: Term;
  readonly position?: Placed<Vector>;
}

export interface Plasma {
  readonly kind: "plasma";
  readonly density: Placed<Term>;
  readonly perCell: Placed<Term>;
  /** A number is the index of the species whose random positions it takes. */
  readonly placement: "regular" | number;
}

export type ParticleKind = "electron" | "positron" | "photon" | "ion";

export interface Species {
  readonly name: string;
  readonly place: Place;
  readonly kind: ParticleKind;
  readonly charge: Term;
  readonly mass: Term;
  /** Absent in a species that only processes or a file fill. */
  readonly source?: Bunch | Plasma;
  readonly file?: Placed<string>;
  readonly momentum?: Placed<Vector>;
  /** As an energy. */
  readonly temperature?: Placed<Term>;
  /** Mean spin, or a photon's Stokes vector. */
  readonly polarization?: Placed<Vector>;
  readonly test: boolean;
  readonly mobile: boolean;
}

/** `on` and the products are indices into the model's species. */
export type Process =
  & { readonly place: Place; readonly on: readonly number[] }
  & (
    | { readonly kind: "compton"; readonly photons: number; readonly minEnergy?: Term }
    | { readonly kind: "breit_wheeler"; readonly electrons: number; readonly positrons: number }
    | { readonly kind: "radiation_reaction"; readonly model: "classical" | "quantum" }
    | { readonly kind: "radiative_polarization" }
  );

export type Precision = "f32" | "f64";

export interface PicSetup {
  readonly duration: Placed<Term>;
  readonly step?: Placed<Term>;
  readonly seed: Term;
  readonly precision: Precision;
  readonly anomaly: "field_dependent" | "constant" | "none";
  readonly grid?: Grid;
  readonly fields: readonly Field[];
  readonly species: readonly Species[];
  readonly processes: readonly Process[];
}

export interface Model {
  readonly source: string;
  readonly pic: PicSetup;
  /** Each after those that its default uses. */
  readonly params: readonly Param[];
  readonly requirements: readonly Requirement[];
  readonly outputs: readonly Output[];
  readonly dumps: readonly DumpOutput[];
  readonly expectations: readonly Expectation[];
  readonly warnings: readonly Diagnostic[];
}
