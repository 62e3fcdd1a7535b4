// Scripts and checks that the tests of the worldline core share.
import { assertNear } from "./run.ts";

export * from "../../validation/references/worldline.ts";

/**
 * Within 4 standard errors, as the tails are long, and `slack` for what `expected` leaves open. The error must be under
 * `sharp` times `expected`, so that a large one cannot pass the test.
 */
export function assertAgrees({ value, error }, expected, sharp, what, slack = 0) {
  assertNear(value, expected, 4 * Math.hypot(error, slack), what);
  assertNear(error, 0, sharp * Math.abs(expected), `the error of ${what}`);
}
