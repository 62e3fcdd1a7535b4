// Figures that can be had in any size.
import { blockCounts, blockMiddles, MERGE_NOTE, mergeBlocks, spreadIndices } from "../blocks.ts";
import { type Axis, type Figure, type GridFigure, product, stridesOf } from "../model.ts";
import { divided, inReadableUnit, unitAlong, unitFor } from "../units.ts";

export interface Source {
  /** How many numbers the whole figure holds. */
  readonly size: number;
  /** Thinned to about `limit` numbers. */
  figure(limit: number): Figure;
}

/** A longer line only makes a page slow. */
const MAX_LINE = 8192;
const MAX_SIDE = 2048;
/** Times give way before resolution does, down to this many. */
const FEW_TIMES = 16;

function countsOf({ axes }: GridFigure): number[] {
  return axes.map(({ values }) => values.length);
}

function arraysOf({ components }: GridFigure): Float64Array[] {
  return components.flatMap(({ values, errors }) => errors ? [values, errors] : [values]);
}

function sizeAt(figure: GridFigure, counts: readonly number[]): number {
  // Axes are stored with twice the digits.
  const axes = counts.reduce((sum, count, k) => sum + count * (figure.axes[k].edges ? 4 : 2), 0);
  return product(counts) * arraysOf(figure).length + axes;
}

/** The figure with only some points of one axis. */
function picked(figure: GridFigure, axis: number, indices: readonly number[]): GridFigure {
  const counts = countsOf(figure);
  const pick = (values: Float64Array, inner = stridesOf(counts)[axis]): Float64Array => {
    const result = new Float64Array(values.length / counts[axis] * indices.length);
    for (let from = 0, to = 0; from < values.length; from += inner * counts[axis]) {
      for (const index of indices) for (let k = 0; k < inner; k++) result[to++] = values[from + index * inner + k];
    }
    return result;
  };
  const whole = figure.axes[axis];
  return {
    ...figure,
    axes: figure.axes.with(axis, { ...whole, values: pick(whole.values, 1), edges: undefined }),
    components: figure.components.map((component) => ({
      ...component,
      values: pick(component.values),
      errors: component.errors && pick(component.errors),
    })),
  };
}

function merged(figure: GridFigure, factors: readonly number[]): GridFigure {
  const counts = countsOf(figure);
  return {
    ...figure,
    axes: figure.axes.map((axis, k): Axis =>
      factors[k] === 1 ? axis : {
        ...axis,
        values: blockMiddles(axis.values, factors[k], axis.isLog),
        edges: axis.edges?.filter((_, at) => at % factors[k] === 0 || at === counts[k]),
      }
    ),
    components: figure.components.map((component) => ({
      ...component,
      values: mergeBlocks(component.values, counts, { factors }),
    })),
  };
}

/** Both ends, and each component's lowest and highest point in each stretch: a line through them looks like the whole. */
function extremes({ components, axes: [{ values: { length } }] }: GridFigure, kept: number): number[] {
  const stretch = Math.ceil(length / Math.max(1, Math.floor((kept - 2) / (2 * components.length))));
  const indices = new Set([0, length - 1]);
  for (const { values } of components) {
    for (let start = 0; start < length; start += stretch) {
      let [lowest, highest] = [start, start];
      for (let k = start; k < Math.min(length, start + stretch); k++) {
        if (values[k] < values[lowest] || Number.isNaN(values[lowest])) lowest = k;
        if (values[k] > values[highest] || Number.isNaN(values[highest])) highest = k;
      }
      indices.add(lowest).add(highest);
    }
  }
  return indices.size > kept ? spreadIndices(length, kept) : [...indices].sort((a, b) => a - b);
}

function thinned(figure: GridFigure, limit: number): GridFigure {
  const { axes } = figure;
  const counts = countsOf(figure);
  const factors = counts.map((count) => Math.ceil(count / (axes.length === 1 ? MAX_LINE : MAX_SIDE)));
  for (let kept; sizeAt(figure, kept = blockCounts(counts, factors)) > limit && product(kept) > 1;) {
    const time = axes.findIndex(({ role }, k) => role === "time" && kept[k] > FEW_TIMES);
    const axis = time >= 0 ? time : kept.indexOf(Math.max(...kept));
    factors[axis] = Math.ceil(1.25 * factors[axis]);
  }
  if (product(factors) === 1) return figure;
  const kept = blockCounts(counts, factors);
  // The error of a merged value is not known: those of its parts may be correlated.
  const merges = axes.map(({ role }) => role === "extent" && !figure.components.some(({ errors }) => errors));
  let how = "";
  if (axes.length === 1 && !axes[0].edges) {
    figure = picked(figure, 0, extremes(figure, kept[0]));
    how = ": the lowest and the highest of each stretch";
  } else {
    for (const k of axes.keys()) {
      if (!merges[k] && factors[k] > 1) figure = picked(figure, k, spreadIndices(counts[k], kept[k]));
    }
    figure = merged(figure, factors.map((factor, k) => merges[k] ? factor : 1));
    if (factors.some((factor, k) => merges[k] && factor > 1)) how = `: ${MERGE_NOTE}`;
  }
  const note = `Thinned to ${countsOf(figure).join(" × ")} of ${counts.join(" × ")} points`;
  const names = axes.length > 1 ? ` (${axes.map(({ name }) => name).join(", ")})` : "";
  return { ...figure, notes: [...figure.notes, `${note}${names}${how}.`] };
}

export function inReadableUnits(figure: GridFigure): GridFigure {
  const { unit, size } = unitFor(figure.unit, ...figure.components.map(({ values }) => values));
  const axisSizes = figure.axes.map((axis) => unitAlong(axis).size);
  return {
    ...figure,
    unit,
    axes: figure.axes.map(inReadableUnit),
    components: figure.components.map(({ name, values, errors, shifts }) => ({
      name,
      values: divided(values, size),
      errors: errors && divided(errors, size),
      shifts: shifts?.map((shift, k) => shift / axisSizes[k]),
    })),
  };
}

export function gridSource(figure: GridFigure): Source {
  const counts = countsOf(figure);
  return {
    size: sizeAt(figure, counts.length === 1 ? [Math.min(MAX_LINE, counts[0])] : counts),
    figure: (limit) => inReadableUnits(thinned(figure, limit)),
  };
}
