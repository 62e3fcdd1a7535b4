import assert from "node:assert/strict";
import { assertNear } from "./run.ts";

export function assertRelative(actual, expected, share, what = "value") {
  assertNear(actual, expected, share * Math.abs(expected), what);
}

/** For arrays, nested to any depth, with one absolute tolerance. */
export function assertAllNear(actual, expected, tolerance, what = "value") {
  if (!Array.isArray(expected)) return assertNear(actual, expected, tolerance, what);
  assert.equal(actual.length, expected.length, `length of ${what}`);
  expected.forEach((item, k) => assertAllNear(actual[k], item, tolerance, `${what}[${k}]`));
}

/** The midpoint rule, for a function whose value is a list. */
export function integrate(f, low, high, points) {
  const width = (high - low) / points;
  const samples = Array.from({ length: points }, (_, k) => f(low + (k + 0.5) * width));
  return samples[0].map((_, part) => samples.reduce((sum, sample) => sum + sample[part], 0) * width);
}
