// Fewer numbers that still look like the many.
import { product, stridesOf } from "./model.ts";

export const MERGE_NOTE = "each point is the mean of a block, or its value of largest size where the sign changes";
export const PEAK_NOTE = "each point is the largest value of a block";

export function blockCounts(counts: readonly number[], factors: readonly number[]): number[] {
  return counts.map((count, k) => Math.ceil(count / factors[k]));
}

function changesSign(values: ArrayLike<number>): boolean {
  let [hasPositive, hasNegative] = [false, false];
  for (let k = 0; k < values.length && !(hasPositive && hasNegative); k++) {
    hasPositive ||= values[k] > 0;
    hasNegative ||= values[k] < 0;
  }
  return hasPositive && hasNegative;
}

/**
 * One number for each block of `factors` points. A mean would wipe out a wave shorter than a block, and dim a spectral
 * line, so data of both signs, and those with `keepPeaks`, give their value of largest size instead.
 */
export function mergeBlocks(
  values: ArrayLike<number>,
  counts: readonly number[],
  { factors, keepPeaks = false }: { readonly factors: readonly number[]; readonly keepPeaks?: boolean },
): Float64Array {
  if (factors.every((factor) => factor === 1)) return new Float64Array(values);
  const merged = blockCounts(counts, factors);
  const [strides, mergedStrides] = [stridesOf(counts), stridesOf(merged)];
  const result = new Float64Array(product(merged));
  const terms = new Uint32Array(result.length);
  const takesPeak = keepPeaks || changesSign(values);
  const [length, factor] = [counts.at(-1)!, factors.at(-1)!];
  for (let row = 0; row < values.length; row += length) {
    let to = 0;
    for (let axis = 0; axis < counts.length - 1; axis++) {
      to += Math.floor(Math.floor(row / strides[axis]) % counts[axis] / factors[axis]) * mergedStrides[axis];
    }
    for (let start = 0; start < length; start += factor, to++) {
      for (let k = row + start, end = row + Math.min(length, start + factor); k < end; k++) {
        const value = values[k];
        if (!Number.isFinite(value)) continue;
        terms[to]++;
        if (!takesPeak) result[to] += value;
        else if (Math.abs(value) > Math.abs(result[to])) result[to] = value;
      }
    }
  }
  for (let k = 0; k < result.length; k++) result[k] = terms[k] === 0 ? NaN : result[k] / (takesPeak ? 1 : terms[k]);
  return result;
}

/** The middle of each block of an axis' values. */
export function blockMiddles(values: ArrayLike<number>, factor: number, isLog = false): Float64Array {
  return Float64Array.from({ length: Math.ceil(values.length / factor) }, (_, k) => {
    const [first, last] = [values[k * factor], values[Math.min(values.length, (k + 1) * factor) - 1]];
    return isLog ? Math.sqrt(first) * Math.sqrt(last) : (first + last) / 2;
  });
}

/** At most `kept` of `count` indices, evenly spread, the last among them. */
export function spreadIndices(count: number, kept: number): number[] {
  const length = Math.min(count, Math.max(1, kept));
  return Array.from({ length }, (_, k) => length === 1 ? count - 1 : Math.round(k * (count - 1) / (length - 1)));
}

/** Splits `total` so that nobody gets more than they want, and the rest get parts in proportion to their weights. */
export function fairShares(wants: readonly number[], total: number, weights = wants.map(() => 1)): number[] {
  const shares = [...wants];
  let waiting = weights.reduce((sum, weight) => sum + weight, 0);
  for (const k of [...wants.keys()].sort((a, b) => wants[a] / weights[a] - wants[b] / weights[b])) {
    shares[k] = Math.min(wants[k], Math.floor(total * weights[k] / waiting));
    total -= shares[k];
    waiting -= weights[k];
  }
  return shares;
}
