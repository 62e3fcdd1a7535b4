// Numbers the passes over the grid, and tells the runtime of them and of the grid's shape.
import { type BunchPlan, FIELD_ARRAYS, type GridPlan } from "../../../runtime/program/pic_plan.ts";
import type { GridAxis } from "../../../runtime/program/program.ts";
import { type Real, real } from "../../ir/expr.ts";
import type { PicContext } from "../context.ts";
import { arraysStoredBy, type GridKernels, type GridPass } from "../kernels.ts";
import type { GridValues } from "../observables.ts";
import { startPasses, stepPasses } from "./mod.ts";

/** @param shift The cells by which it has moved. */
function axisOf({ geometry, formulas }: PicContext, axis: number, shift: Real): GridAxis {
  const { origin, spacing, cells } = geometry.axes[axis];
  return {
    low: formulas.add(origin.add(spacing.mul(shift.sub(0.5)))),
    spacing: formulas.add(spacing),
    cells: formulas.add(cells!),
  };
}

/** The nodes as outputs see them, wherever a window has taken them. */
export function movingAxes(context: PicContext): GridAxis[] {
  const { geometry, formulas } = context;
  return geometry.extents.map((extent, axis) => ({
    ...axisOf(context, axis, extent.shift()),
    ...extent.margin > 0 && { stored: { count: formulas.add(extent.stored), first: formulas.add(extent.cellAt(0)) } },
  }));
}

/** Call this once `values` holds every moment. */
export function assembleGrid(
  context: PicContext,
  values: GridValues,
  bunches: readonly BunchPlan[],
): { kernels: GridKernels; plan: GridPlan } {
  const { geometry, formulas, setup: { grid, solver, smoothing } } = context;
  const passes: GridPass[] = [];
  const numbered = (more: readonly GridPass[]): number[] => more.map((pass) => passes.push(pass) - 1);
  const settling = values.settlingPass();
  const purposes = {
    step: numbered(stepPasses(context)),
    start: numbered(startPasses(context)),
    moments: values.moments.map((moment) => numbered(moment.passes)),
    settling: numbered(settling ? [settling] : []),
  };
  const extraArrays = arraysStoredBy(passes.flat())
    .filter((name) => !FIELD_ARRAYS.includes(name) && !name.startsWith("moment."));
  const window = grid!.window;
  return {
    kernels: { passes, stepPasses: purposes.step.length, extraArrays },
    plan: {
      place: grid!.place,
      axes: geometry.extents.map(({ boundary, margin }, k) => ({
        ...axisOf(context, k, real(0)),
        side: boundary,
        margin,
      })),
      solver,
      smoothing,
      stabilityLimit: formulas.add(geometry.stabilityLimit),
      window: window &&
        {
          speed: context.constant(window.speed.value),
          start: context.constant(window.start),
          place: window.speed.place,
        },
      passes: purposes,
      extraArrays: extraArrays.map((name) => ({ name, lasts: !/^(work|spare)\./.test(name) })),
      bunches,
    },
  };
}
