// Rules for the integrals over proper time and along the loop.
import * as Portable from "../../math/mod.ts";

export interface Node {
  readonly at: number;
  readonly weight: number;
}

/** What an integrand g(T) exp(−T) is like. g is finite at 0. */
export interface Scales {
  /** g may hold a part that falls as exp(−rate T). */
  readonly rate: number;
  /** The least rate at which the whole falls. */
  readonly decay: number;
  /** No node lies beyond this. */
  readonly longest: number;
}

/** In units of 1/decay. What lies beyond the next node is under 1e-5, even of T² exp(−T). */
const TAIL = 12;

/**
 * The double-exponential rule T = c exp(s − exp(−s)), with s in even steps. The weights hold exp(−T). The usual step
 * gives 1e-5 or better.
 */
export function properTimes({ rate, decay, longest }: Scales, step = 0.5, first = -2): Node[] {
  const scale = Math.min(1, 2 / (1 + rate));
  const nodes: Node[] = [];
  for (let s = first; (nodes.at(-1)?.at ?? 0) * decay < TAIL * -first / 2; s += step) {
    const squeeze = Portable.exp(-s);
    const at = scale * Portable.exp(s - squeeze);
    if (at > longest && nodes.length > 0) break;
    nodes.push({ at, weight: step * at * (1 + squeeze) * Portable.exp(-at) });
  }
  return nodes;
}

/** Gauss and Legendre's rule on 0..1, by Newton's method. */
export function gaussLegendre(count: number): Node[] {
  return Array.from({ length: count }, (_, k) => {
    let [x, slope] = [Portable.cos(Math.PI * (k + 0.75) / (count + 0.5)), 1];
    for (let turn = 0; turn < 6; turn++) {
      let [value, lower] = [1, 0];
      for (let n = 1; n <= count; n++) [value, lower] = [((2 * n - 1) * x * value - (n - 1) * lower) / n, value];
      slope = count * (x * value - lower) / (x * x - 1);
      x -= value / slope;
    }
    return { at: (1 - x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}
