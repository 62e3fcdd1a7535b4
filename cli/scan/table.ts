// A scan's outputs against its params: as a table, as CSV, as JSON, and for the terminal.
import { componentsOf, csvHeader, csvLine, heading } from "../../io/csv/write.ts";
import { formatNumber } from "../../runtime/format.ts";
import { type AxisLabel, heatMap, linePlot } from "../terminal/plots.ts";
import { inert, type Paint, tabulate } from "../terminal/style.ts";
import type { ScanParameter } from "./grid.ts";
import type { Outcome } from "./pool.ts";

/** The terminal shows no more; scan.csv and the report have them all. */
const MAX_ROWS = 200;
const MAX_PLOTS = 8;

export interface ScanTable {
  readonly parameters: readonly ScanParameter[];
  /** A column for each number of the outputs that have no axes. */
  readonly outputs: readonly { readonly name: string; readonly unit: string }[];
  readonly rows: readonly {
    readonly point: readonly number[];
    readonly values: readonly (number | null)[];
    /** Their standard errors, in a Monte Carlo scan. */
    readonly errors?: readonly (number | null)[];
    readonly verdict: string;
  }[];
}

interface Column {
  readonly name: string;
  readonly unit: string;
  readonly value: number | null;
  readonly error?: number | null;
}

function columnsOf(outcome: Outcome | undefined): Column[] {
  return Object.entries(outcome?.status === "done" ? outcome.outputs : {}).flatMap(
    ([name, { value, error, unit, axes }]) => {
      const errors = error === undefined ? [] : componentsOf(error);
      return axes
        ? []
        : componentsOf(value, name).map(([name, value], k) => ({ name, unit, value, error: errors[k]?.[1] }));
    },
  );
}

function verdictOf(outcome: Outcome | undefined): string {
  if (outcome?.status !== "done") return outcome?.status ?? "not run";
  return outcome.expectations.every(({ passed }) => passed) ? "done" : "expectation failed";
}

export function tableOf(
  parameters: readonly ScanParameter[],
  points: readonly (readonly number[])[],
  outcomes: ReadonlyMap<number, Outcome>,
): ScanTable {
  const columns = points.map((_, k) => new Map(columnsOf(outcomes.get(k)).map((column) => [column.name, column])));
  const outputs = [...new Map(columns.flatMap((row) => [...row])).values()].map(({ name, unit }) => ({ name, unit }));
  const hasErrors = columns.some((row) => [...row.values()].some(({ error }) => error !== undefined));
  const rows = points.map((point, k) => ({
    point,
    values: outputs.map(({ name }) => columns[k].get(name)?.value ?? null),
    ...hasErrors && { errors: outputs.map(({ name }) => columns[k].get(name)?.error ?? null) },
    verdict: verdictOf(outcomes.get(k)),
  }));
  return { parameters, outputs, rows };
}

/** Each output's values, nested with a level for each param. A point without results is `null`. */
export function nestedOutputs(parameters: readonly ScanParameter[], outcomes: ReadonlyMap<number, Outcome>): object {
  const finished = new Map(
    [...outcomes].flatMap(([k, outcome]) => outcome.status === "done" ? [[k, outcome] as const] : []),
  );
  const [first] = finished.values();
  return Object.fromEntries(
    Object.entries(first?.outputs ?? {}).map(([name, { unit, error }]) => {
      const nested = (key: "value" | "error"): unknown => {
        let next = 0;
        const nest = ([parameter, ...inner]: readonly ScanParameter[]): unknown =>
          parameter ? parameter.values.map(() => nest(inner)) : finished.get(next++)?.outputs[name][key] ?? null;
        return nest(parameters);
      };
      return [name, { value: nested("value"), ...error !== undefined && { error: nested("error") }, unit }];
    }),
  );
}

function headingsOf({ parameters, outputs }: ScanTable): string[] {
  return [...parameters, ...outputs].map(({ name, unit }) => heading(name, unit));
}

export function scanCsv(table: ScanTable): string[] {
  const errors = table.rows[0]?.errors ? table.outputs.map(({ name, unit }) => heading(`${name} error`, unit)) : [];
  return [
    csvHeader([...headingsOf(table), ...errors, "status"]),
    ...table.rows.map(({ point, values, errors = [], verdict }) => csvLine([...point, ...values, ...errors, verdict])),
  ];
}

function labelOf({ name, unit, values }: ScanParameter): AxisLabel {
  const [low, high] = [values[0], values.at(-1)!].map((value) => inert(`${formatNumber(value)} ${unit}`.trim()));
  return { name, low, high };
}

/** A curve over one param, or a map over two. Over more, the report has the plots. */
function plotOf({ parameters, rows }: ScanTable, column: number): string[] {
  const [across, up, ...others] = parameters.filter(({ values }) => values.length > 1);
  const values = rows.map(({ values }) => values[column]);
  if (!across || others.length > 0 || values.every((value) => value === null)) return [];
  if (!up) return linePlot(values, labelOf(across));
  const { length } = up.values;
  return heatMap(across.values.map((_, k) => values.slice(k * length, (k + 1) * length)), labelOf(across), labelOf(up));
}

export function describeScan(table: ScanTable, paint: Paint): string[] {
  const plots = table.outputs.slice(0, MAX_PLOTS).flatMap(({ name, unit }, k) => {
    const plot = plotOf(table, k);
    return plot.length > 0 ? ["", paint("bold", inert(heading(name, unit))), ...plot] : [];
  });
  const [head, ...lines] = tabulate([
    headingsOf(table).map(inert),
    ...table.rows.slice(0, MAX_ROWS).map(({ point, values, errors = [], verdict }) => [
      ...point.map((value) => formatNumber(value, 10)),
      ...values.map((value, k) =>
        value === null ? "-" : formatNumber(value, 6) + (errors[k] ? ` ± ${formatNumber(errors[k], 2)}` : "")
      ),
      verdict === "done" ? "" : paint("red", verdict),
    ]),
  ]);
  const rest = table.rows.length > MAX_ROWS ? [`and ${table.rows.length - MAX_ROWS} more rows, in scan.csv`] : [];
  return [...plots, "", ...[paint("bold", head), ...lines, ...rest].map((line) => `  ${line}`)];
}
