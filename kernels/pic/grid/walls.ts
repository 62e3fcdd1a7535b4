// Reflecting sides are perfect conductors: beyond one lies the mirror image of the fields, and of the opposite charge.
import { type Real, real } from "../../ir/expr.ts";
import { AXES } from "../../ir/vec3.ts";
import type { PicContext } from "../context.ts";
import type { GridPass } from "../kernels.ts";
import { along, isStaggered } from "../physics/maxwell.ts";
import type { Extent } from "./extent.ts";
import { extentsWith, type FieldName, part, readGrid } from "./parts.ts";

function mirrored(extent: Extent, array: string): Real {
  const { axis, cells } = extent;
  const at = (points: number): Real => readGrid(array, along(axis, points));
  if (isStaggered(array, axis)) {
    const image = extent.isAt(-1).select(at(1), extent.isAt(cells).select(at(-1), 0));
    return extent.holds(extent.here()).select(at(0), image);
  }
  // A magnetic field that threads the conductor from the start is frozen into it.
  const isE = array.startsWith("E.");
  const across = (side: number): Real => (isE ? real(0) : at(side).mul(2)).sub(at(2 * side));
  const image = extent.isAt(-1).select(across(1), extent.isAt(cells.add(1)).select(across(-1), 0));
  return extent.holds(extent.here(), isE ? -1 : 0, isE ? 0 : 1).select(at(0), image);
}

/** Sets a field beyond the conductors, one axis after another so that corners come right. */
export function mirrorPasses(context: PicContext, field: FieldName): GridPass[] {
  return extentsWith(context, "reflecting").map((extent) => {
    const arrays = AXES.map((axis) => `${field}.${axis}`);
    const values = Object.fromEntries(arrays.map((array) => [array, mirrored(extent, array)]));
    return [part(`The image of ${field} along ${AXES[extent.axis]}`, values, extent.beyond(0))];
  });
}
