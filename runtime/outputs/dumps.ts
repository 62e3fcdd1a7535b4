// Outputs too large for a JSON value. They are handed over one at a time, so memory does not grow with their number.
import type { GridPlan, Pusher, Side } from "../program/pic_plan.ts";

export type Reals = Float32Array | Float64Array;

/** Numbers in any unit: each times `unitSI` is in SI. SI values themselves can leave the range of f32. */
export interface Samples {
  readonly data: Reals;
  readonly unitSI: number;
  /** If `data` are only a part: the largest size in the whole. */
  readonly peak?: number;
}

export function peakOf(data: Reals): number {
  let peak = 0;
  for (let k = 0; k < data.length; k++) peak = Math.max(peak, Math.abs(data[k]));
  return peak;
}

interface Taken {
  /** The output's name. */
  readonly name: string;
  /** Steps taken. */
  readonly step: number;
  /** In seconds. */
  readonly time: number;
  readonly timeStep: number;
}

/** `mesh(expr)` over positions, or `spectrum(expr)` over wave numbers. */
export interface MeshDump extends Taken {
  readonly kind: "mesh" | "spectrum";
  /** Powers of m, kg, s, A and K. */
  readonly dimension: readonly number[];
  /** The unit to show it in, and that unit's size in SI. */
  readonly unit: string;
  readonly unitSize: number;
  /** Point k lies at low + (k + position) spacing, in the `axisUnit` of its name. Data run fastest along the last. */
  readonly axes: readonly {
    readonly name: string;
    readonly low: number;
    readonly spacing: number;
    readonly count: number;
  }[];
  /** How a particle-in-cell run solves for its fields. `sides` has one entry for each axis. */
  readonly method?: Pick<GridPlan, "solver" | "smoothing"> & { readonly sides: readonly Side[] };
  /** Under MPI a large mesh comes in parts, in order. `data` then hold only these points of the first axis. */
  readonly part?: { readonly first: number; readonly end: number };
  /** One without a name for a number; `x`, `y`, `z` for a vector; `re`, `im`, `x_re`... for complex values. */
  readonly components: readonly (Samples & { readonly name: string; readonly position: readonly number[] })[];
}

/** Of a mesh's axis: a position (`x`...), a wave number (`kx`...) or a momentum (`px`...). */
export function axisUnit(name: string): string {
  return name.startsWith("k") ? "rad/m" : name.startsWith("p") ? "kg m/s" : "m";
}

/** The particles of one species, in the order of their ids. Vectors have three components. */
export interface ParticleRecords {
  readonly species: string;
  readonly kind: "electron" | "positron" | "photon" | "ion";
  /** Of one real particle, in SI. */
  readonly charge: number;
  readonly mass: number;
  readonly count: number;
  /** Axes of the grid, or 0. On a 1D or 2D grid, a weight is per area or per length. */
  readonly gridAxes: number;
  /** What moved them, if they have a mass; by default `boris`. */
  readonly pusher?: Pusher;
  /** Unique across species. */
  readonly id: BigUint64Array;
  /** In metres. */
  readonly position: readonly Float64Array[];
  /** Of one real particle. */
  readonly momentum: readonly Samples[];
  readonly weight: Samples;
  /** The mean rest-frame spin, or a photon's (ξ1, ξ2, ξ3). */
  readonly polarization: readonly Reals[];
  readonly chi: Reals;
  readonly generation: Int32Array;
  /** In seconds. */
  readonly birthTime: Float64Array;
}

/** `particles(SET)`, or one time of `tracks(SET, n)`: the same few particles each time, for as long as they exist. */
export interface ParticlesDump extends Taken {
  readonly kind: "particles" | "tracks";
  readonly species: readonly ParticleRecords[];
}

export type Dump = MeshDump | ParticlesDump;

/** The particles that a species' `file` holds, in SI. Arrays have `count` entries, and vectors three components. */
export interface ParticleTable {
  readonly count: number;
  readonly position: readonly Float64Array[];
  /** Of one real particle. */
  readonly momentum: readonly Float64Array[];
  /** Default 1. */
  readonly weight?: Float64Array;
  readonly polarization?: readonly Float64Array[];
  readonly id?: BigUint64Array;
  readonly generation?: Int32Array;
  readonly birthTime?: Float64Array;
}

/** A species that loads from a file. `file` is as the script gives it. */
export interface ParticleRequest extends Pick<ParticleRecords, "species" | "kind" | "charge" | "mass" | "gridAxes"> {
  readonly file: string;
}

/** Reads a species' file. An `Error` that it throws is shown at the script's `file`, with its `help` if it has one. */
export type ParticleReader = (request: ParticleRequest) => Promise<ParticleTable>;
