// When a run that aims at an `accuracy` may stop.
import type { Estimated } from "./jackknife.ts";
import type { Task } from "./tasks.ts";

/**
 * In steps: the least that an error can be trusted after, and how long to look for a value that is 0 within its error.
 * Loops in four dimensions have long tails, and need more of both.
 */
const PATIENCE = { none: { least: 1, most: 1 }, fast: { least: 8, most: 256 }, general: { least: 32, most: 1024 } };

/** A value within this many standard errors of 0 may be 0. Of many that are, few lie further out by chance. */
const SIGNIFICANCE = 4;

export function patienceOf(tasks: readonly Task[]): { readonly least: number; readonly most: number } {
  return PATIENCE[
    tasks.length === 0 ? "none" : tasks.some(({ estimate }) => estimate.path === "general") ? "general" : "fast"
  ];
}

/**
 * The first step from `step` on at which to look at the errors: 2ⁿ or 3 × 2ⁿ, where Sobol points are evenly spread.
 * Few looks leave an error little chance to stop the run by being too small.
 */
export function lookFrom(step: number): number {
  let power = 1;
  while (2 * power <= step) power *= 2;
  return step <= power ? power : step <= 1.5 * power ? 1.5 * power : 2 * power;
}

export function mayBeZero({ value, error, bias }: Estimated): boolean {
  return Math.abs(value) < SIGNIFICANCE * error + Math.abs(bias.value);
}

/**
 * The largest relative error among the numbers of one output. One that may be 0 is measured against the largest of them.
 *
 * @param hasWaited Leaves out those that may be 0.
 */
export function relativeError(numbers: readonly Estimated[], hasWaited: boolean): number {
  const finite = numbers.filter(({ value, error }) => Number.isFinite(value) && error > 0 && error < Infinity);
  const largest = finite.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
  return finite.reduce((worst, number) => {
    const size = !mayBeZero(number) ? Math.abs(number.value) : hasWaited ? Infinity : largest;
    return Math.max(worst, number.error / size);
  }, 0);
}
