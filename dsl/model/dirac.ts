import type { Place } from "../diagnostics.ts";
import type { Term } from "../term.ts";
import type { Grid, Placed, TimedSetup, Vector } from "./settings.ts";

export interface ComplexTerm {
  readonly re: Term;
  readonly im: Term;
}

export interface DiracPotential {
  readonly place: Place;
  readonly phi?: Term;
  readonly A?: Vector;
  readonly V?: Term;
}

/** How a wave function starts. `spin` is a direction. */
export type DiracState =
  | {
    readonly kind: "packet";
    readonly position: Vector;
    readonly width: Term;
    readonly momentum: Vector;
    readonly spin?: Vector;
  }
  | { readonly kind: "raw"; readonly envelope: ComplexTerm; readonly spinor: readonly ComplexTerm[] }
  | { readonly kind: "bound"; readonly level: Placed<Term>; readonly spin?: Vector };

export interface DiracParticle {
  readonly name: string;
  readonly place: Place;
  /** In units of q_e. */
  readonly charge: 1 | -1;
  readonly state: DiracState;
}

export interface DiracSetup extends TimedSetup {
  readonly core: "dirac";
  readonly grid: Grid;
  readonly tolerance?: Placed<Term>;
  readonly scheme?: "strang" | "compact" | "blanes_moan";
  readonly components: 2 | 4;
  readonly potentials: readonly DiracPotential[];
  readonly particle?: DiracParticle;
  /** Of the process `pair_creation`. */
  readonly sea?: Place;
}
