// A grid whose values all sit on its nodes, as the script sees it: without ghosts, padding or absorbing layers.
import type { Grid } from "../../dsl/mod.ts";
import type { GridAxis } from "../../runtime/program/program.ts";
import { type Int, type Real, real } from "../ir/expr.ts";
import type { FormulaTable } from "../ir/formulas.ts";
import { AXES } from "../ir/vec3.ts";
import type { Compilation } from "../script/compilation.ts";
import { nearestPowerOfTwo, type Point, Scaled } from "../script/scaled.ts";
import { type Resolver, Translator } from "../script/translate.ts";

export interface NodeAxis {
  /** Of node 0, in metres. */
  readonly low: Real;
  readonly spacing: Real;
  readonly cells: Real;
}

export function planAxes(axes: readonly NodeAxis[], formulas: FormulaTable): GridAxis[] {
  return axes.map(({ low, spacing, cells }) => ({
    low: formulas.add(low),
    spacing: formulas.add(spacing),
    cells: formulas.add(cells),
  }));
}

/** The indices along each axis of the point with this number. Numbers run fastest along x. */
export function indicesOf(axes: readonly Pick<NodeAxis, "cells">[], number: Int): Int[] {
  return axes.map(({ cells }, k) => {
    const index = k + 1 < axes.length ? number.mod(cells.toInt()) : number;
    number = number.div(cells.toInt());
    return index;
  });
}

export class NodeGrid {
  readonly axes: readonly NodeAxis[];
  /** A length, an area or a volume. */
  readonly cellVolume: Real;
  readonly nodes: Real;

  /** @param shift Cells that the grid has moved along x. */
  constructor(readonly context: Compilation, grid: Grid, shift: Real = real(0)) {
    this.axes = grid.axes.map((axis, k) => {
      const [low, high, cells] = [axis.low, axis.high, axis.cells].map((term) => context.constants.host(term));
      const spacing = high.sub(low).div(cells);
      return { low: k === 0 ? low.add(shift.mul(spacing)) : low, spacing, cells };
    });
    this.cellVolume = this.axes.reduce((volume, { spacing }) => volume.mul(spacing), real(1));
    this.nodes = this.axes.reduce((count, { cells }) => count.mul(cells), real(1));
  }

  /** For the program. */
  plan(): GridAxis[] {
    return planAxes(this.axes, this.context.formulas);
  }

  nodeOf(number: Int): Int[] {
    return indicesOf(this.axes, number);
  }

  /** The coordinates of a node, which may lie beyond the grid. They are 0 along an axis that the grid lacks. */
  position(node: readonly Int[]): Scaled[] {
    const point: Point = {
      axes: node.map((cell) => ({ cell, offset: real(0) })),
      typicalCells: this.axes.map(({ cells }) => nearestPowerOfTwo(cells.sqrt())),
    };
    return AXES.map((_, k) =>
      k < node.length ? Scaled.coordinate(point, k, this.axes[k].low, this.axes[k].spacing) : Scaled.of(0)
    );
  }

  /** Translates formulas of x, y, z and t at a node, and leaves other names to `otherwise`. */
  at(node: readonly Int[], time: Real, otherwise?: Resolver): Translator {
    const position = this.position(node);
    return new Translator((leaf) => {
      const axis = ["x", "y", "z", "t"].indexOf(leaf.op === "variable" ? leaf.name! : "");
      return axis < 0 ? otherwise!(leaf) : position[axis] ?? Scaled.of(time);
    });
  }
}
