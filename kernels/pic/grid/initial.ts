// The script's `initial` fields, on the grid at t = 0 and in the cells that a window adds later.
import type { Int } from "../../ir/expr.ts";
import { Builder } from "../../ir/routine.ts";
import { cutTail } from "../../math/tails.ts";
import type { PicContext } from "../context.ts";
import { scriptField } from "../felt_field.ts";
import type { GridPart } from "../kernels.ts";
import type { Field } from "../physics/kinematics.ts";
import { isStaggered } from "../physics/maxwell.ts";
import type { Extent } from "./extent.ts";
import { added, offsetOf } from "./parts.ts";

/** Beyond a side, a field keeps the value that it has there. Ahead of a window its formula goes on. */
function clamped(extent: Extent, array: string, place: Int): Int {
  if (extent.margin === 0) return place;
  // The divergence on a side needs the E just beyond it.
  const spare = isStaggered(array, extent.axis) ? (array.startsWith("E.") ? [1, 0] : [0, -1]) : [0, 0];
  const above = place.max(-spare[0]);
  return extent.travel ? above : above.min(extent.cells.add(spare[1]).toInt());
}

/** @param ahead How many cells along x the laboratory's cell lies beyond its place. */
function initialField(context: PicContext, ahead: Int | number, builder?: Builder): Field {
  const { geometry } = context;
  const { E, B } = scriptField(
    context,
    "initial",
    (array) =>
      geometry.laboratoryPoint(geometry.extents.map((extent, axis) => ({
        cell: clamped(extent, array, extent.here().add(axis === 0 ? ahead : 0)),
        offset: offsetOf(array, axis),
      }))),
    builder,
  );
  return { E: E.map(cutTail), B: B.map(cutTail) };
}

export function initialPart(context: PicContext): GridPart {
  const routine = Builder.build((builder) => {
    const { E, B } = initialField(context, 0, builder);
    builder.store({ ...added("E", E), ...added("B", B) });
  });
  return { title: "Initial fields", routine };
}

/** In a window's rear margin: the field that a cell will start with when it has gone round to the front. */
export function fieldAhead(context: PicContext): Field {
  const [extent] = context.geometry.extents;
  return initialField(context, extent.shift().add(extent.stored).toInt());
}
