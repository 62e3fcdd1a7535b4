// One axis of the grid, and what lies beyond its sides.
//
// What is stored is always periodic, so targets know nothing of sides. An axis with sides has a margin of cells after its
// last, which wraps round to its first. A moving window turns that ring: no data moves, but the margin does.
//
//     … layer │ guard │ 0 … cells − 1 │ guard │ layer …
import type { Boundary } from "../../../dsl/mod.ts";
import { type Int, intInput, type Mask, mask, type Real, real, type RealLike } from "../../ir/expr.ts";
import { AXES } from "../../ir/vec3.ts";
import type { Band } from "../kernels.ts";
import { INDEX } from "../units.ts";

/** Cells of each absorbing layer. */
export const LAYER = 11;
/** The room that a window's layers need to glide over the cells: they would reflect if they jumped. */
export const GLIDE = 2;
/** Beyond a conductor, as far as a particle's shape reaches. */
const IMAGE = 2;

/** The time level at the end of the step. */
export const NEXT: Real = INDEX.add(1);

export class Extent {
  /** Cells beyond an absorbing side at which a particle's smoothed shape has left the grid's nodes. */
  readonly reach: number;
  /** Cells between an absorbing side and its layer, which hold all the current of such particles. */
  readonly guard: number;
  /** Cells beyond each side. */
  readonly margin: number;
  readonly stored: Real;

  /** @param travel How far a window has moved by a time level, in cells. */
  constructor(
    readonly axis: number,
    readonly cells: Real,
    readonly boundary: Boundary,
    smoothing: number,
    readonly travel?: (level: Real) => Real,
  ) {
    this.reach = 2 + smoothing;
    this.guard = 2 * this.reach;
    this.margin = { periodic: 0, reflecting: IMAGE, absorbing: this.guard + LAYER + (travel ? GLIDE : 0) }[boundary];
    this.stored = cells.add(2 * this.margin);
  }

  /** In whole cells, with slack for a window that moves exactly one in each step. */
  shift(level = INDEX): Real {
    return this.travel?.(level).add(1e-6).floor() ?? real(0);
  }

  /** Whether the window moves on by a cell in this step. */
  get isShifting(): Mask {
    return this.shift().lt(this.shift(NEXT));
  }

  /** Where the cell at `place` is stored. */
  cellAt(place: RealLike, level = INDEX): Real {
    const cell = this.shift(level).add(place);
    return cell.sub(cell.div(this.stored).floor().mul(this.stored));
  }

  /** The place of a stored cell, counted from the low side: −margin to cells + margin − 1. */
  placeOf(cell: Int, level = INDEX): Int {
    if (this.margin === 0) return cell;
    const fromStart = cell.sub(this.cellAt(-this.margin, level).toInt());
    return fromStart.add(fromStart.lt(0).selectInt(this.stored.sub(this.margin).toInt(), -this.margin));
  }

  /** The place of the point that a grid routine works on. */
  here(level = INDEX): Int {
    return this.placeOf(intInput(`cell.${AXES[this.axis]}`), level);
  }

  /** Whether that point is at `place`. */
  isAt(place: RealLike, level = INDEX): Mask {
    return this.here(level).eq(real(place).toInt());
  }

  /** Whether `place` lies between the sides, or within so many cells before and after them. */
  holds(place: Int, before = 0, after = before): Mask {
    return this.margin === 0 ? mask(true) : place.lt(this.cells.add(after).toInt()).and(place.lt(-before).not());
  }

  band(first: RealLike, count: RealLike, level = INDEX): Band {
    return { axis: this.axis, first: this.cellAt(first, level).toInt(), count: this.stored.min(count).toInt() };
  }

  /** The band of all that lies `depth` cells or more beyond either side, and a cell more. */
  beyond(depth: number, level = INDEX): Band {
    return this.band(this.cells.add(depth - 1), 2 * (this.margin - depth) + 3, level);
  }
}
