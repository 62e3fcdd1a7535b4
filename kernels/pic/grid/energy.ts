// The grid's share of the energy budget. It is kept over the grid and its guards, where all currents flow. The array
// `inflow` sums the energy that has crossed that region's faces, in the form that the leapfrog conserves exactly.
import { type Mask, mask, type Real, real } from "../../ir/expr.ts";
import type { PicContext } from "../context.ts";
import type { GridPart } from "../kernels.ts";
import { INDEX } from "../units.ts";
import { type Extent, NEXT } from "./extent.ts";
import { extentsWith, part, readGrid, vectorAt, yeeOf } from "./parts.ts";

/** Whether the cell so many points along `extent` is in the region. That ends short of whatever feeds waves in. */
function spans({ setup }: PicContext, extent: Extent, level: Real, points = 0): Mask {
  const depth = (isLow: boolean): number => {
    const isFed = setup.incoming.some((wave) => wave.axis === extent.axis && wave.isLow === isLow);
    return isFed || extent.boundary !== "absorbing" ? 0 : extent.guard - +isLow;
  };
  return extent.holds(extent.here(level).add(points), depth(true), depth(false));
}

function isInRegion(context: PicContext, level: Real, but?: Extent): Mask {
  return context.geometry.extents.filter((extent) => extent !== but)
    .reduce((all, extent) => all.and(spans(context, extent, level)), mask(true));
}

/** The region's energy at a point. Without lasers or open sides it is that of `field_energy`, as scripts see it. */
export function heldEnergy(context: PicContext): Real {
  const yee = yeeOf(context);
  const hasWaves = context.lasers.length > 0 || extentsWith(context, "absorbing").length > 0;
  return isInRegion(context, INDEX).select(hasWaves ? yee.conservedEnergyDensity() : yee.energyDensity(), 0);
}

export function inflow(context: PicContext): Real {
  return extentsWith(context, "absorbing").length > 0 ? readGrid("inflow") : real(0);
}

/** Half of a step's Poynting flux. It is taken with E before its update, and again after. */
export function fluxParts(context: PicContext): GridPart[] {
  return (context.totals.has("energy_error") ? extentsWith(context, "absorbing") : []).map((extent) => {
    const { axis } = extent;
    const weight = (points: number): Real => spans(context, extent, INDEX, points).select(1, 0);
    // Summing by parts leaves only the differences that reach across a face.
    const across = yeeOf(
      context,
      (array, shift) => readGrid(array, shift).mul(shift![axis] ? weight(0).sub(weight(-1)) : 0),
    );
    const flux = isInRegion(context, INDEX, extent).select(vectorAt("E").dot(across.curlAlong("B", axis)), 0);
    return part("The energy that crosses the sides", { inflow: inflow(context).add(flux.mul(0.5)) }, extent.beyond(0));
  });
}

/** The energy of the cells that a window takes in and leaves behind. */
export function carriedParts(context: PicContext): GridPart[] {
  const [extent] = context.geometry.extents;
  if (!extent.travel || !context.totals.has("energy_error")) return [];
  const [before, after] = [INDEX, NEXT].map((level) => isInRegion(context, level).select(1, 0));
  const carried = yeeOf(context).conservedEnergyDensity().mul(after.sub(before));
  return [part("The energy that the window passes", { inflow: inflow(context).add(carried) }, extent.beyond(0))];
}
