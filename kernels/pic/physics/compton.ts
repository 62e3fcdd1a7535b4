// Nonlinear Compton scattering in a locally constant field, with the lepton's spin and the photon's polarization.
// Wan et al., Matter Radiat. Extremes 8, 064002 (2023), with the corrections listed in docs/pic.md.
import type { Int, Mask, Real } from "../../ir/expr.ts";
import type { Builder } from "../../ir/routine.ts";
import { Vec3 } from "../../ir/vec3.ts";
import { exponential } from "../../math/random.ts";
import type { Bessels } from "../../math/special.ts";
import * as Tables from "../tables/tables.ts";
import { type Rates, rateScale } from "./branching.ts";
import type { LocalFrame } from "./kinematics.ts";

/** Emissions in one step. */
export function comptonRates(builder: Builder, frame: LocalFrame): Rates {
  const [plain, polarized] = Tables.readAtChi(builder, frame.chi, [Tables.COMPTON_PLAIN, Tables.COMPTON_POLARIZED]);
  const scale = rateScale(frame);
  return { plain: scale.mul(plain), polarized: scale.mul(frame.chi).mul(polarized), axis: frame.b };
}

export interface Emission {
  /** The photon's share δ of the momentum. */
  readonly share: Real;
  /** The spectrum's weight w at that share, in the scale of the Bessel functions given. */
  readonly weight: Real;
  readonly spin: Vec3;
  /** In the basis e1 = a, e2 = b. */
  readonly stokes: Vec3;
}

/** The outcome of an emission in which the photon gets `u` = δ/(1 − δ) times the momentum that the lepton keeps. */
export function emission(
  u: Real,
  { K, J, I }: Bessels<Real>,
  spin: Vec3,
  { a, b, n }: Pick<LocalFrame, "a" | "b" | "n">,
): Emission {
  const delta = u.div(u.add(1)).named("delta");
  const [Sa, Sb, Sn] = [a, b, n].map((axis) => spin.dot(axis));
  const unflipped = K.mul(2).sub(I);
  const weight = unflipped.add(delta.mul(u).mul(K)).sub(delta.mul(J).mul(Sb)).named("w");
  const uJ = u.mul(J);
  const after = spin.scale(unflipped).sub(b.scale(uJ)).add(n.scale(delta.mul(u).mul(K.sub(I)).mul(Sn)));
  const stokes = new Vec3([uJ.mul(Sa), delta.add(u).mul(K).sub(delta.mul(I)).mul(Sn), K.sub(uJ.mul(Sb))]);
  return { share: delta, weight, spin: after.scale(weight.inverse()), stokes: stokes.scale(weight.inverse()) };
}

/** Draws an emission from the spectrum of the branch that decayed. */
export function drawEmission(spin: Vec3, frame: LocalFrame, isAlong: Mask, word: Int): Emission {
  // Above the tables the distribution of δ hardly changes any more.
  const chi = frame.chi.min(Tables.MAX_CHI);
  const cubeRoot = Tables.sampleSpectrum(Tables.COMPTON_INVERSE, chi, isAlong, exponential(word)).named("cbrt_z");
  return emission(chi.mul(1.5).mul(cubeRoot.pow(3)), Tables.besselRatios(cubeRoot), spin, frame);
}
