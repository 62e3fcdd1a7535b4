// Absorbing sides: Bérenger's perfectly matched layer, J. Comput. Phys. 114, 185 (1994).
//
// The array `layer.E.x.y` holds the part of E.y that derivatives along x have made. Only that part decays in the layers
// along x, so a field that was there from the start, such as a magnet's, stays.
import { type Real, real } from "../../ir/expr.ts";
import type { Values } from "../../ir/routine.ts";
import { AXES, Vec3 } from "../../ir/vec3.ts";
import { cutTail } from "../../math/tails.ts";
import type { PicContext } from "../context.ts";
import type { GridPart } from "../kernels.ts";
import { isStaggered } from "../physics/maxwell.ts";
import { INDEX } from "../units.ts";
import { type Extent, GLIDE, LAYER } from "./extent.ts";
import { fieldAhead } from "./initial.ts";
import { added, extentsWith, type FieldName, part, vectorAt, yeeOf } from "./parts.ts";

/** The loss in a cell at the back of a layer. It rises as the cube of the depth, so a crossing loses 8.4 e-folds. */
const PEAK_LOSS = 3.2;
/** The least speed, over c, at which light is taken to gain on a window. */
const LEAST_GAIN = 0.02;
const THICKNESS = LAYER - 0.5;

/**
 * How deep an array's point lies in a layer, as a share of its thickness: negative at the low side.
 *
 * @param later How long after the time level, in steps.
 */
function depthOf(extent: Extent, array: string, level: Real, later = 0): Real {
  const lead = extent.travel?.(level.add(later)).sub(extent.shift(level)) ?? real(0);
  const place = extent.here(level).toReal().add(real(isStaggered(array, extent.axis) ? 0.5 : 0).sub(lead));
  const edge = extent.guard + 0.5;
  const inside = place.max(-edge - (extent.travel ? GLIDE : 0)).min(extent.cells.add(edge));
  return place.sub(inside).mul(1 / THICKNESS);
}

/** The e-folds that a wave along the axis has lost on its way to an array's point, signed as the depth. */
export function lossUpTo(extent: Extent, array: string): Real {
  const depth = depthOf(extent, array, INDEX);
  return depth.pow(3).mul(depth.abs()).mul(PEAK_LOSS * THICKNESS / 4);
}

function layerName(field: FieldName, { axis }: Extent): string {
  return `layer.${field}.${AXES[axis]}`;
}

/** The entries that set a field's arrays for the layers along one axis. The component along it has none. */
export function layerEntries(field: FieldName, extent: Extent, change: (held: Vec3) => Vec3): Values {
  const name = layerName(field, extent);
  return Object.fromEntries(Object.entries(change(vectorAt(name)).entries(name)).toSpliced(extent.axis, 1));
}

/**
 * What the layers take from a field after its update. B takes half of a step's loss in each of its halves.
 *
 * @param isFinal False for the half step that comes first in a leapfrog's step of B, which leaves the layers' arrays alone.
 */
export function layerParts(context: PicContext, field: FieldName, level = INDEX, isFinal = true): GridPart[] {
  const yee = yeeOf(context);
  return extentsWith(context, "absorbing").map((extent) => {
    const { axis } = extent;
    const signed = depthOf(extent, `${field}.${AXES[(axis + 1) % 3]}`, level, field === "E" ? 0.5 : 0);
    const depth = signed.abs();
    // Light gains only slowly on a window's front layer, which would reflect if it were as lossy as the others.
    const courant = yee.courant[axis];
    const gain = extent.travel && courant.sub(extent.travel(level.add(1)).sub(extent.travel(level)));
    const speed = gain ? signed.gt(0).select(gain.max(courant.mul(LEAST_GAIN)), courant) : courant;
    const rate = depth.pow(3).mul(speed.mul(PEAK_LOSS));
    const change = field === "E" ? yee.curlAlong("B", axis) : yee.faradayAlong(axis);
    const grown = vectorAt(layerName(field, extent)).add(change).map((value, k) => k === axis ? real(0) : value);
    const loss = grown.scale(rate.div(rate.add(1)));
    // A window's layer overtakes waves. All but a field that goes on ahead counts as travelling along x, and so decays.
    const found = extent.travel ? vectorAt(field).sub(fieldAhead(context)[field]) : Vec3.ZERO;
    return part(`The layers along ${AXES[axis]}`, {
      ...added(field, loss.scale(field === "E" ? -1 : -0.5)),
      ...isFinal && layerEntries(field, extent, () => grown.sub(loss).map(cutTail).where(depth.gt(0), found)),
    }, extent.beyond(extent.guard, level));
  });
}
