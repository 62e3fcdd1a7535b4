// The quadratic particle shape, and the current that conserves charge with it.
// Along an axis, a particle lies `offset` (−½ to ½) from the middle of its cell; cell k spans nodes k to k + 1.
import { type Int, int, type Mask, type Real, real, sum } from "../../ir/expr.ts";

/** Weights on consecutive points of the grid, from the point `first` on, counted from the particle's cell. */
export interface Footprint {
  readonly first: Int;
  readonly weights: readonly Real[];
}

/** On the nearest point and its two neighbours, for a particle `delta` cells beyond that point. */
function quadratic(delta: Real): Real[] {
  return [real(0.5).sub(delta).square().mul(0.5), real(0.75).sub(delta.square()), delta.add(0.5).square().mul(0.5)];
}

/** On the nodes or, if `staggered`, on the points half a cell beyond them. */
export function footprint(offset: Real, staggered: boolean): Footprint {
  if (staggered) return { first: int(-1), weights: quadratic(offset) };
  const isUpper = offset.ge(0);
  return { first: isUpper.selectInt(0, -1), weights: quadratic(offset.add(isUpper.select(-0.5, 0.5))) };
}

/** Three weights on four points: the last three if `isShifted`. */
function widen([low, middle, high]: readonly Real[], isShifted: Mask): Real[] {
  return [
    isShifted.select(0, low),
    isShifted.select(low, middle),
    isShifted.select(middle, high),
    isShifted.select(high, 0),
  ];
}

/** One axis of a move, on the four nodes that hold the shape both before (S) and after it (S + D). */
export interface Sweep {
  readonly first: Int;
  /** S + D/2 and D/√12. */
  readonly mean: readonly Real[];
  readonly change: readonly Real[];
  /** The share of the charge that crosses each of the three gaps between the nodes. */
  readonly crossing: readonly Real[];
}

/** The move from `before` to `after`, which lies `jump` cells on. It must be shorter than a cell. */
export function sweep(before: Real, after: Real, jump: Int): Sweep {
  const [from, to] = [footprint(before, false), footprint(after, false)];
  const target = to.first.add(jump);
  const start = widen(from.weights, target.lt(from.first));
  const change = widen(to.weights, from.first.lt(target)).map((weight, k) => weight.sub(start[k]));
  return {
    first: from.first.min(target),
    mean: start.map((weight, k) => weight.add(change[k].mul(0.5))),
    change: change.map((part) => part.mul(1 / Math.sqrt(12))),
    crossing: [change[0].neg(), sum(change.slice(0, 2)).neg(), change[3]],
  };
}

/**
 * The current at one point: what flows along its own axis, times the shape on the grid's other axes, averaged over the
 * move. Esirkepov, Comput. Phys. Commun. 135, 144 (2001), whose four terms are these two.
 *
 * @param flow Along an axis of the grid, from `crossing`; along an absent one, the charge density times the velocity.
 */
export function currentAt(
  flow: Real,
  [first, second]: readonly { readonly mean: Real; readonly change: Real }[],
): Real {
  if (second === undefined) return first ? flow.mul(first.mean) : flow;
  return flow.mul(first.mean.mul(second.mean).add(first.change.mul(second.change)));
}
