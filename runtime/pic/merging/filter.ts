// The field sees a current only after conductors have added their images and smoothing has blurred it. The current of a merge
// must go the same way as the kernels' own, in kernels/pic/grid/filters.ts.

export interface FilterAxis {
  /** Points in the stored ring, and the cells between its sides. */
  readonly stored: number;
  readonly cells: number;
  readonly reflects: boolean;
  /** The points that a current has along it, in their order there. Any others count as 0. */
  readonly held: readonly number[];
}

/** Beyond a conductor, a current along the axis is even, and one across it is odd. */
function mirror(line: Float64Array, cells: number, isAlong: boolean): void {
  line.fill(0, cells);
  if (isAlong) [line[line.length - 1], line[cells]] = [line[0], line[cells - 1]];
  else {
    line[0] = 0;
    [line[line.length - 1], line[cells + 1]] = [-line[1], -line[cells - 1]];
  }
}

function filterLine(line: Float64Array, { cells, reflects }: FilterAxis, isAlong: boolean, passes: number): void {
  const last = line.length - 1;
  if (reflects) {
    const [sign, inside] = isAlong ? [1, 0] : [-1, 1];
    const [low, high] = [line[last], line[cells + inside]];
    line[inside] += sign * low;
    line[cells - 1] += sign * high;
    mirror(line, cells, isAlong);
  }
  for (let pass = 0; pass < passes; pass++) {
    const first = line[0];
    for (let k = 0, before = line[last]; k <= last; k++) {
      const own = line[k];
      line[k] = (before + (k < last ? line[k + 1] : first)) / 4 + own / 2;
      before = own;
    }
    if (reflects) mirror(line, cells, isAlong);
  }
}

/** Filters one component of a current in place. */
export function filterCurrent(
  current: Float64Array,
  component: number,
  axes: readonly FilterAxis[],
  passes: number,
): void {
  let stride = 1;
  for (const [index, axis] of axes.entries()) {
    const [line, { held }] = [new Float64Array(axis.stored), axis];
    for (let count = 0; (axis.reflects || passes > 0) && count < current.length / held.length; count++) {
      const start = count % stride + Math.floor(count / stride) * stride * held.length;
      if (held.length < line.length) line.fill(0);
      for (let k = 0; k < held.length; k++) line[held[k]] = current[start + k * stride];
      filterLine(line, axis, index === component, passes);
      for (let k = 0; k < held.length; k++) current[start + k * stride] = line[held[k]];
    }
    stride *= held.length;
  }
}
