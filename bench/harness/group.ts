// What a group of cases is, and the means that all of them share.
import type { Figure } from "./figure.ts";

export interface Context {
  readonly rounds: number;
  readonly ranks: number;
  /** For the group's own files. It is removed afterwards. */
  readonly folder: string;
  /** The versions of the peers, or of anything else that the figures rest on. The group adds to it. */
  readonly tools: Set<string>;
  /** Keeps the figures out of the docs. */
  discard(reason: string): void;
}

export interface Group {
  readonly name: string;
  readonly title: string;
  /** Gives each figure once it is measured, and throws if any side gets the physics wrong. */
  measure(context: Context): AsyncIterable<Figure>;
}

/** One timed run. */
export type Contender<Sample> = (round: number) => Promise<Sample>;

/**
 * Runs each contender once in each round, and gives the samples of each. A peer that is absent has none.
 * The order turns round from one round to the next, so that a drift in the machine's speed favours nobody.
 */
export async function takeTurns<Sample>(
  rounds: number,
  contenders: readonly (Contender<Sample> | undefined)[],
): Promise<Sample[][]> {
  const samples = contenders.map((): Sample[] => []);
  const order = [...contenders.entries()];
  for (let round = 0; round < rounds; round++) {
    for (const [k, contender] of order) if (contender) samples[k].push(await contender(round));
    order.reverse();
  }
  return samples;
}

export function checkNear(subject: string, value: number, expected: number, tolerance: number): void {
  if (Math.abs(value - expected) <= tolerance) return;
  throw new Error(`${subject} is ${value}, not ${expected} within ${tolerance}, so its speed does not count`);
}
