import { COMPTON_LENGTH, CRITICAL_FIELD, REST_ENERGY, REST_MOMENTUM, SI } from "../../math/constants.ts";
import * as D from "./dimension.ts";

export { SI };

/** A value in SI, with its dimension. */
export interface Quantity {
  readonly value: number;
  readonly dimension: D.Dimension;
}

const RESISTANCE = D.over(D.VOLTAGE, D.CURRENT);

function table(rows: Record<string, readonly [number, D.Dimension]>): ReadonlyMap<string, Quantity> {
  return new Map(Object.entries(rows).map(([name, [value, dimension]]) => [name, { value, dimension }]));
}

/** Named constants. Each also serves as a unit. */
export const CONSTANTS: ReadonlyMap<string, Quantity> = table({
  pi: [Math.PI, D.PURE],
  π: [Math.PI, D.PURE],
  c: [SI.c, D.SPEED],
  q_e: [SI.q_e, D.CHARGE],
  m_e: [SI.m_e, D.MASS],
  m_p: [SI.m_p, D.MASS],
  m_u: [SI.m_u, D.MASS],
  hbar: [SI.hbar, D.times(D.ENERGY, D.TIME)],
  ħ: [SI.hbar, D.times(D.ENERGY, D.TIME)],
  eps0: [SI.eps0, D.over(D.CHARGE, D.times(D.VOLTAGE, D.LENGTH))],
  mu0: [SI.mu0, D.over(D.FORCE, D.power(D.CURRENT, 2))],
  k_B: [SI.k_B, D.over(D.ENERGY, D.TEMPERATURE)],
  alpha: [SI.alpha, D.PURE],
  mc: [REST_MOMENTUM, D.MOMENTUM],
  mc2: [REST_ENERGY, D.ENERGY],
  l_C: [COMPTON_LENGTH, D.LENGTH],
  t_C: [COMPTON_LENGTH / SI.c, D.TIME],
  E_S: [CRITICAL_FIELD, D.ELECTRIC_FIELD],
  B_S: [CRITICAL_FIELD / SI.c, D.MAGNETIC_FIELD],
});

const PREFIXED = table({
  m: [1, D.LENGTH],
  g: [1e-3, D.MASS],
  s: [1, D.TIME],
  A: [1, D.CURRENT],
  K: [1, D.TEMPERATURE],
  Hz: [1, D.FREQUENCY],
  N: [1, D.FORCE],
  Pa: [1, D.over(D.FORCE, D.AREA)],
  J: [1, D.ENERGY],
  W: [1, D.POWER],
  C: [1, D.CHARGE],
  V: [1, D.VOLTAGE],
  F: [1, D.over(D.CHARGE, D.VOLTAGE)],
  ohm: [1, RESISTANCE],
  Ω: [1, RESISTANCE],
  S: [1, D.power(RESISTANCE, -1)],
  H: [1, D.times(RESISTANCE, D.TIME)],
  Wb: [1, D.times(D.VOLTAGE, D.TIME)],
  T: [1, D.MAGNETIC_FIELD],
  G: [1e-4, D.MAGNETIC_FIELD],
  eV: [SI.q_e, D.ENERGY],
  rad: [1, D.PURE],
  barn: [1e-28, D.AREA],
});

const UNPREFIXED = table({
  deg: [Math.PI / 180, D.PURE],
  "°": [Math.PI / 180, D.PURE],
  "%": [0.01, D.PURE],
  Å: [1e-10, D.LENGTH],
});

// deno-fmt-ignore
const PREFIXES: Readonly<Record<string, number>> = {
  "": 1, m: 1e-3, u: 1e-6, μ: 1e-6, µ: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15, a: 1e-18, z: 1e-21, y: 1e-24, c: 1e-2, d: 0.1,
  k: 1e3, M: 1e6, G: 1e9, T: 1e12, P: 1e15, E: 1e18, Z: 1e21, Y: 1e24, h: 100, da: 10,
};

/** Everything that may follow a number. */
export const UNITS: ReadonlyMap<string, Quantity> = new Map([
  ...Object.entries(PREFIXES).flatMap(([prefix, factor]) =>
    [...PREFIXED].map(([name, unit]) => [prefix + name, { ...unit, value: factor * unit.value }] as const)
  ),
  ...UNPREFIXED,
  ...CONSTANTS,
]);
