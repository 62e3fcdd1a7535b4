// The script's `initial` fields, on the grid at t = 0 and in the cells that a window adds later.
import type { Int } from "../../ir/expr.ts";
import { Builder } from "../../ir/routine.ts";
import { Vec3 } from "../../ir/vec3.ts";
import type { PicContext } from "../context.ts";
import { cutTail, scriptField } from "../felt_field.ts";
import type { GridPart } from "../kernels.ts";
import type { Field } from "../physics/kinematics.ts";
import { isStaggered } from "../physics/maxwell.ts";
import { type Extent, NEXT } from "./extent.ts";
import { layerEntries } from "./layers.ts";
import { added, extentsWith, type FieldName, offsetOf, part, vectorAt } from "./parts.ts";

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

/**
 * The column at the back of a window's rear layer is the next to join its front. Its E is held at the value that it will
 * need there, which also keeps the two layers apart; the rest is renewed when it goes over.
 */
export function renewalParts(context: PicContext, field: FieldName): GridPart[] {
  const [extent] = context.geometry.extents;
  if (!extent.travel) return [];
  const last = -extent.margin;
  const isRenewed = field === "E"
    ? extent.isAt(last).or(extent.isAt(last, NEXT))
    : extent.isAt(last).and(extent.isShifting);
  const fresh = initialField(context, extent.shift().add(extent.stored).toInt())[field];
  const layers = extentsWith(context, "absorbing").map((across) =>
    layerEntries(field, across, (held) => Vec3.ZERO.where(isRenewed, held))
  );
  const values = Object.assign(fresh.where(isRenewed, vectorAt(field)).entries(field), ...layers);
  return [part(`Fresh ${field} for the window`, values, extent.band(last, 2))];
}
