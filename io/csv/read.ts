// A species from a table of text, clean or as a spreadsheet saves it.
import type { ParticleRequest, ParticleTable } from "../../runtime/outputs/dumps.ts";
import { FormatError, type Warn } from "../errors.ts";
import { type Attribute, type Heading, readHeading, unitSize } from "./columns.ts";
import { DASHES, eachRow, findDecimalMark, findHeader, type Header, unitsRow } from "./layout.ts";
import { markOf, readNumber } from "./numbers.ts";

/** In kg m/s: about 2e18 eV/c. A larger momentum without a unit was meant in another one. */
const MAX_MOMENTUM = 1e-9;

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
