// The quadratic particle shape, and the current that conserves charge with it.
// Along an axis, a particle lies `offset` (−½ to ½) from the middle of its cell; cell k spans nodes k to k + 1.
import { type Int, int, type Real, real } from "../../ir/expr.ts";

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

/**
 * The same shape on the four nodes round a cell, for a particle within one cell of its middle. With t that distance, the
 * outer weights are min(t, 0)²/2 and max(t, 0)²/2. The inner ones follow, since the four sum to 1 and have the centre t.
 */
function fromOuter(t: Real, low: Real, high: Real): Real[] {
  const upper = t.add(0.5).add(low.sub(high));
  return [low, real(1).sub(upper).sub(low), upper.sub(high), high];
}

/** Halves of t and of the outer weights, whose sums for two positions are means. */
function halves(t: Real): Real[] {
  const half = t.mul(0.5);
  return [half, half.min(0).square(), half.max(0).square()];
}

/** On the nodes, from the same point on as the staggered footprint. One of its four weights is 0. */
export function wideFootprint(offset: Real): Footprint {
  const [, low, high] = halves(offset);
  return { first: int(-1), weights: fromOuter(offset, low.add(low), high.add(high)) };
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

/** A move along one axis, seen from a cell that both of its ends are within one cell of. */
export interface Passage {
  /** That cell, counted from the one where the move starts. */
  readonly cell: Int;
  /** From its middle. */
  readonly before: Real;
  readonly after: Real;
}

/** The move from the offset `before` to `after`, which lies `jump` cells on. It must be shorter than a cell. */
export function passage(before: Real, after: Real, jump: Int): Passage {
  const reached = after.add(jump.toReal());
  const isFar = reached.abs().gt(1);
  const shift = isFar.select(jump.toReal(), 0);
  return { cell: isFar.selectInt(jump, 0), before: before.sub(shift), after: reached.sub(shift) };
}

/** @param flux What multiplies `crossing`. */
export function sweep({ cell, before, after }: Passage, flux: Real): Sweep {
  const [from, to] = [before, after].map(halves);
  const [t, low, high] = from.map((half, k) => half.add(to[k]));
  const [lowest, highest] = [from[1].sub(to[1]), to[2].sub(from[2])];
  const halfCrossing = [lowest, to[0].sub(from[0]).sub(lowest.add(highest)), highest];
  const [a, b, c] = halfCrossing.map((share) => share.mul(2 / Math.sqrt(12)));
  return {
    first: cell.sub(1),
    mean: fromOuter(t, low, high),
    change: [a.neg(), a.sub(b), b.sub(c), c],
    crossing: halfCrossing.map((share) => share.mul(flux.add(flux))),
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
