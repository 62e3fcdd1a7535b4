// The report of a scan.
import { type Scan, scanSource } from "./figures/scan.ts";
import { product, typesetUnit } from "./model.ts";
import { asManyAsFit, type Html, markup } from "./page/html.ts";
import { badge, type Heading, type Page, section } from "./page/page.ts";
import { showNumber, unitFor } from "./units.ts";

export interface ScanReport extends Heading, Scan {}

const MAX_COLUMNS = 60;

function table({ parameters, outputs, rows }: Scan): Html {
  const byPoint = (a: readonly number[], b: readonly number[]): number =>
    a.reduce((order, value, k) => order || value - b[k], 0);
  const sorted = rows.toSorted((a, b) => byPoint(a.point, b.point));
  const lines = sorted.map(({ point, values }) => [...point, ...values]);
  const quantities = [...parameters, ...outputs];
  const columns = quantities.slice(0, MAX_COLUMNS).map(({ name, unit }, k) => (
    { name, ...unitFor(unit, lines.map((line) => line[k] ?? NaN)) }
  ));
  const head = columns.map(({ name, unit }) => markup`<th>${name}${unit !== "" && ` (${typesetUnit(unit)})`}</th>`);
  const cell = (row: number, column: number): Html => {
    const [{ size }, error] = [columns[column], sorted[row].errors?.[column - parameters.length]];
    const spread = error ? ` ± ${showNumber(error / size, 2)}` : "";
    return markup`<td>${showNumber((lines[row][column] ?? NaN) / size)}${spread}</td>`;
  };
  const { shown, note } = asManyAsFit(
    [...lines.keys()],
    (row) => markup`<tr>${columns.map((_, column) => cell(row, column))}</tr>`,
    { bytes: 500_000, noun: "rows" },
  );
  return section(
    "Table",
    markup`<div class="card table numbers"><table><thead><tr>${head}</tr></thead><tbody>${shown}</tbody></table></div>`,
    note,
    quantities.length > MAX_COLUMNS &&
      markup`<p class="note">Thinned to the first ${MAX_COLUMNS} of ${quantities.length} columns.</p>`,
  );
}

/** Points without a row show as gaps. */
export function scanPage(scan: ScanReport): Page {
  const { title, source, facts, parameters, outputs, rows } = scan;
  const points = product(parameters.map(({ values }) => values.length));
  return {
    title,
    source,
    facts,
    badges: [badge(rows.length < points ? "warn" : "good", "table", `${rows.length} of ${points} points`)],
    above: [],
    figures: rows.length > 0 && parameters.length > 0 ? outputs.map((_, k) => () => scanSource(scan, k)) : [],
    below: [table(scan)],
  };
}
