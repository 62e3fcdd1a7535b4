// How positions are stored. Each is a whole cell and an offset of −½ to ½ from its middle, with or without a grid.
import { type PicSetup, SI } from "../../dsl/mod.ts";
import { PIC_VARIABLES } from "../../runtime/program/pic_plan.ts";
import { host, input, type Int, intInput, type Mask, mask, type Real, real, sum } from "../ir/expr.ts";
import type { Values } from "../ir/routine.ts";
import { AXES, type Vec3 } from "../ir/vec3.ts";
import { nearestPowerOfTwo, type Point, Scaled } from "../script/scaled.ts";
import type { Translator } from "../script/translate.ts";
import { Extent } from "./grid/extent.ts";
import { DENSITY_UNIT, LENGTH_UNIT, STEP } from "./units.ts";

/** Along an axis without a grid, cells are as small as 32 bits allow, with room to spare. */
const FREE_CELLS = 2 ** 28;

export interface Axis {
  /** The middle of cell 0. */
  readonly origin: Real;
  readonly spacing: Real;
  /** Cells that light crosses in a step. */
  readonly courant: Real;
  /** Absent without a grid. */
  readonly cells?: Real;
}

export interface Move {
  readonly point: Point;
  /** Cells moved along each axis, before any wrap. */
  readonly jumps: readonly (Int | undefined)[];
}

export class Geometry {
  /** Axes of the grid. */
  readonly dimensions: number;
  readonly axes: readonly Axis[];
  /** For each axis of the grid. */
  readonly extents: readonly Extent[];
  /** A length, an area or a volume. */
  readonly cellVolume: Real;
  /** Real particles for a stored weight of 1. It is a power of two, so that whole counts stay exact. */
  readonly weightUnit: Real;
  /** The density, in the kernels' unit, of a stored weight of 1 in a cell. */
  readonly densityPerWeight: Real;

  /** For each point as it is stored, the same with its cells counted in the laboratory. */
  readonly #laboratory = new WeakMap<Point, Point>();
  readonly #solver: PicSetup["solver"];

  /** @param tracked Whether particles keep a coordinate along each axis. */
  constructor({ grid, smoothing, solver }: PicSetup, readonly tracked: readonly boolean[], constants: Translator) {
    this.#solver = solver;
    this.dimensions = grid?.axes.length ?? 0;
    this.axes = AXES.map((_, k): Axis => {
      if (k >= this.dimensions) {
        const courant = nearestPowerOfTwo(LENGTH_UNIT.mul(FREE_CELLS).div(host(PIC_VARIABLES.reach)));
        return { origin: real(0), spacing: LENGTH_UNIT.div(courant), courant };
      }
      const extent = grid!.axes[k];
      const [low, high, cells] = [extent.low, extent.high, extent.cells].map((term) => constants.host(term));
      const spacing = high.sub(low).div(cells);
      return { origin: low.add(spacing.mul(0.5)), spacing, courant: LENGTH_UNIT.div(spacing), cells };
    });
    const window = grid?.window;
    const travel = window &&
      ((level: Real): Real =>
        level.mul(STEP).sub(constants.host(window.start)).max(0).mul(constants.host(window.speed.value))
          .div(this.axes[0].spacing));
    this.extents = this.gridAxes.map(({ cells }, k) =>
      new Extent(k, cells!, grid!.axes[k].boundary, smoothing, k === 0 ? travel : undefined)
    );
    this.cellVolume = this.gridAxes.reduce((volume, { spacing }) => volume.mul(spacing), real(1));
    this.weightUnit = grid ? nearestPowerOfTwo(DENSITY_UNIT.mul(this.cellVolume)) : real(1);
    this.densityPerWeight = this.weightUnit.div(this.cellVolume.mul(DENSITY_UNIT));
  }

  get gridAxes(): readonly Axis[] {
    return this.axes.slice(0, this.dimensions);
  }

  /** The longest step for which the solver is stable. */
  get stabilityLimit(): Real {
    if (this.#solver === "cowan") {
      return this.gridAxes.map(({ spacing }) => spacing).reduce((a, b) => a.min(b)).div(SI.c);
    }
    return sum(this.gridAxes.map(({ spacing }) => spacing.square().inverse())).sqrt().inverse().div(SI.c);
  }

  point(axisAt: (axis: number) => Point["axes"][number]): Point {
    const typicalCells = this.axes.map(({ cells, courant }) => cells ? nearestPowerOfTwo(cells.sqrt()) : courant);
    return { axes: this.tracked.map((isTracked, k) => isTracked ? axisAt(k) : undefined), typicalCells };
  }

  /** The position in a particle's columns. */
  storedPoint(offsets = "offset"): Point {
    return this.point((k) => ({ cell: intInput(`cell.${AXES[k]}`), offset: input(`${offsets}.${AXES[k]}`) }));
  }

