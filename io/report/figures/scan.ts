// The figures of a scan: each output on the grid of the parameters.
import { spreadIndices } from "../blocks.ts";
import { type Axis, product, type Quantity, stridesOf } from "../model.ts";
import { gridSource, type Source } from "./source.ts";

export interface Scan {
  readonly parameters: readonly (Quantity & { readonly values: readonly number[] })[];
  readonly outputs: readonly Quantity[];
  /** The finished points, in any order: a value of each parameter, and one of each output. */
  readonly rows: readonly {
    readonly point: readonly number[];
    readonly values: readonly (number | null)[];
    readonly errors?: readonly (number | null)[];
  }[];
}

/** A scan that was stopped early can span a grid far larger than its rows. */
const MAX_POINTS = 65536;

function isGeometric(values: readonly number[]): boolean {
  const ratio = values[1] / values[0];
  return values.length > 2 && values[0] > 0 && values.at(-1)! / values[0] >= 10 &&
    values.every((value, k) => k === 0 || Math.abs(value / values[k - 1] / ratio - 1) < 0.1);
}

export function scanSource({ parameters, outputs, rows }: Scan, output: number): Source {
  const distinct = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
  const reached = (k: number): number[] => rows.map(({ point }) => point[k]);
  const isLarge = product(parameters.map(({ values }) => values.length)) > MAX_POINTS;
  const whole = parameters.map(({ values }, k) => distinct(isLarge ? reached(k) : [...values, ...reached(k)]));
  const counts = whole.map(({ length }) => length);
  while (product(counts) > MAX_POINTS) {
    const longest = counts.indexOf(Math.max(...counts));
    counts[longest] = Math.floor(0.8 * counts[longest]);
  }
  const kept = whole.map((values, k) => spreadIndices(values.length, counts[k]).map((index) => values[index]));
  const axes = parameters.map(({ name, unit }, k): Axis => (
    { name, unit, role: "parameter", isLog: isGeometric(whole[k]), values: new Float64Array(kept[k]) }
  ));
  const strides = stridesOf(counts);
  const offsets = kept.map((values, k) => new Map(values.map((value, index) => [value, index * strides[k]])));
  const values = new Float64Array(product(counts)).fill(NaN);
  const errors = rows[0]?.errors && values.slice();
  let shown = 0;
  for (const row of rows) {
    const at = offsets.reduce((sum, offset, k) => sum + (offset.get(row.point[k]) ?? NaN), 0);
    if (Number.isNaN(at)) continue;
    values[at] = row.values[output] ?? NaN;
    if (errors) errors[at] = row.errors?.[output] ?? NaN;
    shown++;
  }
  const { name, unit } = outputs[output];
  const notes = shown < rows.length ? [`Thinned to ${shown} of ${rows.length} finished points.`] : [];
  return gridSource({ kind: "grid", name, unit, axes, components: [{ name, values, errors }], notes });
}
