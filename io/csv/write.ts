// Tables with a header that gives the units. They come a line at a time, since some have millions of rows.
import type { ParticlesDump } from "../../runtime/outputs/dumps.ts";
import type { OutputAxis, OutputResult, OutputValue } from "../../runtime/outputs/results.ts";

export type Cell = string | number | bigint | null;

/** Tells Excel that the text is UTF-8. Only a file that goes beyond ASCII gets it, since some programs trip on it. */
const BYTE_ORDER_MARK = "\uFEFF";

function formatCell(cell: Cell): string {
  if (typeof cell !== "string") return cell === null ? "" : String(cell);
  // A spreadsheet would run text that starts like a formula.
  const text = /^\s*[-=+@]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine(cells: readonly Cell[]): string {
  return `${cells.map(formatCell).join(",")}\n`;
}

export function heading(name: string, unit: string): string {
  return unit ? `${name} (${unit})` : name;
}

export function csvHeader(headings: readonly string[]): string {
  const line = csvLine(headings);
  return /[^\n -~]/.test(line) ? BYTE_ORDER_MARK + line : line;
}

/** The numbers of one element, each with what to call it. */
export function componentsOf(value: OutputValue, label = ""): [string, number | null][] {
  if (value === null || typeof value === "number") return [[label, value]];
  if ("re" in value) return [[`${label}.re`, value.re], [`${label}.im`, value.im]];
  return value.flatMap((item, k) => componentsOf(item, label + (value.length === 3 ? `.${"xyz"[k]}` : `[${k}]`)));
}

/** The same, and then their standard errors if there are any. */
function withErrors(value: OutputValue, error: OutputValue | undefined, label = ""): [string, number | null][] {
  const errors = error === undefined ? [] : componentsOf(error, label);
  return [
    ...componentsOf(value, label),
    ...errors.map(([name, number]): [string, number | null] => [`${name} error`, number]),
  ];
}

export type ValueOutput = OutputResult & { readonly value: OutputValue };

/** The outputs that are values, not dumps. */
export function valueOutputs(outputs: Readonly<Record<string, OutputResult>>): [string, ValueOutput][] {
  return Object.entries(outputs).filter((entry): entry is [string, ValueOutput] => entry[1].value !== undefined);
}

function* elements(value: OutputValue, axes: readonly OutputAxis[], lead: Cell[]): Generator<[Cell[], OutputValue]> {
  if (axes.length === 0) return yield [lead, value];
  const [{ values, edges }, ...inner] = axes;
  for (const [k, item] of (value as readonly OutputValue[]).entries()) {
    yield* elements(item, inner, [...lead, values[k], ...edges ? [edges[k], edges[k + 1]] : []]);
  }
}

/** A row for each time and each element of the axes, and a column for each component. */
export function* outputTable(name: string, output: ValueOutput): Generator<string> {
  const { value, error, unit, axes = [], times, series } = output;
  const errors = error === undefined ? [] : [...elements(error, axes, [])].map(([, element]) => element);
  const [[, first]] = elements(value, axes, []);
  yield csvHeader([
    ...series ? ["t (s)"] : [],
    ...axes.flatMap(({ name, unit, edges }) =>
      (edges ? [name, `${name} from`, `${name} to`] : [name]).map((text) => heading(text, unit))
    ),
    ...withErrors(first, errors[0], name).map(([label]) => heading(label, unit)),
  ]);
  for (const [k, taken] of (series ?? [value]).entries()) {
    let row = 0;
    for (const [lead, element] of elements(taken, axes, series ? [times![k]] : [])) {
      yield csvLine([...lead, ...withErrors(element, errors[row++]).map(([, number]) => number)]);
    }
  }
}

/** The outputs that have no axes, as one row. */
export function scalarTable(outputs: readonly (readonly [string, ValueOutput])[]): string[] {
  const columns = outputs.flatMap(([name, { value, error, unit }]) =>
    withErrors(value, error, name).map(([label, number]) => ({ text: heading(label, unit), number }))
  );
  return [csvHeader(columns.map(({ text }) => text)), csvLine(columns.map(({ number }) => number))];
}

/** A row for each particle, after the header if `isFirst`. Spin and Stokes parameters are there if a species has them. */
export function* trackRows({ time, species }: ParticlesDump, isFirst: boolean): Generator<string> {
  const sorts = [false, true].filter((isPhoton) => species.some(({ kind }) => (kind === "photon") === isPhoton));
  if (isFirst) {
    const mark = species.some(({ species }) => /[^ -~]/.test(species)) ? BYTE_ORDER_MARK : "";
    yield mark + csvLine([
      ...["t (s)", "species", "id", "x (m)", "y (m)", "z (m)", "px (kg m/s)", "py (kg m/s)", "pz (kg m/s)"],
      heading("weight", ["", "m^-2", "m^-1", ""][species[0].gridAxes]),
      ...sorts.flatMap((isPhoton) => isPhoton ? ["xi1", "xi2", "xi3"] : ["sx", "sy", "sz"]),
      ...["chi", "generation", "birth_time (s)"],
    ]);
  }
  for (const { species: name, kind, count, id, position, momentum, weight, polarization, ...more } of species) {
    for (let k = 0; k < count; k++) {
      yield csvLine([
        ...[time, name, id[k], ...position.map((values) => values[k])],
        ...[...momentum, weight].map(({ data, unitSI }) => data[k] * unitSI),
        ...sorts.flatMap((isPhoton) =>
          polarization.map((values) => isPhoton === (kind === "photon") ? values[k] : null)
        ),
        ...[more.chi[k], more.generation[k], more.birthTime[k]],
      ]);
    }
  }
}
