// A checked script: what the language front end hands to the kernel compiler. All terms are in SI.
import type { Complaint, Diagnostic, Place } from "../diagnostics.ts";
import type { Term } from "../term.ts";
import type { Dimension } from "../units/dimension.ts";
import type { DiracSetup } from "./dirac.ts";
import type { DumpOutput, Expectation, Output } from "./outputs.ts";
import type { PicSetup } from "./pic.ts";
import type { VacuumSetup } from "./vacuum.ts";
import type { WorldlineSetup } from "./worldline.ts";

export type * from "./dirac.ts";
export type * from "./laser.ts";
export type * from "./outputs.ts";
export type * from "./particles.ts";
export type * from "./pic.ts";
export type * from "./settings.ts";
export type * from "./vacuum.ts";
export type * from "./worldline.ts";

export type Setup = PicSetup | VacuumSetup | DiracSetup | WorldlineSetup;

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

export interface Model<Kind extends Setup = Setup> {
  readonly source: string;
  readonly setup: Kind;
  /** Each after those that its default uses. */
  readonly params: readonly Param[];
  readonly requirements: readonly Requirement[];
  readonly outputs: readonly Output[];
  readonly dumps: readonly DumpOutput[];
  readonly expectations: readonly Expectation[];
  readonly warnings: readonly Diagnostic[];
}
