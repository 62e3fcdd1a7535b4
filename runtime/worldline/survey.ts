// Looks at the field round a position, to suit the quadrature to it and to warn of what the loops cannot do.
import * as Portable from "../../math/mod.ts";
import type { Formulas } from "../formulas.ts";
import type { Formula } from "../program/program.ts";
import { probeVariable, type WorldlinePlan } from "../program/worldline_plan.ts";
import { add, dot, norm, scale, type Vector } from "./vectors.ts";

export interface Survey {
  /** At the position. Not finite if the formula has no value there. */
  readonly field: Vector;
  /** The size there of the potential that kernels work out. */
  readonly potential: number;
  /** The root mean square of the field within a typical loop, and its largest size within a large one. */
  readonly typical: number;
  readonly strongest: number;
  /** How fast the field varies, however little: q for a ripple cos(qx). */
  readonly wavenumber: number;
  /** It is within a factor of 2 of `strongest` wherever loops reach. */
  readonly isEven: boolean;
}

/** Distances to look at, in Compton wavelengths: evenly spread over a loop's size, and then nearer and further. */
const RADII = [...Array.from({ length: 24 }, (_, k) => (k + 0.5) / 16), 0.003, 0.01, 0.02, 0.05, 0.1, 2, 2.5, 3, 4, 6];
const TYPICAL_RADIUS = 1.5;
/** For slopes, and to step off a point where the formula is 0/0. */
const NUDGE = 1e-4;

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / Math.max(1, values.length);
}

function probe(formulas: Formulas, parts: readonly Formula[], at: Vector): Vector {
  at.forEach((value, axis) => formulas.set(probeVariable(axis), value));
  return parts.map((part) => formulas.get(part));
}

const SMOOTHING_SAMPLES = 128;

/**
 * The field averaged over where the points of loops lie, whose variance is about 1/3 along each axis. A loop's flux
 * follows this better than the field at its centre.
 */
export function smoothedField({ field, varies }: WorldlinePlan, formulas: Formulas, position: Vector): Vector {
  const strides = [1 / SMOOTHING_SAMPLES, Math.SQRT2, Math.sqrt(3)];
  const samples = Array.from({ length: SMOOTHING_SAMPLES }, (_, k) => {
    const at = position.map((part, axis) => {
      if (!varies.includes(axis)) return part;
      const share = (k + 0.5) * strides[varies.indexOf(axis)] % 1;
      return part + Portable.log(share / (1 - share)) / Math.PI;
    });
    return probe(formulas, field, at);
  }).filter((b) => b.every(Number.isFinite));
  return position.map((_, axis) => mean(samples.map((b) => b[axis])));
}

/** A smooth field changes by itself over this many times the length that the loops feel. */
const SMOOTH_SCALE = 300;
/** Differences below this share of the field may be rounding. */
const BLUR = 1e-13;

/**
 * Whether the field's derivatives add only some 1e-5 to the result of a uniform one.
 *
 * @param felt The scale at which they would add as much again, in Compton wavelengths.
 */
export function isSmooth(plan: WorldlinePlan, formulas: Formulas, position: Vector, felt: number): boolean {
  const [centre, reach] = [probe(formulas, plan.field, position), SMOOTH_SCALE * felt];
  if (!(norm(centre) > 0 && Number.isFinite(reach))) return false;
  for (let radius = reach, k = 0; radius > 0.01; radius /= 1.7, k++) {
    const slant = slantOf(plan, k);
    const [ahead, behind] = [radius, -radius].map((distance) =>
      add(probe(formulas, plan.field, add(position, slant, distance / norm(slant))), centre, -1)
    );
    const [slope, bend] = [norm(ahead), norm(add(ahead, behind, 1))].map((change) => change / norm(centre) - BLUR);
    if (!(slope <= radius / reach && bend <= (radius / reach) ** 2)) return false;
  }
  return true;
}

/** Multiples of irrational angles give directions that no period of the field keeps step with. */
function slantOf({ varies }: WorldlinePlan, k: number): Vector {
  return [2.4, 3.9, 5.3].map((angle, axis) => varies.includes(axis) ? Portable.sin(angle * (k + 1)) : 0);
}

export function surveyField(plan: WorldlinePlan, formulas: Formulas, position: Vector): Survey {
  const read = (parts: readonly Formula[], at: Vector): Vector => probe(formulas, parts, at);
  const isFinite = (vector: Vector): boolean => vector.every(Number.isFinite);
  const centre = isFinite(read(plan.field, position)) ? position : position.map((part) => part + NUDGE);
  const [field, potential] = [read(plan.field, centre), norm(read(plan.potential, centre))];
  const samples = (plan.isUniform ? [] : RADII).flatMap((radius, k) => {
    const slant = slantOf(plan, k);
    const at = add(position, slant, radius * (1 + 0.03 * Portable.sin(k * k)) / norm(slant));
    const b = read(plan.field, at);
    const slopes = plan.varies.flatMap((axis) =>
      scale(add(read(plan.field, at.map((part, k) => k === axis ? part + NUDGE : part)), b, -1), 1 / NUDGE)
    );
    return isFinite([...b, ...slopes]) ? [{ radius, b, steepness: dot(slopes, slopes) }] : [];
  });
  const all = [{ radius: 0, b: field, steepness: 0 }, ...samples];
  const near = all.filter(({ radius }) => radius < TYPICAL_RADIUS);
  const average = field.map((_, axis) => mean(near.map(({ b }) => b[axis])));
  const variance = mean(near.map(({ b }) => norm(add(b, average, -1)) ** 2));
  const sizes = all.map(({ b }) => norm(b));
  const strongest = Math.max(...sizes);
  // A variation that rounding could have made has no scale.
  const varies = variance > (1e-7 * strongest) ** 2;
  return {
    field,
    potential,
    typical: Math.sqrt(dot(average, average) + variance),
    strongest,
    wavenumber: varies ? Math.sqrt(mean(near.map(({ steepness }) => steepness)) / variance) : 0,
    isEven: strongest > 0 && Math.min(...sizes) > strongest / 2,
  };
}
