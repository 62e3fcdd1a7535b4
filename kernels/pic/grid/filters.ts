// What happens to deposited charge and current before the field sees them: conductors add their images, and smoothing
// blurs them. Both commute with the divergence, so Gauss's law holds for the charge that has been through them.
import { type Real, real } from "../../ir/expr.ts";
import type { PicContext } from "../context.ts";
import type { GridPass } from "../kernels.ts";
import type { Extent } from "./extent.ts";
import { extentsWith, part, readGrid } from "./parts.ts";

/** How an array behaves at a conductor along an axis: where its points lie, and whether its image has the other sign. */
export type Parity = "odd" | "even" | "between";

/** A filter along one axis, from the values so many points away. */
type Stencil = (at: (points: number) => Real, extent: Extent, parity: Parity) => Real;

/** Gives the filtered value of the array `name`. */
export type Filter = (name: string, parityAlong: (axis: number) => Parity) => Real;

function isOnWall(extent: Extent): ReturnType<Extent["isAt"]> {
  return extent.isAt(0).or(extent.isAt(extent.cells));
}

const addImages: Stencil = (at, extent, parity) => {
  const [first, distance] = parity === "between" ? [0, 1] : [1, 2];
  const images = extent.isAt(first).select(at(-distance), 0)
    .add(extent.isAt(extent.cells.sub(1)).select(at(distance), 0));
  if (parity === "odd") return isOnWall(extent).select(0, at(0).sub(images));
  return at(0).add(parity === "even" ? isOnWall(extent).select(at(0), images) : images);
};

/** Weights of ¼, ½, ¼. */
const binomial: Stencil = (at, extent, parity) => {
  const blend = (before: Real, after: Real): Real => before.add(after).mul(0.25).add(at(0).mul(0.5));
  if (extent.boundary !== "reflecting") return blend(at(-1), at(1));
  if (parity === "odd") return isOnWall(extent).select(real(0), blend(at(-1), at(1)));
  return blend(extent.isAt(0).select(at(0), at(-1)), extent.isAt(extent.cells.sub(1)).select(at(0), at(1)));
};

function across(extents: readonly Extent[], stencil: Stencil): Filter {
  return (name, parityAlong) => {
    const filtered = ([extent, ...rest]: readonly Extent[], shift: readonly number[]): Real =>
      extent === undefined
        ? readGrid(name, shift)
        : stencil((points) => filtered(rest, shift.with(extent.axis, points)), extent, parityAlong(extent.axis));
    return filtered(extents, [0, 0, 0]);
  };
}

/** In the order in which they apply. */
export function filtersOf(context: PicContext, isSmoothed: boolean): Filter[] {
  const walls = extentsWith(context, "reflecting");
  return [
    ...walls.length > 0 ? [across(walls, addImages)] : [],
    ...Array<Filter>(isSmoothed ? context.setup.smoothing : 0).fill(across(context.geometry.extents, binomial)),
  ];
}

/** Filters a moment in place, by way of the array `work.x`. */
export function momentPasses(
  filters: readonly Filter[],
  array: string,
  parityAlong: (axis: number) => Parity,
): GridPass[] {
  const whole: Filter[] = filters.length % 2 ? [...filters, (name) => readGrid(name)] : [...filters];
  return whole.map((filter, k) => {
    const [from, to] = k % 2 ? ["work.x", array] : [array, "work.x"];
    return [part("Filter a moment", { [to]: filter(from, parityAlong) })];
  });
}
