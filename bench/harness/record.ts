// The stored figures. Each group is kept with its own conditions, so that groups can be measured at different times.
import { type Figure, isCompared } from "./figure.ts";

const VERSION = 1;

export interface Measurement {
  /** Of the group. */
  readonly name: string;
  readonly title: string;
  readonly date: string;
  readonly machine: string;
  readonly tools: readonly string[];
  readonly rounds: number;
  readonly figures: readonly Figure[];
}

export function parseRecord(text: string): Measurement[] {
  const { version, groups } = JSON.parse(text);
  if (version !== VERSION || !Array.isArray(groups)) throw new Error(`It holds no figures of version ${VERSION}`);
  return groups;
}

export function printRecord(groups: readonly Measurement[]): string {
  return JSON.stringify({ version: VERSION, groups }, null, 2)
    .replace(/(?<="costs": )\[[^\]]*\]/g, (list) => list.replace(/\s/g, ""));
}

/** Whether a run without a peer would take the place of one with it. */
export function losesPeer(stored: readonly Measurement[], { name, figures }: Measurement): boolean {
  return !figures.some(isCompared) && stored.some((old) => old.name === name && old.figures.some(isCompared));
}

/** @param order The names of all groups. */
export function merged(stored: readonly Measurement[], fresh: Measurement, order: readonly string[]): Measurement[] {
  return order.flatMap((wanted) => [fresh, ...stored].find(({ name }) => name === wanted) ?? []);
}
