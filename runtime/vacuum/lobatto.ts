// Lobatto's quadrature over 0..1 (Abramowitz and Stegun, 25.4.32).
import * as Portable from "../../math/mod.ts";
import { legendre } from "../../math/series.ts";

export interface Quadrature {
  /** Rising, from 0 to 1. */
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

/** With `gaps` + 1 nodes. It is exact for polynomials below degree 2 × `gaps`. */
export function lobatto(gaps: number): Quadrature {
  const roots = Array.from({ length: gaps + 1 }, (_, k) => {
    let x = -Portable.cos(Math.PI * k / gaps);
    for (let turn = 0; turn < 12; turn++) {
      const [value, before] = legendre(gaps, x);
      x -= (x * value - before) / ((gaps + 1) * value);
    }
    return x;
  });
  return {
    nodes: roots.map((x) => (x + 1) / 2),
    weights: roots.map((x) => 1 / (gaps * (gaps + 1) * legendre(gaps, x)[0] ** 2)),
  };
}

/** A bound on its error for a wave of amplitude 1 that turns through `angle`. */
export function lobattoError(gaps: number, angle: number): number {
  // (m + 1) m³ (m − 1)!⁴ / ((2m + 1) (2m)!³) times the derivative of order 2m.
  let error = (gaps + 1) / (gaps * (2 * gaps + 1));
  for (let k = 1; k <= gaps; k++) error *= angle * angle * k ** 4 / (2 * k * (2 * k - 1)) ** 3;
  return Math.min(1, error);
}
