// What the runtime must know of a `vacuum` program. Fields are in units of E_S, and B stands for cB.
import type { ArrayProgram } from "./array_abi.ts";
import type { FourierPlan } from "./fourier_plan.ts";
import type { Formula, Place, Timing } from "./program.ts";

export type Side = "periodic" | "absorbing" | "reflecting";

/** A derivative's weights, for nodes 0, 1, 2... away. The odd part carries a wave, and the even part damps it. */
export interface Stencil {
  readonly order: number;
  readonly odd: readonly number[];
  /** Whole numbers, to be multiplied by `damping`. They sum to 0 in any precision. */
  readonly even: readonly number[];
  readonly damping: number;
}

/** A `field` block that is stored on the grid. */
export interface SourcePlan {
  readonly name: string;
  readonly place: Place;
  /** E and then B, at the variables `SAMPLE`. */
  readonly components: readonly Formula[];
  readonly laser?: {
    readonly amplitude: Formula;
    /** In 1/m. */
    readonly wavevector: readonly Formula[];
    readonly focus: readonly Formula[];
    readonly peakTime: Formula;
  };
}

export interface VacuumPlan extends Timing {
  readonly gridPlace: Place;
  readonly sides: readonly Side[];
  /** None if derivatives are spectral. */
  readonly stencil?: Stencil;
  readonly fourier?: FourierPlan;
  readonly tolerance?: { readonly value: Formula; readonly place: Place };
  readonly photons: readonly number[];
  /** Which of E.x to B.z can ever differ from 0. A set holds only those. */
  readonly components: readonly number[];
  readonly sources: readonly SourcePlan[];
  /** The size of the uniform fields, which are not stored, and the first block that has one. */
  readonly background?: { readonly size: Formula; readonly place: Place };
  /** Whether the kernels can keep weak sources in a set of their own. */
  readonly splitsWeak: boolean;
  /** A bound on ∂P/∂E where the field is `unit`. */
  readonly feedback: Formula;
  /** Cells that the window has moved. It rests on the clock. */
  readonly shift?: Formula;
}

export interface VacuumProgram extends ArrayProgram {
  readonly core: "vacuum";
  readonly vacuum: VacuumPlan;
}

/** Variables that the runtime sets. */
export const VACUUM_VARIABLES = {
  /** The kernels' unit of field: the sum of all peaks. */
  unit: "vacuum.unit",
  /** Turns of E ← D − P(E, B). */
  sweeps: "vacuum.sweeps",
  /** Kernels warn of a field above this. */
  alarm: "vacuum.alarm",
  /** 1 if weak sources have a set of their own. If not, `weak` is the address of `strong`. */
  hasWeak: "vacuum.hasWeak",
  /** Addresses of sets: of the linear field, of δ and of (P, M) at the nodes, and of the signal's transform. */
  strong: "vacuum.strong",
  weak: "vacuum.weak",
  deviation: "vacuum.deviation",
  response: "vacuum.response",
  signal: "vacuum.signal",
  /** Words between the components of a node. */
  apart: "vacuum.apart",
  /** Across the last axis: the first stored plane that this rank holds, and the one of those that a launch starts at. */
  slab: "vacuum.slab",
  plane: "vacuum.plane",
} as const;

/** x, y, z and t, in SI. */
export const SAMPLE: readonly string[] = ["x", "y", "z", "t"].map((name) => `sample.${name}`);

/** Stored nodes along an axis, the words between them, and the cells of one absorbing layer. */
export function axisVariable(name: "count" | "stride" | "layer", axis: number): string {
  return `vacuum.${name}${axis}`;
}

/** The set that a source is in: 0 for the strong, and 1 for the weak. */
export function setVariable(source: number): string {
  return `vacuum.set${source}`;
}

/** Arrays that outputs read. `signal` needs `fields`. */
export const VACUUM_MOMENTS = { fields: 0, signal: 1 } as const;

/** Ghosts at each end of a row, and the entries in the table of one axis's ghosts. */
export const GHOSTS = { margin: 8, entries: 16 } as const;

/** σ at the far end of an absorbing layer, times its width. */
export const ABSORPTION = 24;

/** Above this the weak-field expansion fails. */
export const STRONGEST_FIELD = 0.3;

/** The axes along which E or B has a stored component. Each takes one complex array, of E + iB. */
export function packedAxes(components: readonly number[]): number[] {
  return [0, 1, 2].filter((axis) => components.includes(axis) || components.includes(axis + 3));
}
