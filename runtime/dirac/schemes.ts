// How a step is split into kicks by the potentials and free drifts. Every scheme is symmetric, and starts with a kick.
import type { Scheme, Splitting } from "../program/dirac_plan.ts";

export interface Weights {
  /** Shares of the step. The kick that ends a step is left out: it equals the first. */
  readonly kicks: readonly number[];
  readonly drifts: readonly number[];
  /** The absorber's share in each kick. It must never run backwards. */
  readonly damping: readonly number[];
}

/** Blanes and Moan, J. Comput. Appl. Math. 142, 313 (2002), the scheme S6. The absorber follows Simpson's rule. */
function blanesMoan(): Weights {
  const [a1, a2, a3] = [0.0792036964311957, 0.353172906049774, -0.0420650803577195];
  const [b1, b2] = [0.209515106613362, -0.143851773179818];
  const b3 = 0.5 - b1 - b2;
  return {
    kicks: [a1, a2, a3, 1 - 2 * (a1 + a2 + a3), a3, a2],
    drifts: [b1, b2, b3, b3, b2, b1],
    damping: [1 / 6, 0, 0, 2 / 3, 0, 0],
  };
}

const SPLITTINGS: Readonly<Record<Splitting, Weights>> = {
  strang: { kicks: [0.5], drifts: [1], damping: [0.5] },
  // Chin, Phys. Lett. A 226, 344 (1997). Its double commutator vanishes for the Dirac equation without a.
  compact: { kicks: [1 / 6, 2 / 3], drifts: [0.5, 0.5], damping: [1 / 6, 2 / 3] },
  blanes_moan: blanesMoan(),
};

export function weightsOf(scheme: Scheme): Weights | undefined {
  return SPLITTINGS[scheme as Splitting];
}

/** How many different kicks and drifts a step has. */
export function distinctFactors({ drifts: { length } }: Weights): { kicks: number; drifts: number } {
  return { kicks: Math.floor(length / 2) + 1, drifts: Math.ceil(length / 2) };
}

export const SCHEME_NAMES: Readonly<Record<Scheme, string>> = {
  exact: "exact, wave by wave",
  magnus: "Magnus steps of fourth order, wave by wave",
  strang: "Strang splitting",
  compact: "compact splitting",
  blanes_moan: "Blanes-Moan splitting",
};
