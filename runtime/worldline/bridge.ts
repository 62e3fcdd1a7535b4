import { BRIDGE, BRIDGE_SHAPE } from "../program/worldline_plan.ts";

/**
 * How to place the points of a closed loop with weight exp(−¼∫ẏ² du), coarsest first: each lies between two that are
 * placed, a `share` of the way from the left one, with a normal `spread` about there.
 */
export function bridgeTables(points: number): { readonly order: Int32Array; readonly shape: Float64Array } {
  const order = new Int32Array((points - 1) * BRIDGE.end);
  const shape = new Float64Array((points - 1) * BRIDGE_SHAPE.end);
  const gaps = [[0, points]];
  for (const [k, [left, right]] of gaps.entries()) {
    const middle = (left + right) >> 1;
    const share = (middle - left) / (right - left);
    order.set([left, middle, right], k * BRIDGE.end);
    shape.set([share, Math.sqrt(2 * share * (right - middle) / points)], k * BRIDGE_SHAPE.end);
    gaps.push(...[[left, middle], [middle, right]].filter(([from, to]) => to - from > 1));
  }
  return { order, shape };
}
