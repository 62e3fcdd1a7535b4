// Integrals over the spectra of the locally constant field approximation, in f64, as functions of χ.
// Symbols follow docs/pic.md, after Wan et al., Matter Radiat. Extremes 8, 064002 (2023).
import * as Portable from "../../../math/mod.ts";
import { type Bessels, scaledBessels, scorer } from "../../math/special.ts";

/** Samples of a function at evenly spaced arguments, made when first needed. */
function samples<Value>(low: number, high: number, spacing: number, at: (x: number) => Value): () => Value[] {
  let values: Value[] | undefined;
  return () =>
    values ??= Array.from({ length: Math.round((high - low) / spacing) + 1 }, (_, k) => at(low + k * spacing));
}

// Every spectrum is integrated over ln z on one mesh, so the Bessel functions are evaluated only once for all χ.
const [LOW_LOG_Z, LOG_Z_SPACING] = [-48, 0.04];
const besselMesh = samples(LOW_LOG_Z, 14, LOG_Z_SPACING, (logZ) => {
  const z = Portable.exp(logZ);
  return { z, decay: Portable.exp(-z), ...scaledBessels(z) };
});

/** A sampled spectrum. For a polarization p along the field's axis, its density is `plain − p polarized`. */
export interface Spectrum {
  readonly spacing: number;
  readonly variable: number[];
  readonly plain: number[];
  readonly polarized: number[];
}

/** Visits the photon shares δ of a Compton spectrum. `measure` is dδ/d(ln z) times the e^−z that the Bessels lack. */
function overShares(
  chi: number,
  stride: number,
  visit: (delta: number, u: number, at: Bessels & { z: number }, measure: number) => void,
): void {
  const mesh = besselMesh();
  for (let k = 0; mesh[k].z < 60; k += stride) {
    const u = 1.5 * chi * mesh[k].z;
    const delta = u / (1 + u);
    visit(delta, u, mesh[k], delta / (1 + u) * mesh[k].decay);
  }
}

/** The Compton spectrum against ln z. */
export function comptonSpectrum(chi: number, stride = 1): Spectrum {
  const spectrum: Spectrum = { spacing: stride * LOG_Z_SPACING, variable: [], plain: [], polarized: [] };
  overShares(chi, stride, (delta, u, { z, K, J, I }, measure) => {
    spectrum.variable.push(z);
    spectrum.plain.push((2 * K - I + delta * u * K) * measure);
    spectrum.polarized.push(delta * J * measure);
  });
  return spectrum;
}

/** Smooth integrands that vanish at both ends need only a coarse mesh. */
const COARSE = 8;

/** A0 and As of the total rate, and q: the radiated power over the classical one. */
export function comptonTotals(chi: number): { A0: number; As: number; q: number } {
  const { spacing, variable, plain, polarized } = comptonSpectrum(chi, COARSE);
  let [A0, As, power] = [0, 0, 0];
  variable.forEach((z, k) => {
    A0 += plain[k];
    As += polarized[k];
    power += plain[k] * chi * z / (2 / 3 + chi * z);
  });
  return { A0: A0 * spacing, As: As * spacing, q: power * spacing * Math.sqrt(3) / (2 * Math.PI * chi * chi) };
}

/** ψ1, ψ2 and ψ3 of the radiative spin equation. */
export function radiativeSpinIntegrals(chi: number): number[] {
  const psi = [0, 0, 0];
  overShares(chi, COARSE, (delta, u, { K, J, I }, measure) => {
    const weight = delta * u * measure * COARSE * LOG_Z_SPACING;
    psi[0] += weight * K;
    psi[1] += weight * (I - K);
    psi[2] += weight * J;
  });
  return psi;
}

/**
 * The pair spectrum times e^{8/(3χ)}, with both halves folded together. It is sampled evenly in θ, where
 * z = 8 cosh²θ/(3χ); `variable` is s = √(z − 8/(3χ)).
 */
