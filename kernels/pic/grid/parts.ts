// What the passes over the grid are written with.
import { input, type Real, real } from "../../ir/expr.ts";
import { Builder, type Values } from "../../ir/routine.ts";
import { AXES, Vec3 } from "../../ir/vec3.ts";
import type { PicContext } from "../context.ts";
import { type Band, gridInputName, type GridPart } from "../kernels.ts";
import { type GridReader, isStaggered, Yee } from "../physics/maxwell.ts";
import type { Extent } from "./extent.ts";

export type FieldName = "E" | "B";

export const readGrid: GridReader = (array, shift) => input(gridInputName(array, shift));

export function yeeOf({ geometry, setup }: PicContext, read = readGrid): Yee {
  return new Yee(read, geometry.gridAxes.map(({ courant }) => courant), setup.solver);
}

export function vectorAt(name: string): Vec3 {
  return new Vec3(AXES.map((axis) => readGrid(`${name}.${axis}`)));
}

/** The entries of a vector's arrays after `change` is added, without those that it leaves alone. */
export function added(name: string, change: Vec3): Values {
  const entries = Object.entries(vectorAt(name).add(change).entries(name));
  return Object.fromEntries(entries.filter((_, k) => change.parts[k].value !== 0));
}

export function part(title: string, values: Values, band?: Band): GridPart {
  return { title, routine: Builder.build((builder) => builder.store(values)), band };
}

export function extentsWith({ geometry }: PicContext, boundary: Extent["boundary"]): Extent[] {
  return geometry.extents.filter((extent) => extent.boundary === boundary);
}

/** Where a component of E or B lies along an axis, from the middle of its cell. */
export function offsetOf(array: string, axis: number): Real {
  return real(isStaggered(array, axis) ? 0 : -0.5);
}
