import type { Place } from "../diagnostics.ts";
import type { Term } from "../term.ts";
import type { CommonSetup, Placed, Vector } from "./settings.ts";

/** One call of a function whose value the loops give. Its terms rest on params, and on the variable of a `for`. */
export interface Estimate {
  readonly quantity: "lagrangian" | "velocity_shift" | "polarization_tensor";
  readonly place: Place;
  readonly position: readonly Term[];
  /** A real photon's three components, a Euclidean four, or none. So for each polarization. */
  readonly momentum: readonly Term[];
  readonly polarizations: readonly (readonly Term[])[];
}

export interface WorldlineSetup extends CommonSetup {
  readonly core: "worldline";
  readonly place: Place;
  readonly matter: "spinor" | "scalar";
  /** When to stop. */
  readonly goal: Placed<Term> & { readonly kind: "loops" | "accuracy" };
  /** The script without its goal. */
  readonly sourceWithoutGoal: string;
  readonly points: Placed<Term>;
  readonly coupling: Term;
  readonly method: "automatic" | "general";
  readonly controlVariate: boolean;
  /** They add up. */
  readonly potentials: readonly Placed<Vector>[];
  /** By their results. It fills as the outputs are checked. */
  readonly estimates: Map<Term, Estimate>;
}
