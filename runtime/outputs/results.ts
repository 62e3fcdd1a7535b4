// Outputs and expectations in the form that users get them, which is also that of `--json`.
import type { Formulas } from "../formulas.ts";
import type { Axis, Expectation, Output } from "../program/program.ts";
import type { Dump } from "./dumps.ts";
import { along, axisValues } from "./meter.ts";

/** Arrays nest in the order of the axes, with a vector's components innermost. What is not a finite number is `null`. */
export type OutputValue =
  | number
  | null
  | { readonly re: number | null; readonly im: number | null }
  | readonly OutputValue[];

export interface OutputAxis {
  readonly name: string;
  /** SI. */
  readonly unit: string;
  readonly scale: "linear" | "log";
  /** The points of a `for`, or the middles of the bins. */
  readonly values: readonly number[];
  readonly edges?: readonly number[];
}

export interface OutputResult {
  /** Absent from an output that is handed over as dumps. */
  readonly value?: OutputValue;
  /** The standard error of each number of a Monte Carlo `value`. */
  readonly error?: OutputValue;
  /** Of an output that is handed over as dumps, in a run's results. Its `times` are those of the dumps handed over so far. */
  readonly kind?: Dump["kind"];
  /** Of such an output, when it is asked for by name. */
  readonly dump?: Dump;
  readonly unit: string;
  readonly axes?: readonly OutputAxis[];
  /** With `every`: when it was taken, in seconds, and its value each time. */
  readonly times?: readonly number[];
  readonly series?: readonly OutputValue[];
}

export interface ExpectationResult {
  readonly text: string;
  readonly passed: boolean;
  /** The numbers compared, in `unit`. Of several, those furthest from passing. */
  readonly value: number | null;
  readonly target: number | null;
  readonly tolerance: number | null;
  readonly relation: string;
  readonly unit: string;
}

function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value + 0 : null;
}

export function outputValue(output: Output, numbers: Float64Array, formulas: Formulas): OutputValue {
  const unitSize = formulas.get(output.unitSize);
  let next = 0;
  const take = (): number | null => finiteOrNull(numbers[next++] / unitSize);
  const nest = ([length, ...inner]: readonly number[]): OutputValue => {
    if (length !== undefined) return Array.from({ length }, () => nest(inner));
    return output.complex ? { re: take(), im: take() } : take();
  };
  return nest([...output.axes.map(({ count }) => formulas.get(count)), ...output.shape]);
}

export function outputAxis(axis: Axis, formulas: Formulas): OutputAxis {
  const values = axisValues(axis, formulas);
  const common = {
    name: axis.name,
    unit: axis.unit,
    scale: axis.kind === "log_bins" ? "log" : "linear",
    values,
  } as const;
  if (axis.kind === "points") return common;
  return {
    ...common,
    edges: Array.from({ length: values.length + 1 }, (_, k) => along(axis, k / values.length, formulas)),
  };
}

export function judge(
  { text, relation, unit, unitSize }: Expectation,
  numbers: Float64Array,
  formulas: Formulas,
): ExpectationResult {
  let [worst, worstMiss, passed] = [0, -Infinity, true];
  for (let at = 0; at < numbers.length; at += 4) {
    const [holds, value, target, tolerance] = numbers.subarray(at, at + 4);
    const isMet = holds === 1 && !Number.isNaN(value - target);
    const miss = relation === "="
      ? Math.abs(value - target) - tolerance
      : relation.startsWith("<")
      ? value - target
      : target - value;
    if ((passed && !isMet) || (passed === isMet && miss > worstMiss)) [worst, worstMiss] = [at, miss];
    passed &&= isMet;
  }
  const [value, target, tolerance] = [1, 2, 3].map((k) => finiteOrNull(numbers[worst + k] / formulas.get(unitSize)));
  return { text, passed, value, target, tolerance, relation, unit };
}