  /** A point of the grid's cell `cell.x`..., at these offsets from its middle. */
  gridPoint(offset: (axis: number) => Real): Point {
    return this.point((k) =>
      k < this.dimensions ? { cell: intInput(`cell.${AXES[k]}`), offset: offset(k) } : undefined
    );
  }

  columns({ axes }: Point): Values {
    return Object.fromEntries(
      axes.flatMap((at, k) => at ? [[`cell.${AXES[k]}`, at.cell], [`offset.${AXES[k]}`, at.offset]] : []),
    );
  }

  /** A point whose cells are already counted in the laboratory, from the first that the grid has at the start. */
  laboratoryPoint(axes: Point["axes"]): Point {
    const point = this.point((k) => axes[k]);
    this.#laboratory.set(point, point);
    return point;
  }

  inLaboratory(point: Point): Point {
    if (!this.#laboratory.has(point)) {
      const axes = point.axes.map((at, k) => {
        const extent = this.extents[k];
        return at && extent ? { ...at, cell: extent.placeOf(at.cell).add(extent.shift().toInt()) } : at;
      });
      this.#laboratory.set(point, this.laboratoryPoint(axes));
    }
    return this.#laboratory.get(point)!;
  }

  coordinate(point: Point, axis: number): Scaled {
    return Scaled.coordinate(this.inLaboratory(point), axis, this.axes[axis].origin, this.axes[axis].spacing);
  }

  position(point: Point): Scaled[] {
    return AXES.map((_, axis) => this.coordinate(point, axis));
  }

  /** One step at `velocity`, round the stored ring of cells where it leads out of it. */
  move(from: Point, velocity: Vec3): Move {
    const jumps: Int[] = [];
    const point = this.point((k) => {
      const { courant, cells } = this.axes[k];
      // The current's footprint needs a move of less than a cell, even at the stability limit and after rounding.
      const reached = from.axes[k]!.offset.add(velocity.parts[k].mul(cells ? courant.min(1 - 2 ** -20) : courant));
      // On a grid, even a position that is not finite must lead to a neighbouring cell.
      jumps[k] = cells
        ? reached.gt(0.5).selectInt(1, 0).or(reached.lt(-0.5).selectInt(-1, 0))
        : reached.nearest().toInt();
      const jump = cells ? jumps[k].toReal() : reached.nearest();
      const cell = from.axes[k]!.cell.add(jumps[k]);
      return { cell: cells ? wrapOnce(cell, this.extents[k].stored.toInt()) : cell, offset: reached.sub(jump) };
    });
    return { point, jumps };
  }

  /**
   * The stored form of a position in metres at the start; whether it had to be wrapped into the box; whether it lies beyond
   * a side that is not periodic; and whether it cannot be held.
   */
  place(position: readonly Scaled[]): { point: Point; isWrapped: Mask; isBeyond: Mask; isLost: Mask } {
    let [isWrapped, isBeyond, isLost] = [mask(false), mask(false), mask(false)];
    const point = this.point((k) => {
      const { origin, spacing, cells } = this.axes[k];
      const start = position[k].constant.sub(origin).div(spacing);
      const base = start.nearest();
      const spread = position[k].sub(Scaled.of(position[k].constant, 1)).over(spacing).add(start.sub(base));
      const whole = spread.nearest();
      const offset = spread.sub(whole);
      const total = spread.add(base);
      isLost = isLost.or(total.abs().lt(cells ? 2 ** 62 : 3 * FREE_CELLS).not());
      if (!cells) return { cell: whole.toInt().add(base.toInt()), offset };
      const isOutside = total.add(0.5).sub(cells.mul(0.5)).abs().gt(cells.mul(0.5).add(0.01));
      if (this.extents[k].boundary !== "periodic") {
        isBeyond = isBeyond.or(isOutside);
        const free = whole.toInt().add(base.toInt());
        const cell = free.max(0).min(cells.sub(1).toInt());
        return { cell, offset: offset.add(free.sub(cell).toReal()).max(-0.5).min(0.5) };
      }
      isWrapped = isWrapped.or(isOutside);
      const modulo = (count: Real): Int => count.sub(count.div(cells).floor().mul(cells)).toInt();
      const cell = wrapOnce(wrapOnce(modulo(whole), cells.toInt()).add(modulo(base)), cells.toInt());
      return { cell: cell.max(0).min(cells.sub(1).toInt()), offset };
    });
    return { point, isWrapped, isBeyond, isLost };
  }
}

function wrapOnce(cell: Int, cells: Int): Int {
  return cell.add(cell.lt(0).selectInt(cells, 0)).sub(cell.lt(cells).selectInt(0, cells));
}
