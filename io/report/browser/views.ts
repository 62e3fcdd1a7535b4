// The ways to look at values on a grid, and the cuts through them that each needs.
// @ts-types="@types/d3"
import * as d3 from "d3";
import { type Axis, type Component, type GridFigure, stridesOf } from "../model.ts";

export interface View {
  readonly label: string;
  readonly kind: "lines" | "map";
  /** The axes drawn. Of lines, a second has a curve for each of its values. All others get sliders. */
  readonly axes: readonly number[];
}

const MAX_CURVES = 8;

/** The first is the one to start with. */
export function viewsOf({ axes }: GridFigure): View[] {
  const long = d3.range(axes.length).filter((k) => axes[k].values.length > 1);
  const [times, others] = [long.filter((k) => axes[k].role === "time"), long.filter((k) => axes[k].role !== "time")];
  const line = (x: number): View => ({ label: `along ${axes[x].name}`, kind: "lines", axes: [x] });
  const map = ([x, y]: number[]): View => ({ label: `${axes[x].name}–${axes[y].name} map`, kind: "map", axes: [x, y] });
  const family = ([x, by]: number[]): View => (
    { label: `along ${axes[x].name}, by ${axes[by].name}`, kind: "lines", axes: [x, by] }
  );
  if (long.length < 2) return [line(long[0] ?? axes.length - 1)];
  if (others.length === 1) return [line(others[0]), map([others[0], times[0]]), line(times[0])];
  const pairs = d3.cross(others, others);
  const families = pairs.filter(([x, by]) =>
    x !== by && axes[by].role === "parameter" && axes[by].values.length <= MAX_CURVES
  );
  const maps = pairs.filter(([x, y]) => x < y).map(map);
  const curves = d3.sort(families, ([x]) => -axes[x].values.length).map(family);
  // A map of a few cells says less than a few curves do.
  const isCoarse = families.some(([, by]) => axes[by].values.length <= 5);
  return [...isCoarse ? [...curves, ...maps] : [...maps, ...curves], ...others.map(line)];
}

/** Where the sliders start: at the last time, in the middle of space, and at a point of a scan that is finished. */
export function startOf({ axes, components: [{ values }] }: GridFigure): number[] {
  const strides = stridesOf(axes.map(({ values }) => values.length));
  const finished = Math.max(0, values.findIndex(Number.isFinite));
  return axes.map(({ role, values: { length } }, k) =>
    ({ time: length - 1, extent: length >> 1, parameter: Math.floor(finished / strides[k]) % length })[role]
  );
}

/** An axis at the places of a component's own points. */
export function axisOf({ axes }: GridFigure, { shifts }: Component, k: number): Axis {
  return shifts?.[k] ? { ...axes[k], values: axes[k].values.map((value) => value + shifts[k]) } : axes[k];
}

/** A component along some axes, fastest along the last of them, with the others held `at` an index each. */
export function cut(
  { axes }: GridFigure,
  { values, errors }: Component,
  { along, at }: { readonly along: readonly number[]; readonly at: readonly number[] },
): Pick<Component, "values" | "errors"> {
  const strides = stridesOf(axes.map(({ values }) => values.length));
  let offsets = [d3.sum(at, (index, k) => along.includes(k) ? 0 : index * strides[k])];
  for (const k of along) {
    const steps = d3.range(axes[k].values.length);
    offsets = offsets.flatMap((offset) => steps.map((index) => offset + index * strides[k]));
  }
  const take = (whole: Float64Array): Float64Array => new Float64Array(offsets.map((offset) => whole[offset]));
  return { values: take(values), errors: errors && take(errors) };
}
