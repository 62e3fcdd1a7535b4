// Vectors of three or four numbers, on the host.

export type Vector = readonly number[];

/** Over the components of `a`. */
export function dot(a: Vector, b: Vector): number {
  return a.reduce((sum, part, axis) => sum + part * b[axis], 0);
}

export function norm(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

export function scale(a: Vector, factor: number): Vector {
  return a.map((part) => part * factor);
}

/** a + factor × b. */
export function add(a: Vector, b: Vector, factor = 1): Vector {
  return a.map((part, axis) => part + factor * b[axis]);
}

/** The part of `a` across `k`. What rounding alone leaves of it is 0. */
export function transverse(a: Vector, k: Vector): Vector {
  const rest = norm(k) > 0 ? add(a, k, -dot(a, k) / dot(k, k)) : a;
  return scale(rest, +(norm(rest) > 1e-13 * norm(a)));
}
