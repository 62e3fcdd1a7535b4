// What a `worldline` program holds, and how its kernels lay out the heap. Units are those of ħ = c = m = 1.
import type { ArrayProgram } from "./array_abi.ts";
import type { Axis, Formula, Place } from "./program.ts";

/** The jackknife's blocks, and the lanes of every launch. A round is one loop for each block. */
export const BLOCKS = 32;
export const ROUNDS_PER_STEP = 8;
export const LOOPS_PER_STEP: number = BLOCKS * ROUNDS_PER_STEP;

/** The coarsest level takes every eighth point. */
export const WIDEST_STRIDE = 8;
/** A stored loop repeats its first points after its last, so that no index wraps round. */
export const WRAP: number = WIDEST_STRIDE + 1;

/** The normals of a loop that come from a Sobol point. */
export const SOBOL_DIMENSIONS = 64;

/**
 * What the loops add up for one task: the integrand less its control variate, that control variate, and an estimate of
 * the first one's bias from a finite number of points.
 */
export const SUMS = { value: 0, control: 1, bias: 2, end: 3 } as const;

/** The words of an entry in each table. A bridge's entry places one point between two earlier ones. */
export const BRIDGE = { left: 0, middle: 1, right: 2, end: 3 } as const;
export const BRIDGE_SHAPE = { share: 0, spread: 1, end: 2 } as const;
export const NODE = { time: 0, weight: 1, end: 2 } as const;

export const WORLDLINE_KERNELS = { random: "draw_random", sobol: "draw_sobol", gather: "gather" } as const;

/** The host variable of a coordinate, in `WorldlinePlan.field` and `potential`. */
export function probeVariable(axis: number): string {
  return `probe.${axis}`;
}

export type Quantity = "lagrangian" | "velocity_shift" | "polarization_tensor";

/** How the compiler chose to work out an estimate. */
export interface Method {
  readonly path: "fast" | "general";
  readonly kernel: string;
  /** Axes from 0 to 3 that the loops are drawn along. The rest are integrated out. */
  readonly sampled: readonly number[];
  /** Why it is not the fast path. */
  readonly reason?: string;
}

export interface Estimate extends Method {
  readonly quantity: Quantity;
  readonly place: Place;
  /** Takes its value, which is `unit` times that in the kernels' units. */
  readonly variable: string;
  readonly unit: Formula;
  /** The `for` that its arguments rest on. */
  readonly sweep?: Axis;
  readonly position: readonly Formula[];
  readonly momentum: readonly Formula[];
  readonly polarizations: readonly (readonly Formula[])[];
}

export interface WorldlinePlan {
  readonly place: Place;
  readonly matter: "spinor" | "scalar";
  readonly goal: { readonly kind: "loops" | "accuracy"; readonly value: Formula; readonly place: Place };
  readonly points: { readonly value: Formula; readonly place: Place };
  readonly controlVariate: boolean;
  /** The magnetic field at the probe, and the part of the potential that kernels work out there. */
  readonly field: readonly Formula[];
  readonly potential: readonly Formula[];
  readonly fieldPlace: Place;
  /** The axes that the field varies along. */
  readonly varies: readonly number[];
  /** The potential is linear. */
  readonly isUniform: boolean;
  readonly estimates: readonly Estimate[];
  /** For each output, then each expectation: the estimates that it rests on. */
  readonly uses: readonly (readonly number[])[];
  /** The most that an item keeps of its own for each point. */
  readonly ownWordsPerPoint: number;
}

export interface WorldlineProgram extends ArrayProgram {
  readonly core: "worldline";
  readonly worldline: WorldlinePlan;
  /** A checkpoint can be taken further with the same script but for when to stop, and with other values of these params. */
  readonly goal: { readonly sourceWithout: string; readonly freeParams: readonly string[] };
}
