// The names that formulas find in scope: coordinates, fields and particle attributes.
import * as D from "./units/dimension.ts";

export interface Variable {
  readonly dimension: D.Dimension;
  readonly vector?: boolean;
  /** Per area on a 1D grid, and per length on a 2D one. */
  readonly extensive?: boolean;
  readonly complex?: boolean;
  /** Divided by this power of the grid's own length, area or volume. */
  readonly perExtent?: number;
}

export type Vocabulary = Readonly<Record<string, Variable>>;

const LENGTH: Variable = { dimension: D.LENGTH };
const PURE: Variable = { dimension: D.PURE };

export const SPACE: Vocabulary = { x: LENGTH, y: LENGTH, z: LENGTH };
export const SPACETIME: Vocabulary = { ...SPACE, t: { dimension: D.TIME } };

export const FIELDS: Vocabulary = {
  E: { dimension: D.ELECTRIC_FIELD, vector: true },
  B: { dimension: D.MAGNETIC_FIELD, vector: true },
};

export const ATTRIBUTES: Vocabulary = {
  ...SPACETIME,
  ...FIELDS,
  position: { dimension: D.LENGTH, vector: true },
  momentum: { dimension: D.MOMENTUM, vector: true },
  energy: { dimension: D.ENERGY },
  kinetic_energy: { dimension: D.ENERGY },
  gamma: PURE,
  chi: PURE,
  spin: { dimension: D.PURE, vector: true },
  helicity: PURE,
  xi1: PURE,
  xi2: PURE,
  xi3: PURE,
  weight: { dimension: D.PURE, extensive: true },
  id: PURE,
  generation: PURE,
  birth_time: { dimension: D.TIME },
};

/** Attributes that only some kinds of particle have, and what to use for the others. */
export const RESTRICTED_ATTRIBUTES: Readonly<
  Record<string, { readonly kinds: readonly string[]; readonly help: string }>
> = {
  gamma: { kinds: ["electron", "positron", "ion"], help: "A photon has no rest mass; use `energy`" },
  spin: { kinds: ["electron", "positron", "ion"], help: "A photon's polarization is `xi1`, `xi2` and `xi3`" },
  ...Object.fromEntries(
    ["xi1", "xi2", "xi3"].map((name) => [name, { kinds: ["photon"], help: "Use `spin` or `helicity`" }]),
  ),
};

/** The dimension of a number of real particles, on a grid with this many axes or (0) without one. */
export function countDimension(axes: number): D.Dimension {
  return axes === 0 ? D.PURE : D.power(D.LENGTH, axes - 3);
}
