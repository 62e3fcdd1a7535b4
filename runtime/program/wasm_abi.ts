// How the runtime and the WebAssembly kernels share one memory. The emitter turns these tables into constants.
//
// From address 0: the header, then what `WasmKernels` places, then what the runtime allocates, and last the pool of
// particle pages, which the kernels grow.
import type { Uniform } from "./program.ts";

/**
 * The least size of the memory, in pages of 64 KiB. Deno checks every address against the memory's size, except for what
 * is known to lie below this; a large one saves half of the checks.
 */
export const LEAST_PAGES = 64;

/** Words that threads contend for each have a cache line to themselves. */
const LINE = 128;

function layOut<Name extends string>(
  start: number,
  sizes: Readonly<Record<Name, number>>,
): Readonly<Record<Name | "end", number>> {
  const offsets: Record<string, number> = {};
  for (const [name, size] of [...Object.entries<number>(sizes), ["end", 0] as const]) {
    offsets[name] = start;
    start += size;
  }
  return offsets as Record<Name | "end", number>;
}

export const HEADER = layOut(LINE, {
  // Scheduling: see scheduler.as.
  ticket: LINE,
  done: LINE,
  generation: 4,
  open: 4,
  helpers: 4,
  closing: LINE - 12,
  lock: 4,
  poolNext: LINE - 4,
  /** Set by a thread that trapped, so that none waits for it. */
  aborted: 4,
  outOfMemory: 4,
  memoryPages: 4,
  /** The step in which the run failed. Later ones are skipped. */
  failedStep: 4,
  // The job: `rounds` times over, each phase's items in turn.
  job: 4,
  subject: 4,
  amount: 4,
  rounds: 4,
  phaseItems: 16,
  firstStep: 4,
  /** Rises by one for each round ever run. */
  firstStamp: 4,
  /** The first and the end of the places in `tileOrder`, and of the rows, that the job works on. */
  jobTiles: 8,
  jobRows: 8,
  // Addresses and sizes that the runtime chose.
  varying: 4,
  /** Tiles and cells are numbered in the whole run, so this and `arrays` are where number 0 would lie. */
  tiles: 4,
  tileCount: 4,
  /** The first and the end of the tiles that this memory holds, and of its cells along each axis. */
  firstTile: 4,
  endTile: 4,
  low: 12,
  high: 12,
  tileOrder: 4,
  tilesAlong: 12,
  cells: 12,
  arrays: 4,
  arrayBytes: 4,
  /** Bytes from a point of an array to the next along y, and along z. */
  strideY: 4,
  strideZ: 4,
  rowsPerItem: 4,
  tilesPerItem: 4,
});

export const JOBS = { pass: 0, load: 1, advance: 2, spread: 3, measure: 4, flush: 5, collect: 6 } as const;

/** A tile's record. Two lists for each species follow it: the tile's particles, and those on their way from it. */
export const TILE = layOut(0, {
  radiated: 8,
  supplied: 8,
  particleSteps: 8,
  /** Its first cell, and how many it has, along each axis. */
  origin: 12,
  extent: 12,
  /** Its place in the order in which tiles add to the grid, and the stamp of the round in which it last did. */
  rank: 4,
  stamp: 4,
  /** The stamp of the last round in which a neighbour had particles for it, or for another. */
  mail: 4,
  /** If not 0, where its sums wait until another process has added its own; see slab.as. */
  stash: 4,
  /** The records of the tiles that touch it, itself included. */
  neighbourCount: 4,
  neighbours: 27 * 4,
});

/** A list of pages, from the newest. All but that one are full. */
export const LIST = layOut(0, { head: 4, fill: 4, total: 4 });

/** The earliest report of one notice. `step` is 2^31 − 1 while there is none. */
export const NOTICE = layOut(0, { step: 4, item: 4, figures: 32 });

/** Where a reduction is summed: 0 if it is not wanted now, and how far apart its slices are. */
export const ACCUMULATOR = layOut(0, { address: 4, sliceBytes: 4 });

/** Points that an array has before the grid's first, along x and along the other axes; and after the last. */
export const GHOSTS = { beforeX: 4, before: 2, after: 3 } as const;

/** Each uniform has a slot of this size, whatever its type. */
export const UNIFORM_BYTES = 8;

export interface WasmKernels {
  readonly module: Uint8Array<ArrayBuffer>;
  readonly fixed: { readonly address: number; readonly uniforms: readonly Uniform[] };
  /** One block of these for each step of a job. */
  readonly varying: readonly Uniform[];
  readonly tables: readonly { readonly address: number; readonly values: Float32Array | Float64Array }[];
  readonly notices: number;
  readonly accumulators: number;
  /** The end of what the module places. */
  readonly staticEnd: number;
  readonly scratchBytes: number;
  readonly tileBytes: number;
  /** Cells of a whole tile along each axis. */
  readonly tileCells: readonly number[];
  readonly pageParticles: number;
  readonly stashBytes: number;
  /** For each pass over the grid, the arrays that it changes and whose ghosts are read. */
  readonly sharedArrays: readonly (readonly number[])[];
}
