// What a person reads after a run or a check.
import { SI } from "../../dsl/units/units.ts";
import { componentsOf } from "../../io/csv/write.ts";
import { planFacts } from "../../io/describe.ts";
import { formatNumber, formatQuantity } from "../../runtime/format.ts";
import type { ExpectationResult, OutputAxis, OutputResult, OutputValue, Results, RunPlan } from "../../runtime/mod.ts";
import { type AxisLabel, barPlot, heatMap, linePlot } from "./plots.ts";
import { inert, type Paint, tabulate } from "./style.ts";

/** Of an output with more components, the summary plots only the first ones. */
const MAX_CURVES = 3;
/** An array of more elements is only plotted. */
const MAX_LISTED = 8;

export function describePlan(plan: RunPlan): string[] {
  return tabulate(planFacts(plan).map((row) => row.map(inert))).map((line) => `  ${line}`);
}

/** @param error Of the same shape. */
function formatValue(value: OutputValue, error?: OutputValue): string {
  if (value === null) return "none";
  if (typeof value === "number") {
    return formatNumber(value, 6) + (error ? ` ± ${formatNumber(error as number, 2)}` : "");
  }
  if (!("re" in value)) {
    return `[${value.map((item, k) => formatValue(item, (error as OutputValue[] | undefined)?.[k])).join(", ")}]`;
  }
  const text = `${formatValue(value.re)} ` +
    `${value.im !== null && value.im < 0 ? `- ${formatValue(-value.im)}` : `+ ${formatValue(value.im)}`} i`;
  return error
    ? `${text} ± (${componentsOf(error).map(([, part]) => formatNumber(part ?? NaN, 2)).join(" + ")} i)`
    : text;
}

/** A particle's energy and momentum read best in electronvolts. */
function inElectronvolts(value: number, unit: string, digits: number): string | undefined {
  if (unit === "J" && Math.abs(value) < 1e-4) return formatQuantity(value / SI.q_e, "eV", digits);
  return unit === "kg m/s" ? formatQuantity(value * SI.c / SI.q_e, "eV/c", digits) : undefined;
}

function formatEnd(value: number, unit: string): string {
  return inElectronvolts(value, unit, 3) ?? formatQuantity(value, unit, 3);
}

function formatOutput({ value = null, error, kind, unit, axes, times = [] }: OutputResult): string {
  if (kind) return `${kind} at ${times.length} time${times.length === 1 ? "" : "s"}`;
  if (value === null) return "none";
  const elements = axes?.reduce((count, { values }) => count * values.length, 1) ?? 0;
  if (axes && (elements > MAX_LISTED || componentsOf(value).length > MAX_LISTED)) {
    const largest = componentsOf(error ?? 0).reduce((most, [, part]) => Math.max(most, part ?? 0), 0);
    const errors = error ? `, with errors up to ${formatNumber(largest, 2)} ${inert(unit)}` : "";
    return `${axes.map(({ values }) => values.length).join(" × ")} values${errors}`;
  }
  const aside = typeof value === "number" && value !== 0 ? inElectronvolts(value, unit, 6) : undefined;
  return `${formatValue(value, error)} ${inert(unit)}${aside ? ` (${aside})` : ""}`;
}

function labelOf({ name, unit, scale, values, edges = values }: OutputAxis): AxisLabel {
  return {
    name: inert(name) + (scale === "log" ? " (log)" : ""),
    low: formatEnd(edges[0], unit),
    high: formatEnd(edges.at(-1)!, unit),
  };
}

function plotsOf(name: string, { value, unit, axes = [], times, series }: OutputResult, paint: Paint): string[] {
  const titled = (component: string, plot: readonly string[]): string[] =>
    plot.length === 0 ? [] : ["", paint("bold", `${name}${component}${unit && ` (${inert(unit)})`}`), ...plot];
  const curves = (elements: readonly OutputValue[], draw: (values: (number | null)[]) => string[]): string[] => {
    return componentsOf(elements[0]).slice(0, MAX_CURVES).flatMap(([component], k) =>
      titled(component, draw(elements.map((element) => componentsOf(element)[k][1])))
    );
  };
  const elements = value as readonly OutputValue[];
  if (axes.length === 1) {
    return curves(elements, (values) => (axes[0].edges ? barPlot : linePlot)(values, labelOf(axes[0])));
  }
  if (axes.length === 2) {
    const rows = elements as readonly (readonly OutputValue[])[];
    const table = rows.map((row) => row.map((element) => componentsOf(element)[0][1]));
    return titled(componentsOf(rows[0][0])[0][0], heatMap(table, labelOf(axes[0]), labelOf(axes[1])));
  }
  if (axes.length > 0 || !series || !times) return [];
  return curves(
    series,
    (values) => linePlot(values, labelOf({ name: "t", unit: "s", scale: "linear", values: times })),
  );
}

function expectationRow({ text, value, target, tolerance, relation, unit }: ExpectationResult): string[] {
  const show = (number: number | null, digits = 6): string =>
    number === null ? "none" : `${formatNumber(number, digits)} ${inert(unit)}`.trim();
  if (relation === "") return [inert(text), "", ""];
  return [
    inert(text),
    `got ${show(value)}`,
    relation === "=" ? `expected ${show(target)} ± ${show(tolerance, 3)}` : `expected ${relation} ${show(target)}`,
  ];
}

export function describeResults({ outputs, expectations }: Results, paint: Paint): string[] {
  const entries = Object.entries(outputs);
  const values = tabulate(entries.map(([name, output]) => [name, formatOutput(output)]));
  const verdicts = tabulate(expectations.map(expectationRow))
    .map((line, k) => `${expectations[k].passed ? paint("green", "pass") : paint("red", "FAIL")}  ${line}`);
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ["", paint("bold", title), ...lines.map((line) => `  ${line}`)] : [];
  return [
    ...entries.flatMap(([name, output]) => plotsOf(name, output, paint)),
    ...section("Outputs", values),
    ...section("Expectations", verdicts),
  ];
}
