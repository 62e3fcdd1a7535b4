// The units in which numbers read best.
import { ELEMENTARY_CHARGE, LIGHT_SPEED } from "../../runtime/constants.ts";
import { formatNumber, prefixedUnit } from "../../runtime/format.ts";
import { type Axis, rangeOf, typesetUnit } from "./model.ts";

/** Below it (about 600 GeV), an energy is taken for a particle's rather than a beam's or a field's. */
const PARTICLE_ENERGY = 1e-7;

export interface ShownUnit {
  readonly unit: string;
  /** In the unit given. */
  readonly size: number;
}

function inElectronvolts(largest: number, unit: string, size: number): ShownUnit {
  const prefixed = prefixedUnit(largest / size, unit);
  return { unit: prefixed.unit, size: prefixed.size * size };
}

/** The unit for numbers that reach `largest`. One that is not plain SI was the user's choice, and stays. */
export function readableUnit(largest: number, unit: string): ShownUnit {
  if (!(largest > 0 && largest < Infinity)) return { unit, size: 1 };
  if (unit === "J" && largest < PARTICLE_ENERGY) return inElectronvolts(largest, "eV", ELEMENTARY_CHARGE);
  if (unit === "kg m/s" && largest * LIGHT_SPEED < PARTICLE_ENERGY) {
    return inElectronvolts(largest, "eV/c", ELEMENTARY_CHARGE / LIGHT_SPEED);
  }
  if (unit === "rad/m") {
    const length = prefixedUnit(1000 / largest, "m");
    return { unit: `rad/${length.unit}`, size: 1 / length.size };
  }
  // Nobody speaks of km or ks here.
  const isLarge = (unit === "m" || unit === "s") && largest >= 1;
  return isLarge || unit.startsWith("eV") ? { unit, size: 1 } : prefixedUnit(largest, unit);
}

export function unitFor(unit: string, ...arrays: readonly ArrayLike<number>[]): ShownUnit {
  const [low, high] = rangeOf(...arrays);
  return readableUnit(Math.max(-low, high), unit);
}

export function divided(values: Float64Array, size: number): Float64Array {
  if (size === 1) return values;
  const result = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) result[k] = values[k] / size;
  return result;
}

type Coordinates = Pick<Axis, "unit" | "values" | "edges"> & { readonly isLog?: boolean };

/** A logarithmic axis takes the unit of its middle: 1 to 2000 MeV, rather than 0.001 to 2 GeV. */
export function unitAlong({ unit, values, edges = values, isLog }: Coordinates): ShownUnit {
  return isLog ? readableUnit(Math.sqrt(edges[0]) * Math.sqrt(edges.at(-1)!), unit) : unitFor(unit, edges);
}

/** An axis or a column in the unit that suits it. */
export function inReadableUnit<Given extends Coordinates>(given: Given): Given {
  const { values, edges } = given;
  const { unit, size } = unitAlong(given);
  return { ...given, unit, values: divided(values, size), ...edges && { edges: divided(edges, size) } };
}

export function showNumber(value: number | null | undefined, digits = 6): string {
  return typeof value === "number" && !Number.isNaN(value) ? formatNumber(value, digits).replace(/^-/, "−") : "none";
}

export function showQuantity(value: number | null, { unit, size }: ShownUnit, digits = 6): string {
  return value === null ? "none" : `${showNumber(value / size, digits)} ${typesetUnit(unit)}`.trim();
}
