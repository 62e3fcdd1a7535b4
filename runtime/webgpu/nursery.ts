// Decides how much room the particles born in a batch of steps get.
import type { Segment, Segments } from "./segments.ts";

/** Free slots that a species gets before anything is known of its births. */
const LEAST_ROOM = 256;

export interface Room {
  /** The steps that it is meant for. */
  readonly steps: number;
  /** By species: the segments that take its newborns, and how many particles it had before. */
  readonly targets: ReadonlyMap<number, readonly Segment[]>;
  readonly counts: ReadonlyMap<number, number>;
}

export class Nursery {
  /** For each species that is born into, the births expected in a step. */
  readonly #rates: Map<number, number>;
  /** Segments that take each species' newborns at once. More than one only if a step bears more than a binding holds. */
  #ways = 1;

  constructor(readonly segments: Segments) {
    const filled = segments.kernels.species.flatMap(({ products, freshWeight }, own) =>
      freshWeight === undefined ? products : [...products, own]
    );
    this.#rates = new Map(filled.map((species) => [species, 0]));
  }

  /** Reserves twice the expected births, for as many of `wanted` steps as a quarter of a segment can take them. */
  reserve(wanted: number): Room {
    const { segments } = this;
    const needs = [...this.#rates].map(([species, rate]) => ({
      species,
      rate: 2 * rate / this.#ways,
      limit: segments.limitOf(species),
    }));
    const steps = Math.max(1, Math.min(wanted, ...needs.map(({ rate, limit }) => Math.floor(limit / 4 / rate))));
    const targets = new Map(needs.map(({ species, rate, limit }) => {
      const slots = Math.min(limit, Math.ceil(Math.max(rate * steps, Math.min(LEAST_ROOM, limit / 4))));
      return [species, segments.reserve(species, slots, this.#ways)];
    }));
    return { steps, targets, counts: new Map(needs.map(({ species }) => [species, this.#countOf(species)])) };
  }

  /** Expects the births of the batch just taken to go on. */
  sufficed({ steps, counts }: Room): void {
    for (const [species, before] of counts) {
      this.#rates.set(species, Math.max(0, this.#countOf(species) - before) / steps);
    }
  }

  /** Makes the next room four times as large. */
  overflowed({ steps, targets }: Room): void {
    let isLargest = steps === 1;
    for (const [species, segments] of targets) {
      const free = segments.reduce((total, { capacity, count }) => total + capacity - count, 0);
      isLargest &&= free === segments.length * this.segments.limitOf(species);
      this.#rates.set(species, 2 * free / steps);
    }
    if (isLargest) this.#ways *= 2;
  }

  #countOf(species: number): number {
    return this.segments.of(species).reduce((total, { count }) => total + count, 0);
  }
}
