// The tables that kernels read, and how they read them.
import * as Portable from "../../../math/mod.ts";
import { type Mask, type Real, real, type Table } from "../../ir/expr.ts";
import type { Builder } from "../../ir/routine.ts";
import { interpolate, interpolate2, type Knot, lazyTable, locate } from "../../math/interpolate.ts";
import { type Bessels, scaledBessels } from "../../math/special.ts";
import * as Integrals from "./integrals.ts";

/** The range of the tables. Every function is stored in a form that is flat below it. */
const MIN_CHI = 1e-5;
export const MAX_CHI = 1e3;
const LOG_RANGE = Portable.log(MAX_CHI / MIN_CHI);

/** Enough for linear interpolation of the values themselves to 2e-4, which saves an exponential in each look-up. */
const CHI_NODES = 1024;
const SPECTRUM_NODES = 128;
const RATIO_NODES = 256;
/** Above every exponential draw. */
const MAX_DRAW = 17;

function chiAt(node: number, nodes: number): number {
  return MIN_CHI * Portable.exp(LOG_RANGE * node / (nodes - 1));
}

function locateChi(chi: Real, nodes: number): Knot {
  return locate(chi.max(MIN_CHI).log().sub(Portable.log(MIN_CHI)).mul(1 / LOG_RANGE), nodes);
}

/** A function of χ, and the power of χ that it follows above the table. */
export interface ChiFunction {
  readonly table: Table;
  readonly power: number;
}

function ofChi(name: string, power: number, at: (chi: number) => number): ChiFunction {
  return {
    power,
    table: lazyTable(name, () => Array.from({ length: CHI_NODES }, (_, node) => at(chiAt(node, CHI_NODES)))),
  };
}

/** Several tables are made from one set of totals, which is worked out once for each χ. */
function remembered<Totals>(at: (chi: number) => Totals): (chi: number) => Totals {
  const known = new Map<number, Totals>();
  return (chi) => known.get(chi) ?? known.set(chi, at(chi)).get(chi)!;
}

const comptonTotals = remembered(Integrals.comptonTotals);
const pairTotals = remembered(Integrals.pairTotals);
const radiativeSpinIntegrals = remembered(Integrals.radiativeSpinIntegrals);

/** A0/χ, As/χ², q(χ) and a(χ)/a(0). */
export const COMPTON_PLAIN = ofChi("compton_plain", -1 / 3, (chi) => comptonTotals(chi).A0 / chi);
export const COMPTON_POLARIZED = ofChi(
  "compton_polarized",
  -5 / 3,
  (chi) => comptonTotals(chi).As / chi ** 2,
);
export const QUANTUM_POWER = ofChi("quantum_power", -4 / 3, (chi) => comptonTotals(chi).q);
export const ANOMALY = ofChi("anomaly", -2 / 3, Integrals.anomalyRatio);
/** ψ1/χ³, ψ2/χ³ and ψ3/χ³. */
export const RADIATIVE_SPIN: readonly ChiFunction[] = [-7 / 3, -7 / 3, -8 / 3].map((power, k) =>
  ofChi(`radiative_spin_${k + 1}`, power, (chi) => radiativeSpinIntegrals(chi)[k] / chi ** 3)
);
/** B0 e^{8/(3χ)}/χ and B3 e^{8/(3χ)}/χ. */
export const PAIR_PLAIN = ofChi("pair_plain", -1 / 3, (chi) => pairTotals(chi).B0 / chi);
export const PAIR_POLARIZED = ofChi("pair_polarized", -1 / 3, (chi) => pairTotals(chi).B3 / chi);
/** M⊥ − M∥ of the vacuum's refractive indices. */
export const BIREFRINGENCE = ofChi("birefringence", -4 / 3, (chi) => {
  const { parallel, perpendicular } = Integrals.refractionIntegrals(chi);
  return perpendicular - parallel;
});

