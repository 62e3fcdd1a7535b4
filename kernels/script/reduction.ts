// Turns a reduction into a routine for each part of its set. Each emits `sample`: a bin, a weight and the values.
import type * as Model from "../../dsl/mod.ts";
import { siUnit } from "../../dsl/mod.ts";
import type { Accumulation, Axis } from "../../runtime/program/program.ts";
import { EPSILON, type Int, int, type Mask, mask, type Real } from "../ir/expr.ts";
import type { FormulaTable } from "../ir/formulas.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { Scaled } from "./scaled.ts";
import { type Translator, variableOf } from "./translate.ts";

export const ACCUMULATIONS: Readonly<Record<Model.Statistic, Accumulation>> = {
  count: "sum",
  macroparticles: "sum",
  sum: "sum",
  mean: "sum",
  integral: "sum",
  std: "spread",
  min: "min",
  max: "max",
};

export function compileAxis(axis: Model.Axis, constants: Translator, formulas: FormulaTable): Axis {
  const [low, high, count] = [axis.low, axis.high, axis.count].map((term) => formulas.add(constants.host(term)));
  const variable = axis.kind === "points" ? variableOf(axis.quantity) : undefined;
  return { name: axis.name, kind: axis.kind, unit: siUnit(axis.low.dimension!), low, high, count, variable };
}

/** A bin holds its lower edge, and the last one its upper edge too. A value on an edge is not left to rounding. */
function locateBin(axis: Model.Axis, translator: Translator): { index: Int; isInside: Mask; count: Real } {
  const [low, high, count] = [axis.low, axis.high, axis.count].map((term) => translator.host(term));
  const quantity = translator.value(axis.quantity);
  const place = axis.kind === "bins"
    ? quantity.sub(Scaled.of(low)).over(high.sub(low).div(count))
    : quantity.over(low).log().mul(count.div(high.div(low).log()));
  const slack = place.abs().add(1).mul(EPSILON.mul(4));
  return {
    index: place.add(slack).toInt().max(0).min(count.sub(1).toInt()),
    isInside: place.add(slack).ge(0).and(place.sub(slack).le(count)),
    count,
  };
}

/** One species, or the grid. */
export interface Part {
  readonly weight: Real;
  readonly values: readonly Scaled[];
  readonly keep: Mask;
  readonly bin: Int;
}

export function translatePart(reduction: Model.Reduction, translator: Translator, weight: Real): Part {
  let keep = reduction.where ? translator.truth(reduction.where) : mask(true);
  let bin = int(0);
  for (const axis of reduction.bins) {
    const { index, isInside, count } = locateBin(axis, translator);
    [bin, keep] = [bin.mul(count.toInt()).add(index), keep.and(isInside)];
  }
  return { weight, values: reduction.values.map((term) => translator.value(term)), keep, bin };
}

/** A value `k` is the sum of `value.k` and, where there is one, `fine.k`, times `units[k]`. */
export function sampleRoutines(parts: readonly Part[]): { routines: Routine[]; units: Real[] } {
  const units = (parts[0]?.values ?? []).map((_, k) => Scaled.commonScale(parts.map(({ values }) => values[k])));
  const routines = parts.map(({ weight, values, keep, bin }) =>
    Builder.build((builder) => {
      const entries = values.flatMap((value, k) =>
        value.split(units[k]).map((part, j) => [`${j ? "fine" : "value"}.${k}`, part])
      );
      builder.emit("sample", { bin, weight, ...Object.fromEntries(entries) }, keep);
    })
  );
  return { routines, units };
}
