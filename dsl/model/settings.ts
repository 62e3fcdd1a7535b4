// What the set-ups of all kinds of simulation are made of.
import type { Place } from "../diagnostics.ts";
import type { Term } from "../term.ts";

export type Vector = readonly [Term, Term, Term];

/** A setting's value, and where the script gives it. */
export interface Placed<Value> {
  readonly value: Value;
  readonly place: Place;
}

export type Precision = "f32" | "f64";

export type Boundary = "periodic" | "absorbing" | "reflecting";

export interface Grid {
  readonly place: Place;
  readonly axes: readonly {
    readonly low: Term;
    readonly high: Term;
    readonly cells: Term;
    readonly boundary: Boundary;
  }[];
  /** Moves the grid along x. */
  readonly window?: { readonly speed: Placed<Term>; readonly start: Term };
}

export interface Field {
  readonly kind: "prescribed" | "initial";
  readonly name: string;
  readonly E?: Placed<Vector>;
  readonly B?: Placed<Vector>;
}

export interface CommonSetup {
  readonly seed: Term;
  /** Absent where the script leaves it to the core and the backend. */
  readonly precision?: Precision;
  readonly grid?: Grid;
}

/** Of a simulation that runs in time. */
export interface TimedSetup extends CommonSetup {
  readonly duration: Placed<Term>;
  readonly step?: Placed<Term>;
}
