// What lies within the grid's sides, and what is stored beyond them.
import type { Formulas } from "../formulas.ts";
import type { PicPlan } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";

/** In cells: how far outside a side a position may lie, and still count as on it. */
const SLACK = 0.01;

/** The points of each array along each axis of the grid. They form a ring, which a particle's `cell` counts along. */
export function storedCells({ pic }: PicProgram, formulas: Formulas): number[] {
  return pic.grid?.axes.map(({ cells, margin }) => formulas.get(cells) + 2 * margin) ?? [];
}

/** Tells whether a particle of a table starts outside the grid along a periodic axis, or else along one with sides. */
export function outsideTest(
  { grid }: PicPlan,
  formulas: Formulas,
  isPeriodic: boolean,
): (position: readonly Float64Array[], particle: number) => boolean {
  const ranges = (grid?.axes ?? []).flatMap(({ low, spacing, cells, side }, axis) => {
    const [start, size] = [formulas.get(low), formulas.get(spacing)];
    const range = { axis, from: start - SLACK * size, to: start + (formulas.get(cells) + SLACK) * size };
    return (side === "periodic") === isPeriodic ? [range] : [];
  });
  return (position, k) => ranges.some(({ axis, from, to }) => position[axis][k] < from || position[axis][k] > to);
}
