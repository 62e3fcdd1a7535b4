// Theory that owes nothing to the code under test.

export const ALPHA = 7.2973525693e-3;

/** Pairs of a node and its weight: the slope at 0 of the polynomial that is 1 there, and 0 at the other nodes. */
export function biasedWeights(order: number): [number, number][] {
  const nodes = Array.from({ length: order + 1 }, (_, k) => k - Math.floor(order / 2) - 1);
  return nodes.map((k) => {
    const others = nodes.filter((j) => j !== k);
    const without = (left: number): number =>
      others.reduce((product, j) => product * (j === left ? 1 : -j) / (k - j), 1);
    return [k, others.reduce((sum, j) => sum + without(j), 0)];
  });
}
