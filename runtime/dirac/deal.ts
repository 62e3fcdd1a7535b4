// Deals the states of a sea to ranks: a batch to each in turn, so that their weights can be added in order.
import type { Seat, Span } from "../ranks/share.ts";

export interface Deal extends Seat {
  /** States in all, and in a batch. */
  readonly count: number;
  readonly batch: number;
}

/** With batches of `most` states at most, and about as many states for each rank. */
export function dealOf(count: number, most: number, { rank, size } = { rank: 0, size: 1 }): Deal {
  const rounds = Math.ceil(count / (most * size));
  return { rank, size, count, batch: size === 1 ? most : Math.ceil(count / (rounds * size)) };
}

/** A rank's batches. `held` counts its states before each. */
export function* batchesOf({ rank, size, count, batch }: Deal): Generator<Span & { readonly held: number }> {
  for (let first = rank * batch, held = 0; first < count; first += size * batch, held += batch) {
    yield { first, end: Math.min(count, first + batch), held };
  }
}

export function heldBy({ rank, size, count, batch }: Deal): number {
  const rounds = Math.floor(count / (size * batch));
  return rounds * batch + Math.max(0, Math.min(batch, count - (rounds * size + rank) * batch));
}

/** The rank that has the last state. */
export function lastHolder({ size, count, batch }: Deal): number {
  return Math.floor((count - 1) / batch) % size;
}

/** The states that two ranks both have, in any two deals: where each run starts among those held, and its length. */
export function* commonStates(from: Deal, to: Deal): Generator<{ from: number; to: number; count: number }> {
  const theirs = [...batchesOf(from)];
  let next = 0;
  for (const own of batchesOf(to)) {
    while (next < theirs.length && theirs[next].end <= own.first) next++;
    for (let k = next; k < theirs.length && theirs[k].first < own.end; k++) {
      const [first, end] = [Math.max(own.first, theirs[k].first), Math.min(own.end, theirs[k].end)];
      yield { from: theirs[k].held + first - theirs[k].first, to: own.held + first - own.first, count: end - first };
    }
  }
}
