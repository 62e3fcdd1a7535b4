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

/** A curve is measured against this share of its peak at least, or a point near a change of sign would take for ever. */
const FOOT = 0.1;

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
 * The largest relative error among the numbers of one output, of which each point of its `for` has `width`. One that may
 * be 0 is measured against the largest of them all.
 *
 * @param hasWaited Leaves out those that may be 0.
 */
export function relativeError(numbers: readonly Estimated[], width: number, hasWaited: boolean): number {
  const peaks = Array<number>(width).fill(0);
  numbers.forEach(({ value }, k) =>
    peaks[k % width] = Math.max(peaks[k % width], Number.isFinite(value) ? Math.abs(value) : 0)
  );
  const largest = peaks.reduce((a, b) => Math.max(a, b), 0);
  return numbers.reduce((worst, number, k) => {
    if (!(Number.isFinite(number.value + number.error) && number.error > 0)) return worst;
    const size = !mayBeZero(number)
      ? Math.max(Math.abs(number.value), FOOT * peaks[k % width])
      : hasWaited
      ? Infinity
      : largest;
    return Math.max(worst, number.error / size);
  }, 0);
}
