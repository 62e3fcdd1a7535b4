// From the partial sums that kernels leave to the results of a reduction.
import type { Formulas } from "../formulas.ts";
import type { Reduction } from "../program/program.ts";

/** Numbers that one bin takes. */
export function binWidth({ accumulation, values }: Reduction): number {
  return 1 + values * (accumulation === "spread" ? 2 : 1);
}

export function binCount({ bins }: Reduction, formulas: Formulas): number {
  return bins.reduce((size, { count }) => size * formulas.get(count), 1);
}

function mergeBin({ accumulation, values }: Reduction, total: Float64Array, part: Float64Array, at: number): void {
  const [before, weight] = [total[at], part[at]];
  if (weight === 0) return;
  total[at] += weight;
  for (let k = at + 1; k <= at + values && accumulation !== "spread"; k++) {
    total[k] = accumulation === "sum"
      ? total[k] + part[k]
      : before === 0
      ? part[k]
      : Math[accumulation](total[k], part[k]);
  }
  // Means, and sums of squared deviations: Chan, Golub and LeVeque, Am. Stat. 37, 242 (1983).
  for (let k = at + 1; k <= at + 2 * values && accumulation === "spread"; k += 2) {
    const deviation = part[k] - total[k];
    total[k] += deviation * (weight / total[at]);
    total[k + 1] += part[k + 1] + deviation * deviation * before * (weight / total[at]);
  }
}

export interface Outcome {
  /** For each result, its value in each bin, in SI. A mean over nothing is NaN. */
  readonly results: readonly Float64Array[];
  readonly isEmpty: Uint8Array;
}

export function finishReduction(reduction: Reduction, parts: readonly Float64Array[], formulas: Formulas): Outcome {
  const width = binWidth(reduction);
  const total = new Float64Array(binCount(reduction, formulas) * width);
  for (const part of parts) for (let at = 0; at < total.length; at += width) mergeBin(reduction, total, part, at);

  const weights = total.filter((_, at) => at % width === 0);
  const results = reduction.results.map(({ scale }, k) =>
    weights.map((weight, bin) => {
      const at = bin * width;
      if (reduction.values === 0) return weight * formulas.get(scale);
      if (reduction.accumulation === "spread") return Math.sqrt(total[at + 2 + 2 * k] / weight) * formulas.get(scale);
      if (reduction.accumulation !== "sum" && weight === 0) return NaN;
      return total[at + 1 + k] / (reduction.normalized ? weight : 1) * formulas.get(scale);
    })
  );
  return { results, isEmpty: Uint8Array.from(weights, (weight) => +(weight === 0)) };
}
