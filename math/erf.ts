import { exp } from "./exponential.ts";

/** The error function to f64 rounding, from the series in Abramowitz and Stegun, 7.1.6, whose terms share one sign. */
export function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = 0;
  for (let term = x, n = 1; sum + term !== sum; term *= 2 * x * x / (2 * n++ + 1)) sum += term;
  return 2 / Math.sqrt(Math.PI) * exp(-x * x) * sum;
}
