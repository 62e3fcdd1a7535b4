// One row of the table: what was measured in each round, and how it is judged.
import { type Spread, spreadOf } from "./statistics.ts";

export interface Side {
  /** Who ran, and in which precision. */
  readonly label: string;
  /** One for each round. Less is better. */
  readonly costs: readonly number[];
}

export interface Figure {
  readonly name: string;
  readonly unit: string;
  readonly ours: Side;
  /** It has no costs where the peer was absent. */
  readonly other?: Side;
  /** The other's cost over ours, which should be high; or ours over the other's, or ours itself, which should be low. */
  readonly score: "gain" | "growth" | "cost";
  readonly target?: number;
  readonly note?: string;
}

export function isCompared(figure: Figure): figure is Figure & { other: Side } {
  return (figure.other?.costs.length ?? 0) > 0;
}

/** A ratio is taken within each round, so that a slow spell of the machine cancels. */
export function scoreOf(figure: Figure): Spread | undefined {
  const { score, ours: { costs } } = figure;
  if (score === "cost") return spreadOf(costs);
  if (!isCompared(figure)) return undefined;
  return spreadOf(figure.other.costs.map((other, k) => score === "gain" ? other / costs[k] : costs[k] / other));
}

/** By the median, unrounded. There is none without a target, or without the peer that it refers to. */
export function verdictOf(figure: Figure): "met" | "missed" | undefined {
  const [reached, { score, target }] = [scoreOf(figure)?.median, figure];
  if (reached === undefined || target === undefined) return undefined;
  return (score === "gain" ? reached >= target : reached <= target) ? "met" : "missed";
}
