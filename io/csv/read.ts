// A species from a table of text, clean or as a spreadsheet saves it.
import Papa from "papaparse";
import type { ParticleRequest, ParticleTable } from "../../runtime/outputs/dumps.ts";
import { FormatError, type Warn } from "../errors.ts";
import { type Attribute, type Heading, readHeading, unitSize } from "./columns.ts";
import { type DecimalMark, markOf, readNumber } from "./numbers.ts";

/** A space stands for any run of blanks. Of two that fit a header equally well, the earlier is taken. */
const DELIMITERS = [";", "\t", ",", "|", " "];
/** Titles and notes may fill this many lines above the header. */
const MAX_PREAMBLE = 100;
/** In kg m/s: about 2e18 eV/c. A larger momentum without a unit was meant in another one. */
const MAX_MOMENTUM = 1e-9;
const HEADER_HELP =
  "Start it with a header such as: x (um), y (um), z (um), px (MeV/c), py (MeV/c), pz (MeV/c), weight";

interface Header {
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

function findHeader(text: string): Header {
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
function eachRow(text: string, header: Header, visit: (cells: string[], line: number) => boolean | void): void {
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
const DASHES = /^\W*-+\W*$/;

function mayBeUnit(cell: string, { quantity }: Heading): boolean {
  if (cell === "1") return quantity === "number" || quantity === "weight";
  return /^([^\d]*|.*[a-z]\^?-?\d[)\]]?)$/i.test(cell) && !/^[-+]?[\d.,]+[de]/i.test(cell);
}

/** Units may have a row of their own, below the names. */
function unitsRow(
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

function findDecimalMark(text: string, header: Header, places: readonly number[]): DecimalMark {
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

function readHeadings(header: Header, { kind }: ParticleRequest, warn: Warn): Map<number, Heading> {
  const headings = new Map<number, Heading>();
  const unread: string[] = [];
  for (const [place, cell] of header.cells.entries()) {
    const heading = readHeading(cell);
    if (!heading || heading.attribute === (kind === "photon" ? "spin" : "stokes")) {
      unread.push(cell);
      continue;
    }
    const twin = [...headings.values()].find(({ attribute, component }) =>
      attribute === heading.attribute && component === heading.component
    );
    if (twin) {
      throw new FormatError(`the columns \`${twin.text}\` and \`${cell}\` give the same thing`, "Keep one of them");
    }
    headings.set(place, heading);
  }
  const names = unread.filter((cell) => cell !== "");
  const motion = names.find((cell) => /^(e|p|v[_.]?[xyz]|.*(energy|gamma|momentum|velocity).*)($|[^a-z])/i.test(cell));
  if (motion && ![...headings.values()].some(({ attribute }) => attribute === "momentum")) {
    throw new FormatError(`it has the column \`${motion}\`, but no momentum`, "Give the columns px, py and pz");
  }
  if (names.length > 0) {
    warn(
      `${names.map((name) => `\`${name}\``).join(", ")} in its header cannot be loaded`,
      `The columns are x, y, z, px, py, pz, weight, ` +
        `${kind === "photon" ? "xi1, xi2, xi3" : "sx, sy, sz"}, id, generation and birth_time`,
    );
  }
  return headings;
}

/** A spreadsheet keeps 15 digits, so an id in any form but plain digits may have been rounded. */
function readId(cell: string, value: number): bigint | undefined {
  const id = /^\d+$/.test(cell) ? BigInt(cell) : Number.isSafeInteger(value) && value >= 0 ? BigInt(value) : undefined;
  return id !== undefined && id < 2n ** 64n ? id : undefined;
}

/**
 * Reads a table with a row for each particle. A missing component of a position, momentum or polarization is zero.
 *
 * @throws {FormatError}
 */
export function readCsvParticles(source: string, request: ParticleRequest, warn: Warn): ParticleTable {
  // deno-lint-ignore no-control-regex -- DOS ends a file with Ctrl-Z.
  const text = source.replace(/^\uFEFF+|\x1a$/g, "").replace(/\r+\n?/g, "\n");
  const header = findHeader(text);
  const headings = readHeadings(header, request, warn);
  const places = [...headings.keys()];
  const units = unitsRow(text, header, headings);
  const body = { ...header, line: units?.line ?? header.line };
  const mark = findDecimalMark(text, body, places);
  const columns = [...headings].map(([place, named]) => {
    const below = { ...named, unit: (units?.cells[place] ?? "").replace(DASHES, "") };
    const heading = named.unit ? named : below;
    const size = unitSize(heading, request);
    if (below.unit && unitSize(below, request) !== size) {
      throw new FormatError(`\`${named.text}\` has another unit in line ${body.line}`, "Give the unit once");
    }
    return { ...heading, place, size, values: [] as number[] };
  });
  for (const { text, attribute, quantity } of columns.filter(({ unit, quantity }) => !unit && quantity !== "number")) {
    const other = columns.find((column) => column.attribute === attribute && column.size !== 1);
    if (other) {
      warn(`\`${text}\` is taken as a ${quantity} in SI, unlike \`${other.text}\``, "Give each column its unit");
    }
  }
  const width = header.cells.findLastIndex((cell) => cell !== "") + 1;
  const ids: bigint[] = [];
  let count = 0;

  eachRow(text, body, (cells, line) => {
    if (cells.findLastIndex((cell) => cell !== "") >= width) {
      throw new FormatError(
        `line ${line} has ${cells.length} cells, but the header has ${width}`,
        header.delimiter === ","
          ? "Name every column. If the numbers have decimal commas, part the columns with semicolons"
          : "Name every column",
      );
    }
    for (const { attribute, text, unit, quantity, place, size, values } of columns) {
      const cell = cells[place] ?? "";
      const refuse = (reason: string, help: string): never => {
        throw new FormatError(`in line ${line}, \`${text}\` is ${cell && `\`${cell.slice(0, 40)}\`, `}${reason}`, help);
      };
      const value = readNumber(cell, mark) * size;
      if (cell === "") {
        refuse("empty", "Give every particle a number in every column, and leave out rows of notes or totals");
      }
      if (Number.isNaN(value) && markOf(cell)) {
        refuse(
          `but earlier numbers have a decimal ${mark === "." ? "point" : "comma"}`,
          "Use one decimal mark throughout",
        );
      }
      if (!Number.isFinite(value)) {
        refuse("which is not a number", "Units go in the header. Leave out rows of notes or totals");
      }
      if (attribute === "weight" && value < 0) refuse("which is negative", "A weight counts real particles");
      if (attribute === "generation" && (value !== (value | 0) || value < 0)) {
        refuse("which is no count", "Give a whole number, 0 or more");
      }
      if (quantity === "momentum" && unit === "" && Math.abs(value) > MAX_MOMENTUM) {
        refuse(
          "which is too large to be in kg m/s",
          `Give the unit in the header: \`${text} (MeV/c)\` or \`${text} (mc)\``,
        );
      }
      if (attribute !== "id") values.push(value);
      else {ids.push(
          readId(cell, value) ?? refuse("which is no id", "Give whole numbers with all their digits, or no ids"),
        );}
    }
    count++;
  });
  if (count === 0) warn("it has a header, but no particles", "Check that this is the file you meant");

  const column = (attribute: Attribute, component = 0): Float64Array | undefined => {
    const found = columns.find((column) => column.attribute === attribute && column.component === component);
    return found && new Float64Array(found.values);
  };
  const has = (attribute: Attribute): boolean => columns.some((column) => column.attribute === attribute);
  const vector = (attribute: Attribute): Float64Array[] =>
    [0, 1, 2].map((k) => column(attribute, k) ?? new Float64Array(count));
  const polarization = (["spin", "stokes"] as const).find(has);
  return {
    count,
    position: vector("position"),
    momentum: vector("momentum"),
    weight: column("weight"),
    polarization: polarization && vector(polarization),
    id: has("id") ? new BigUint64Array(ids) : undefined,
    generation: has("generation") ? new Int32Array(column("generation")!) : undefined,
    birthTime: column("birthTime"),
  };
}
