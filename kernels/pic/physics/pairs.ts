// Nonlinear Breit-Wheeler pair creation in a locally constant field, with the polarizations of all three particles.
// Wan et al., Matter Radiat. Extremes 8, 064002 (2023), with the corrections listed in docs/pic.md.
import { type Mask, type Real, real } from "../../ir/expr.ts";
import type { Builder } from "../../ir/routine.ts";
import { Vec3 } from "../../ir/vec3.ts";
import { exponential, type Words } from "../../math/random.ts";
import type { Bessels } from "../../math/special.ts";
import * as Tables from "../tables/tables.ts";
import { type Rates, rateScale } from "./branching.ts";
import type { LocalFrame } from "./kinematics.ts";

/** Below this χ the rate carries a factor under e^−66. */
export const MIN_PAIR_CHI = 0.04;

/** The least z, which an even split has. */
function threshold(chi: Real): Real {
  return real(8 / 3).div(chi);
}

/** Decays in one step. `axis` is the Stokes vector of light polarized along the frame's a. */
export function pairRates(builder: Builder, frame: LocalFrame, axis: Vec3): Rates {
  const [plain, polarized] = Tables.readAtChi(builder, frame.chi, [Tables.PAIR_PLAIN, Tables.PAIR_POLARIZED]);
  const scale = rateScale(frame).mul(threshold(frame.chi).neg().exp());
  return { plain: scale.mul(plain), polarized: scale.mul(polarized), axis };
}

export interface Pair {
  /** The positron's share δ of the momentum. */
  readonly share: Real;
  /** The spectrum's weight c at that share, in the scale of the Bessel functions given. */
  readonly weight: Real;
  /** Components along a, b and n. */
  readonly positronSpin: Vec3;
  readonly electronSpin: Vec3;
}

/** The outcome of a decay into shares δ and ε = 1 − δ, for a Stokes vector in the basis e1 = a, e2 = b. */
export function pair(delta: Real, epsilon: Real, { K, J, I }: Bessels<Real>, { parts: [xi1, xi2, xi3] }: Vec3): Pair {
  const weight = I.add(delta.div(epsilon).add(epsilon.div(delta)).sub(xi3).mul(K)).named("c");
  const spin = (own: Real, other: Real, charge: number): Vec3 =>
    new Vec3([
      xi1.div(other).mul(J).mul(-charge),
      own.inverse().sub(xi3.div(other)).mul(J).mul(-charge),
      xi2.mul(I.div(own).add(own.sub(other).mul(K).div(own.mul(other)))),
    ]).scale(weight.inverse());
  return { share: delta, weight, positronSpin: spin(delta, epsilon, 1), electronSpin: spin(epsilon, delta, -1) };
}

/** Draws a pair from the spectrum of the branch that decayed. */
export function drawPair(stokes: Vec3, frame: LocalFrame, isAlong: Mask, [spectrum, side]: Words): Pair {
  // Above the tables the distribution of δ hardly changes any more.
  const chi = frame.chi.min(Tables.MAX_CHI);
  const s = Tables.sampleSpectrum(Tables.PAIR_INVERSE, chi, isAlong, exponential(spectrum));
  const z = threshold(chi).add(s.square()).named("z");
  // The smaller root of 4δε = threshold/z, in a form that keeps its digits.
  const smaller = threshold(chi).div(z.add(s.mul(z.sqrt())).mul(2));
  const [larger, isPositronSlow] = [real(1).sub(smaller), side.lt(0)];
  const bessels = Tables.besselRatios(z.log().mul(1 / 3).exp());
  return pair(isPositronSlow.select(smaller, larger), isPositronSlow.select(larger, smaller), bessels, stokes);
}
