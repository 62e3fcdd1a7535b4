// Bremsstrahlung and Bethe-Heitler pairs in the field of a neutral atom, at high energy. Energies are in m_e c², and cross
// sections in α r_e². The spectra are those of Tsai, Rev. Mod. Phys. 46, 815 (1974), and the transfer of polarization
// is that of Olsen and Maximon, Phys. Rev. 114, 887 (1959), summed over angles.
import { COMPTON_LENGTH } from "../../../math/constants.ts";
import * as Portable from "../../../math/mod.ts";
import { SI } from "../../../dsl/mod.ts";
import { polynomial, type Real, real } from "../../ir/expr.ts";

/** α r_e², in m². */
export const CROSS_SECTION_UNIT: number = SI.alpha ** 3 * COMPTON_LENGTH ** 2;

/** Tsai's radiation logarithms (L, L′) for Z = 1 to 4, whose atoms the Thomas-Fermi model does not fit. */
const LIGHT_ATOMS = [[5.31, 6.144], [4.79, 5.621], [4.74, 5.805], [4.71, 5.924]];

/** f = a² Σ 1/(n(n² + a²)) with a = αZ. The terms from n = 2 on are expanded in a², which gives ζ(3) − 1, 1 − ζ(5)... */
export function coulombCorrection(Z: Real): Real {
  const a2 = Z.mul(SI.alpha).square();
  return a2.mul(a2.add(1).inverse().add(polynomial(a2, [0.2020569, -0.0369278, 0.0083493, -0.0020084, 0.0004942])));
}

/** Φ1, and G = 2Φ2/3. */
export interface Screening {
  readonly phi: Real;
  readonly G: Real;
}

/** @param Q Twice the least momentum that the atom must take, in m_e c. At 0 the screening is complete. */
export function screening(Z: Real, Q: Real): Screening {
  const [s1, s2] = [184.15, 1194].map((scale, k) =>
    LIGHT_ATOMS.reduce(
      (size, logs, index) => Z.nearest().eq(index + 1).select(scale * Portable.exp(-logs[k]), size),
      Z.pow((k + 1) / 3),
    )
  );
  const [g, e] = [s1, s2].map((size) => Q.mul(100).div(size));
  const fall = (x: Real, width: number, share: number, slow: number, fast: number): Real =>
    x.mul(width).square().add(1).log().mul(2).add(4)
      .sub(x.mul(-slow).exp().mul(4 * share)).sub(x.mul(-fast).exp().mul(4 * (1 - share)));
  const ofNucleus = real(20.863).sub(s1.log().add(coulombCorrection(Z)).mul(4)).sub(fall(g, 0.55846, 0.6, 0.9, 1.5));
  const ofElectrons = real(28.34).sub(s2.log().mul(4)).sub(fall(e, 3.621, 0.7, 8, 29.2));
  const phi = Z.square().mul(ofNucleus).add(Z.mul(ofElectrons)).named("phi");
  const gap = Z.square().div(polynomial(g, [1, 6.5, 6])).add(Z.div(polynomial(e, [1, 40, 400])));
  return { phi: phi.max(0), G: phi.sub(gap.mul(2 / 3)).max(0).mul(2 / 3) };
}

/** Φ1(0). It bounds the weight of a pair, and twice it that of a photon. */
export function fullScreening(Z: Real): Real {
  return screening(Z, real(0)).phi;
}

export interface Braking {
  /** y dσ/dy. */
  readonly weight: Real;
  /** What is kept of the spin across and along the motion, and the photon's ξ2 for a helicity of 1. */
  readonly across: Real;
  readonly along: Real;
  readonly circular: Real;
}

/** A lepton emits a photon of energy `k`, and is left with the energy `kept`. */
export function braking(Z: Real, k: Real, kept: Real): Braking {
  const gamma = k.add(kept);
  const [y, rest] = [k.div(gamma), kept.div(gamma)];
  const { phi, G } = screening(Z, y.div(kept));
  const weight = rest.square().add(1).mul(phi).sub(rest.mul(G)).named("w");
  const across = rest.mul(phi.mul(2).sub(G));
  return {
    weight,
    across: across.div(weight),
    along: across.add(y.square().mul(phi.sub(G))).div(weight),
    circular: y.mul(rest.add(1).mul(phi).sub(rest.mul(G))).div(weight),
  };
}

export interface Splitting {
  /** dσ/dx. */
  readonly weight: Real;
  /** Of the two leptons, for a photon with ξ2 = 1. */
  readonly helicities: readonly Real[];
}

/** A photon turns into two leptons with these energies. */
export function splitting(Z: Real, first: Real, second: Real): Splitting {
  const omega = first.add(second);
  const [x, rest] = [first.div(omega), second.div(omega)];
  const { phi, G } = screening(Z, x.mul(second).inverse());
  const weight = x.square().add(rest.square()).mul(phi).add(x.mul(rest).mul(G)).named("w");
  const helicity = (own: Real, other: Real): Real => own.sub(other).mul(phi).add(other.mul(G)).div(weight);
  return { weight, helicities: [helicity(x, rest), helicity(rest, x)] };
}
