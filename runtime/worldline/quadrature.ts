// Rules for the integrals over proper time and along the loop.
import * as Portable from "../../math/mod.ts";
import { legendre } from "../../math/series.ts";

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

/** Which nodes to take: the step in s, the first s, and how far the last must reach in units of 1/decay. */
export interface Resolution {
  readonly step: number;
  readonly first: number;
  readonly reach: number;
}

/**
 * `fine` leaves 1e-9. The others leave 1e-5: `whole` of any g, and `rising` of one that starts as T does. `coarse` leaves
 * 1e-4 of such a g, which is far below what loops in four dimensions can tell.
 */
export const RESOLUTIONS = {
  fine: { step: 0.25, first: -3, reach: 22 },
  whole: { step: 0.5, first: -2, reach: 11 },
  rising: { step: 0.5, first: -1.5, reach: 11 },
  coarse: { step: 0.5, first: -1, reach: 11 },
} as const satisfies Record<string, Resolution>;

/** The double-exponential rule T = c exp(s − exp(−s)), with s in even steps. The weights hold exp(−T). */
export function properTimes({ rate, decay, longest }: Scales, { step, first, reach }: Resolution): Node[] {
  const scale = Math.min(1, 2 / (1 + rate));
  const nodes: Node[] = [];
  for (let s = first; (nodes.at(-1)?.at ?? 0) * decay < reach; s += step) {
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
      const [value, lower] = legendre(count, x);
      slope = count * (x * value - lower) / (x * x - 1);
      x -= value / slope;
    }
    return { at: (1 - x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}
