// The biased stencils of Lindner, Ölmez and Ruhl. Each wave is differentiated with more nodes behind it than ahead.
import { factorial } from "../../math/series.ts";
import type { Stencil } from "../../runtime/program/vacuum_plan.ts";

/** The weight of the node `k` ahead, other than 0: the slope at 0 of its Lagrange polynomial. */
function weight(k: number, behind: number, ahead: number): number {
  if (k > ahead) return 0;
  return (-1) ** (k + 1) * factorial(behind) * factorial(ahead) / (k * factorial(behind + k) * factorial(ahead - k));
}

export function biasedStencil(order: number): Stencil {
  const behind = Math.floor(order / 2) + 1;
  const pairs = Array.from({ length: behind }, (_, j) => [j + 1, -j - 1].map((k) => weight(k, behind, order - behind)));
  // The even part is a multiple of the central difference that spans all of its nodes, whose weights are binomials.
  const damping = Math.abs(pairs[behind - 1][1]) / 2;
  const even = pairs.map(([ahead, back]) => Math.round((ahead + back) / 2 / damping));
  return {
    order,
    odd: [0, ...pairs.map(([ahead, back]) => (ahead - back) / 2)],
    even: [-2 * even.reduce((a, b) => a + b), ...even],
    damping,
  };
}
