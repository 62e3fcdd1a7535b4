// The figure of an output that has axes or times.
import type { OutputResult, OutputValue } from "../../../runtime/outputs/results.ts";
import { componentsOf } from "../../csv/write.ts";
import { type Axis, type Component, product } from "../model.ts";
import { gridSource, type Source } from "./source.ts";

/** A dump that was written has a file. */
export type Output = OutputResult & { readonly file?: string };

/** Of a longer list, only the first entries are drawn. */
const MAX_COMPONENTS = 24;

/** What to call each number of one element: `.x`, `.re`, `[4]`... */
export function suffixesOf(element: OutputValue): string[] {
  return componentsOf(element).map(([suffix]) => suffix);
}

/** Calls back with each number of a value, in order. */
export function eachNumber(value: OutputValue, take: (number: number) => void): void {
  if (value === null || typeof value === "number") take(value ?? NaN);
  else if ("re" in value) [value.re, value.im].forEach((part) => take(part ?? NaN));
  else for (const item of value) eachNumber(item, take);
}

/** One array for each number of an element. A value shorter than `points` fills the end. */
function columnsOf(
  value: OutputValue,
  width: number,
  { points, given = points }: { points: number; given?: number },
): Float64Array[] {
  const columns = Array.from({ length: Math.min(width, MAX_COMPONENTS) }, () => new Float64Array(points).fill(NaN));
  let [point, column] = [points - given, 0];
  eachNumber(value, (number) => {
    if (column < columns.length) columns[column][point] = number;
    if (++column === width) [point, column] = [point + 1, 0];
  });
  return columns;
}

export function outputSource(name: string, output: Output): Source | undefined {
  const { value, error, unit, times, series } = output;
  if (value === undefined) return undefined;
  const axes = (output.axes ?? []).map(({ name, unit, scale, values, edges }): Axis => ({
    name,
    unit,
    role: "extent",
    isLog: scale === "log",
    values: new Float64Array(values),
    edges: edges && new Float64Array(edges),
  }));
  const given = product(axes.map(({ values }) => values.length));
  const hasSeries = times !== undefined && series !== undefined && series.length > 0;
  if (given === 0 || (axes.length === 0 && !hasSeries)) return undefined;
  const suffixes = suffixesOf(axes.reduce((outer: OutputValue) => (outer as readonly OutputValue[])[0], value));
  const points = given * (hasSeries ? series.length : 1);
  if (hasSeries) axes.unshift({ name: "t", unit: "s", role: "time", isLog: false, values: new Float64Array(times) });
  // Errors belong to the value, which is the last of a series.
  const errors = error === undefined ? [] : columnsOf(error, suffixes.length, { points, given });
  const components = columnsOf(hasSeries ? series : value, suffixes.length, { points })
    .map((values, k): Component => ({ name: name + suffixes[k], values, errors: errors[k] }));
  if (suffixes[0] === ".re") {
    const [real, imaginary] = components.map(({ values }) => values);
    components.push({ name: `${name}.abs`, values: real.map((part, k) => Math.hypot(part, imaginary[k])) });
  }
  const isCut = suffixes.length > MAX_COMPONENTS;
  const notes = isCut ? [`Thinned to the first ${MAX_COMPONENTS} of ${suffixes.length} components.`] : [];
  return gridSource({ kind: "grid", name, unit, axes, components, notes });
}
