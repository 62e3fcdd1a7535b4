// How the cells behind a moving window become those ahead of it.
import { Vec3 } from "../../ir/vec3.ts";
import type { PicContext } from "../context.ts";
import type { GridPart } from "../kernels.ts";
import { NEXT } from "./extent.ts";
import { fieldAhead } from "./initial.ts";
import { layerEntries } from "./layers.ts";
import { extentsWith, type FieldName, part, vectorAt } from "./parts.ts";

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
  const fresh = fieldAhead(context)[field];
  const layers = extentsWith(context, "absorbing").map((across) =>
    layerEntries(field, across, (held) => Vec3.ZERO.where(isRenewed, held))
  );
  const values = Object.assign(fresh.where(isRenewed, vectorAt(field)).entries(field), ...layers);
  return [part(`Fresh ${field} for the window`, values, extent.band(last, 2))];
}
