// What a paper, a word processor or another keyboard puts in place of plain signs, and the way back to the script.
import type { Span } from "../diagnostics.ts";
import { TEXT_PATTERN } from "./tokens.ts";

// deno-fmt-ignore
const LOOK_ALIKES = new Map(Object.entries({
  "-": "‐‑‒—―﹣", "*": "∗∙•", "×": "✕⨯", "/": "∕⁄", "^": "ˆ", "≤": "⩽≦", "≥": "⩾≧", "ħ": "ℏ", "h": "ℎ",
  "\n": "\u0085\u2028\u2029",
  // DOS ends a file with Ctrl-Z.
  "": "⁺\x1a",
}).flatMap(([plain, signs]) => [...signs].map((sign) => [sign, plain])));

/** Ligatures, full-width forms, units in one sign, and the italic letters of a formula. */
const COMPOSITE = /[ﬀ-ﬆ！-～㎀-㏟\u{1d434}-\u{1d467}\u{1d6e2}-\u{1d71b}]/u;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;
/** A comment or a text, which stays as it is; a degree sign's doubles; or any other sign that may need replacing. */
const PIECE = new RegExp(
  String.raw`(#[^\r\n\x85\u2028\u2029]*|${TEXT_PATTERN})|(?<=\d ?)([º˚])|[^ -~\s]|[\u2028\u2029\ufeff]`,
  "gu",
);

function plainSign(sign: string): string {
  return LOOK_ALIKES.get(sign) ?? (INVISIBLE.test(sign) ? "" : COMPOSITE.test(sign) ? sign.normalize("NFKC") : sign);
}

/** A script as the lexer reads it. */
export class PlainText {
  readonly text: string;
  /** From each of these offsets of `text` on, the script's own lie so much further. */
  readonly #shifts = [{ from: 0, by: 0 }];

  constructor(source: string) {
    this.text = source.replace(PIECE, (piece, kept: string | undefined, degree: string | undefined, at: number) => {
      const plain = kept ?? (degree ? "°" : plainSign(piece));
      const { by } = this.#shifts.at(-1)!;
      const lost = piece.length - plain.length;
      if (lost !== 0) this.#shifts.push({ from: at - by + plain.length, by: by + lost });
      return plain;
    });
  }

  /** Where a stretch of `text` is in the script. */
  inSource({ start, end }: Span): Span {
    return { start: this.#offset(start), end: this.#offset(end) };
  }

  #offset(at: number): number {
    let index = 0;
    for (let high = this.#shifts.length - 1; index < high;) {
      const middle = (index + high + 1) >> 1;
      if (this.#shifts[middle].from <= at) index = middle;
      else high = middle - 1;
    }
    return at + this.#shifts[index].by;
  }
}
