// How the runtime and the WGSL kernels talk. The emitter turns these tables into declarations.
import type { Accumulation, Formula, Uniform } from "./program.ts";

/** The one bind group that all kernels share: three uniform buffers, then seven storage buffers. */
export const BINDINGS = [
  "fixed",
  "now",
  "part",
  "tables",
  "control",
  "particles",
  "products_a",
  "products_b",
  "fields",
  "sums",
] as const;

export const WORKGROUP = 128;
/** Particles that a workgroup takes at a time. They share one window of the grid in workgroup memory. */
export const CHUNK = 512;

/** What one dispatch works on. All are u32, except `scale`. */
export const PART = [
  // A segment of a species: its record in the control buffer, and its columns' length and number.
  "segment",
  "capacity",
  "columns",
  "weight_column",
  // The segments that take newborns. Of every `ways` particles, only number `way` is stepped by this dispatch.
  "segment_a",
  "capacity_a",
  "segment_b",
  "capacity_b",
  "way",
  "ways",
  // The grid, and the slab of planes across its last axis that is bound. Without ghosts, the slab is the whole grid.
  "cells_x",
  "cells_y",
  "cells_z",
  "first_plane",
  "planes",
  "ghosts",
  // A range of `items`, and where it starts in what is read and in what is written.
  "items",
  "source",
  "destination",
  // Loading: the first item's number within its cell, and the particles in a cell.
  "first_rank",
  "per_cell",
  /** A reduction, a moment, or the round of a step. */
  "subject",
  "first_bin",
  "bins",
  /** Fixed-point units in one unit of current or density. */
  "scale",
  /** Always 0. It hides from the shader compiler a constant that it would refuse. */
  "zero",
] as const;

export type Part = Partial<Record<(typeof PART)[number], number>>;

/** Planes that a slab has before and after its own, when the grid is split. */
export const GHOST_PLANES = 3;

/**
 * An exact sum of f32 products, which therefore does not depend on their order. Word 0 is the largest of the keys that
 * it was given: an extreme value, or 1 for a term that is not finite. The rest is a two's complement integer, lowest
 * word first, in units of 2^−`bias`.
 */
export const CELL = { words: 13, bias: 200 } as const;

/** A bin is the sum of weights, then these cells for each value. A spread has its centre, and two sums about it. */
export function cellsPerValue(accumulation: Accumulation): number {
  return accumulation === "spread" ? 3 : 1;
}

/** The control buffer starts with these words. Species' largest weights, notices and segments follow. */
export const CONTROL = {
  overflow: 0,
  /** What the last sort or recording counted. */
  counted: 1,
  particle_steps: 2,
  radiated: 4,
  supplied: 4 + CELL.words,
  end: 4 + 2 * CELL.words,
} as const;

/** `step` holds 2^31 − 2 less the step of the earliest report, or 0. */
export const NOTICE = { step: 0, figures: 1, end: 5 } as const;

/** Particles up to `count` take part in this step; those up to `tail` were born in it. The `dead` have weight 0. */
export const SEGMENT = { count: 0, tail: 1, dead: 2, is_stepped: 3, end: 4 } as const;

export interface WebGpuSpecies {
  readonly columns: readonly string[];
  readonly isStepped: boolean;
  /** Its step reads or writes the grid. */
  readonly touchesGrid: boolean;
  readonly deposits: boolean;
  readonly canDie: boolean;
  /** The species that its step bears, bound two at a time as `products_a` and `products_b`. */
  readonly products: readonly number[];
  /** Present if a window takes in more of it: the largest weight that is expected. */
  readonly freshWeight?: Formula;
  /** In the kernels' units: one particle's charge, and the density of a weight of 1. */
  readonly charge: Formula;
  readonly densityPerWeight: Formula;
}

export interface WebGpuKernels {
  /** WGSL, with an entry point for each kernel. */
  readonly source: string;
  readonly fixed: readonly Uniform[];
  /** One block of these for each step of a submission. */
  readonly varying: readonly Uniform[];
  readonly tables: Float32Array;
  readonly species: readonly WebGpuSpecies[];
  /** Cells along each side of the tiles that particles are sorted by. */
  readonly tileCells: number;
  /** Where these start in the control buffer, in words. */
  readonly control: Readonly<Record<"weights" | "notices" | "segments", number>>;
}
