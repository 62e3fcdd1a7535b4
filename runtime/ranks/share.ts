// What an engine whose state is spread over ranks tells the rest of the runtime.
import type { EngineState } from "../engine.ts";
import { fault, SetupError } from "../errors.ts";
import type { Place } from "../program/program.ts";

/** One rank of `size`. */
export interface Seat {
  readonly rank: number;
  readonly size: number;
}

/** Items from `first` up to, but not including, `end`. */
export interface Span {
  readonly first: number;
  readonly end: number;
}

/** Nodes of the stored grid, absorbing layers included. Each array has an entry for each axis. */
export interface Box {
  readonly first: readonly number[];
  readonly counts: readonly number[];
}

/**
 * An engine that has one gives only its own part in `collect` and `save`. In `reduce`, every rank gets the sums of all.
 * An engine without one holds the same state on every rank.
 */
export interface Share {
  /** The nodes whose records `collect` gives: box after box, each fastest along x. Every node is on one rank. */
  nodes(recording?: number): readonly Box[];
  /** Which part `save` would now give, as a little JSON. */
  extent(): unknown;
}

/** What one rank saved. */
export interface Piece {
  /** Absent if it is the whole state. */
  readonly extent?: unknown;
  /** Reads it afresh at each call. */
  read(): Promise<EngineState>;
}

/** How a core's memory divides among ranks. */
export interface Splitting {
  readonly ranks: number;
  /** The bytes that the fullest rank needs, on so many ranks. */
  memoryOn(ranks: number): number;
}

export function cannotSplit(what: string, cure = "Run it without --mpi", place?: Place, ranks?: number): SetupError {
  return new SetupError([
    fault("cannot-split", `${what} cannot be split among ${ranks ? `${ranks} ranks` : "ranks"}`, cure, place),
  ]);
}

/** Of `count` items, for one of `size` ranks. */
export function evenShare(count: number, rank: number, size: number): Span {
  return { first: Math.floor(count * rank / size), end: Math.floor(count * (rank + 1) / size) };
}

const MAX_RANKS = 2 ** 16;

/** The end of a sentence that tells how many ranks would give each at most `limit` bytes; empty if none would. */
export function ranksAdvice({ ranks, memoryOn }: Splitting, limit: number): string {
  let [few, enough] = [ranks, ranks + 1];
  for (; !(memoryOn(enough) <= limit); [few, enough] = [enough, 2 * enough]) if (enough > MAX_RANKS) return "";
  while (enough - few > 1) {
    const middle = (few + enough) >> 1;
    if (memoryOn(middle) <= limit) enough = middle;
    else few = middle;
  }
  return `, or spread the run over at least ${enough} ranks: \`mpirun -n ${enough} sauter run FILE --mpi\``;
}