export function pairSpectrum(chi: number, nodes = 600): Spectrum {
  const mesh = besselMesh();
  const threshold = 8 / (3 * chi);
  const spacing = Portable.asinh(Math.sqrt(40 / threshold)) / (nodes - 1);
  const spectrum: Spectrum = { spacing, variable: [], plain: [], polarized: [] };
  for (let k = 0; k < nodes; k++) {
    const s = Math.sqrt(threshold) * Portable.sinh(k * spacing);
    const stretch = 1 + s * s / threshold; // cosh²θ, which is 1/(4δε)
    const place = (Portable.log(threshold * stretch) - LOW_LOG_Z) / LOG_Z_SPACING;
    const [below, above, fraction] = [mesh[Math.floor(place)], mesh[Math.floor(place) + 1], place % 1];
    const K = below.K + (above.K - below.K) * fraction;
    const I = below.I + (above.I - below.I) * fraction;
    const measure = Portable.exp(-s * s) / stretch;
    spectrum.variable.push(s);
    spectrum.plain.push((I + (4 * stretch - 2) * K) * measure);
    spectrum.polarized.push(K * measure);
  }
  return spectrum;
}

/** B0 and B3 of the total rate, times e^{8/(3χ)}. */
export function pairTotals(chi: number): { B0: number; B3: number } {
  const { spacing, plain, polarized } = pairSpectrum(chi, 40);
  const integral = (values: number[]): number => (values.reduce((sum, value) => sum + value) - values[0] / 2) * spacing;
  return { B0: integral(plain), B3: integral(polarized) };
}

const LOG_Y_SPACING = 0.2;
const scorerMesh = samples(-14, 18, LOG_Y_SPACING, (logY) => {
  const y = Portable.exp(logY);
  return { power: y * Math.sqrt(y), weight: scorer(y).value / Math.sqrt(y) };
});

/** a(χ) over its weak-field value α/2π: (2/χ) ∫ du u/(1 + u)³ π Gi(y)/√y, with u = χ y^{3/2}. */
export function anomalyRatio(chi: number): number {
  let sum = 0;
  for (const { power, weight } of scorerMesh()) {
    const u = chi * power;
    sum += u * u / ((1 + u) * (1 + u) * (1 + u)) * weight;
  }
  return 3 / chi * sum * LOG_Y_SPACING;
}

const [LOW_LOG_Y, HIGH_LOG_Y, FINE_SPACING] = [-6, 5, 0.01];
const slopeMesh = samples(
  LOW_LOG_Y,
  HIGH_LOG_Y,
  FINE_SPACING,
  (logY) => Portable.exp(2 * logY) * scorer(Portable.exp(logY)).slope,
);

/** y² π Gi′(y), which is flat beyond the mesh: 0 below it, and −1 above. */
function scaledSlope(logY: number): number {
  const mesh = slopeMesh();
  const place = Math.max(0, Math.min(mesh.length - 1.001, (logY - LOW_LOG_Y) / FINE_SPACING));
  const below = Math.floor(place);
  return mesh[below] + (mesh[below + 1] - mesh[below]) * (place - below);
}

/**
 * M∥ and M⊥ of the vacuum's refractive indices, which tend to 4 and 7 in a weak field:
 * −(45/4) ∫ dv (1 − v²) f(v) y² π Gi′(y), with y = (4/((1 − v²) χ))^{2/3}. Here v = tanh θ.
 */
export function refractionIntegrals(chi: number): { parallel: number; perpendicular: number } {
  const spacing = 0.1;
  let [parallel, perpendicular] = [0, 0];
  for (let theta = spacing / 2; theta < 9; theta += spacing) {
    const v2 = Portable.tanh(theta) ** 2;
    const logY = 2 / 3 * Portable.log(4 / ((1 - v2) * chi));
    const weight = -45 / 4 * (1 - v2) ** 2 * scaledSlope(logY) * spacing;
    parallel += weight * (1 + v2 / 3) / 2;
    perpendicular += weight * (1 - v2 / 3);
  }
  return { parallel, perpendicular };
}
