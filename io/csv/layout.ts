// Finds how a table of text is laid out: its header, delimiter, row of units and decimal mark.
import Papa from "papaparse";
import { FormatError } from "../errors.ts";
import { type Heading, readHeading } from "./columns.ts";
import { type DecimalMark, markOf, readNumber } from "./numbers.ts";

/** A space stands for any run of blanks. Of two that fit a header equally well, the earlier is taken. */
const DELIMITERS = [";", "\t", ",", "|", " "];
/** Titles and notes may fill this many lines above the header. */
const MAX_PREAMBLE = 100;
const HEADER_HELP =
  "Start it with a header such as: x (um), y (um), z (um), px (MeV/c), py (MeV/c), pz (MeV/c), weight";

export interface Header {
  readonly line: number;
  readonly delimiter: string;
  readonly cells: readonly string[];
}

function split(line: string, delimiter: string): string[] {
  if (delimiter === " ") {
    return line.replace(/^\s*[#%]/, "").match(/"[^"]*"|[^\s([]+(?:\s*[([][^)\]]*[)\]])?|\S+/g)?.map(unquote) ?? [];
  }
  return (Papa.parse(line, { delimiter }).data[0] as string[] | undefined)?.map(unquote) ?? [];
}

/** Papa Parse leaves the quotes of a cell that has a blank before them. */
function unquote(cell: string): string {
  return cell.trim().replace(/^"(.*)"$/s, "$1").trim();
}

export function findHeader(text: string): Header {
  let [best, bestCount]: [Header | undefined, number] = [undefined, 0];
  for (const [index, line] of text.split("\n", MAX_PREAMBLE).entries()) {
    for (const delimiter of DELIMITERS) {
      const cells = split(line.slice(0, 10000), delimiter);
      const known = cells.filter((cell) => readHeading(cell)).length;
      // Blanks also part the words of a title, and those of a header with another delimiter.
      const count = delimiter === " " && /[;,|\t]/.test(line) ? 0 : known;
      if (count > bestCount || (count > 0 && count === bestCount && index + 1 > best!.line)) {
        [best, bestCount] = [{ line: index + 1, delimiter, cells }, count];
      }
    }
  }
  if (best) return best;
  throw new FormatError(text.trim() ? "no line of it names a column such as `x` or `px`" : "it is empty", HEADER_HELP);
}

/** Visits the rows below the header, but for blank ones and comments, until `visit` returns true. */
export function eachRow(text: string, header: Header, visit: (cells: string[], line: number) => boolean | void): void {
  let line = 1;
  const isSpaced = header.delimiter === " ";
  Papa.parse(text, {
    delimiter: isSpaced ? "\0" : header.delimiter,
    newline: "\n",
    // Without this it splits the whole text into lines at once.
    fastMode: false,
    step: ({ data, errors }: { data: string[]; errors: unknown[] }, parser: { abort(): void }) => {
      const start = line;
      line += data.reduce((lines, cell) => lines + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 1);
      if (errors.length > 0 && line > header.line + 1) {
        throw new FormatError(`line ${start} has a quotation mark that is not closed`, "Close or remove it");
      }
      if (start <= header.line || /^\s*#(?![A-Z/\d]+[!?]?$)/.test(data[0])) return;
      const cells = isSpaced ? data[0].trim().split(/\s+/) : data.map(unquote);
      if (cells.some((cell) => cell !== "") && visit(cells, start)) parser.abort();
    },
  });
}

/** Stands for no unit, or rules the header off. */
export const DASHES = /^[^\w-]*-\W*$/;

function mayBeUnit(cell: string, { quantity }: Heading): boolean {
  if (cell === "1") return quantity === "number" || quantity === "weight";
  return /^([^\d]*|.*[a-z]\^?-?\d[)\]]?)$/i.test(cell) && !/^[-+]?[\d.,]+[de]/i.test(cell) &&
    Number.isNaN(readNumber(cell.replace(",", "."), "."));
}

/** Units may have a row of their own, below the names. */
export function unitsRow(
  text: string,
  header: Header,
  headings: ReadonlyMap<number, Heading>,
): Omit<Header, "delimiter"> | undefined {
  let found;
  eachRow(text, header, (cells, line) => {
    const own = [...headings].map(([place, heading]) => ({ cell: cells[place] ?? "", heading }));
    const isWorded = own.some(({ cell }) => /\p{L}/u.test(cell) || DASHES.test(cell));
    if (isWorded && own.every(({ cell, heading }) => mayBeUnit(cell, heading))) found = { line, cells };
    return true;
  });
  return found;
}

export function findDecimalMark(text: string, header: Header, places: readonly number[]): DecimalMark {
  let mark: DecimalMark | undefined;
  let doubt: { cell: string; line: number } | undefined;
  eachRow(text, header, (cells, line) =>
    places.some((k) => {
      const shown = markOf(cells[k] ?? "");
      if (shown === "either") doubt ??= { cell: cells[k], line };
      else mark = shown;
      return mark !== undefined;
    }));
  if (mark || !doubt) return mark ?? ".";
  // Semicolons come with decimal commas, and the other delimiters with points.
  const usual = header.delimiter === ";" ? "," : ".";
  if (doubt.cell.includes(usual)) return usual;
  throw new FormatError(
    `\`${doubt.cell}\` in line ${doubt.line} may have a decimal mark or a thousands separator`,
    "Save the numbers without thousands separators, and with another number of decimals than three",
  );
}
