// Numbers as spreadsheets and other programs write them.

export type DecimalMark = "." | ",";

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
/** Far more than the digits of any number, and few enough for the patterns below. */
const MAX_CELL = 500;
const GROUPED = {
  ".": /^[-+]?[1-9]\d{0,2}(?:(?:,\d{2})*(?:,\d{3})+|(?:[ '’]\d{3})+)(?:\.\d*)?$/,
  ",": /^[-+]?[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ '’]\d{3})+)(?:,\d*)?$/,
};

/** × 10^-3, after the digits. */
const POWER_OF_TEN = /(?<=\d) ?[×x*·⋅] ?10\^\(?([-+]?\d+)\)?$/;

function tidy(cell: string): string {
  // Raised digits are marked first, or 10² would become 102.
  return cell.replace(/\p{Default_Ignorable_Code_Point}/gu, "").replace(/[⁺⁻⁰¹²³⁴-⁹]+/, "^$&").normalize("NFKC").trim()
    .replace(/[−‐-—]/g, "-").replace(/(?<=\d)d(?=[-+]?\d)/i, "e").replace(POWER_OF_TEN, "e$1")
    .replace(/^([-+]?)10\^([-+]?\d+)$/, (_, sign, power) => `${sign}1e${power}`);
}

/** @returns NaN if the cell is no number with this decimal mark. */
export function readNumber(cell: string, mark: DecimalMark): number {
  if (mark === "." && PLAIN.test(cell)) return Number(cell);
  if (cell.length > MAX_CELL) return NaN;
  const [, digits, percent] = /^(.*?) ?(%?)$/s.exec(tidy(cell))!;
  const other = mark === "." ? "," : ".";
  const bare = GROUPED[mark].test(digits) ? digits.replaceAll(other, "").replace(/[ '’]/g, "") : digits;
  const plain = bare.replace(",", ".");
  return !bare.includes(other) && PLAIN.test(plain) ? Number(plain) / (percent ? 100 : 1) : NaN;
}

/** The mark that a cell proves its file to use, or `either` if it reads as two different numbers, like 1,234. */
export function markOf(cell: string): DecimalMark | "either" | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const [point, comma] = [readNumber(cell, "."), readNumber(cell, ",")].map((value) => !Number.isNaN(value));
  return point && comma ? "either" : point ? "." : comma ? "," : undefined;
}