/** The values of `functions` at χ. */
export function readAtChi(builder: Builder, chi: Real, functions: readonly ChiFunction[]): Real[] {
  const knot = locateChi(chi, CHI_NODES);
  const inside = functions.map(({ table }) => interpolate(table, knot).named(table.name));
  const byName = (values: Real[]): Record<string, Real> =>
    Object.fromEntries(values.map((value, k) => [functions[k].table.name, value]));
  return Object.values(builder.when(chi.gt(MAX_CHI), byName(inside), () => {
    const excess = chi.mul(1 / MAX_CHI).log();
    return byName(inside.map((value, k) => value.mul(excess.mul(functions[k].power).exp())));
  }));
}

/**
 * For one polarization branch and each draw E: ln(x/E), where the share e^−E of the spectrum lies above x.
 *
 * @param x Maps the spectrum's variable to one in which the share below it starts out linearly.
 */
function invert(
  { variable, plain, polarized }: Integrals.Spectrum,
  polarization: number,
  x: (variable: number) => number,
): number[] {
  const above = new Float64Array(plain.length);
  for (let k = plain.length - 2; k >= 0; k--) {
    above[k] = above[k + 1] + (plain[k] + plain[k + 1] - polarization * (polarized[k] + polarized[k + 1])) / 2;
  }
  const drawAt = (k: number): number => Portable.log(above[0] / above[k]);
  let k = 1;
  return Array.from({ length: SPECTRUM_NODES }, (_, node) => {
    // The ratio has a limit at E = 0, which a small draw stands in for.
    const draw = Math.max(5e-4, MAX_DRAW * (node / (SPECTRUM_NODES - 1)) ** 2);
    for (const share = above[0] * Portable.exp(-draw); above[k] > share;) k++;
    const fraction = (draw - drawAt(k - 1)) / (drawAt(k) - drawAt(k - 1));
    return Portable.log((x(variable[k - 1]) * (1 - fraction) + x(variable[k]) * fraction) / draw);
  });
}

/** Rows run over χ, first for the branch along the field's axis and then for the one against it. */
function inverseTable(
  name: string,
  spectrumAt: (chi: number) => Integrals.Spectrum,
  x: (variable: number) => number,
): Table {
  return lazyTable(name, () => {
    const values = new Float64Array(2 * SPECTRUM_NODES ** 2);
    for (let node = 0; node < SPECTRUM_NODES; node++) {
      const spectrum = spectrumAt(chiAt(node, SPECTRUM_NODES));
      values.set(invert(spectrum, 1, x), node * SPECTRUM_NODES);
      values.set(invert(spectrum, -1, x), (SPECTRUM_NODES + node) * SPECTRUM_NODES);
    }
    return values;
  });
}

/** Gives z^{1/3} of a Compton photon, and s = √(z − 8/(3χ)) of a pair. */
export const COMPTON_INVERSE: Table = inverseTable("compton_inverse", Integrals.comptonSpectrum, Portable.cbrt);
export const PAIR_INVERSE: Table = inverseTable("pair_inverse", Integrals.pairSpectrum, (s) => s);

/** Turns an exponential `draw` into a sample of a spectrum, for the branch along the field's axis or against it. */
export function sampleSpectrum(table: Table, chi: Real, isAlong: Mask, draw: Real): Real {
  const row = locateChi(chi, SPECTRUM_NODES);
  const column = locate(draw.mul(1 / MAX_DRAW).sqrt(), SPECTRUM_NODES);
  const branchRow = { ...row, index: row.index.add(isAlong.selectInt(0, SPECTRUM_NODES)) };
  return draw.mul(interpolate2(table, SPECTRUM_NODES, branchRow, column).exp());
}

const [J_OVER_K, I_OVER_K] = (["J", "I"] as const).map((name) =>
  lazyTable(`bessel_${name}_over_K`, () =>
    Array.from({ length: RATIO_NODES }, (_, node) => {
      if (node === 0 || node === RATIO_NODES - 1) return Math.sign(node);
      const bessels = scaledBessels((node / (RATIO_NODES - 1 - node)) ** 3);
      return bessels[name] / bessels.K;
    }))
);

/** The Bessel functions over K, which is all that a polarization needs, from the cube root of z. */
export function besselRatios(cubeRoot: Real): Bessels<Real> {
  const knot = locate(cubeRoot.div(cubeRoot.add(1)), RATIO_NODES);
  return { K: real(1), J: interpolate(J_OVER_K, knot).named("J"), I: interpolate(I_OVER_K, knot).named("I") };
}
