import type { IToken } from "chevrotain";
import type { Report } from "../diagnostics.ts";
import { joinLiterals } from "./literals.ts";
import { PlainText } from "./plain_text.ts";
import { spanOf, tokenize } from "./tokens.ts";

/**
 * The tokens of `report.source`. Their images are plain text, and their offsets are those of the script as written.
 *
 * @param arrange Drops tokens before numbers are joined with their units.
 */
export function scan(report: Report, arrange = (tokens: IToken[]): IToken[] => tokens): IToken[] {
  const plain = new PlainText(report.source);
  const tokens = joinLiterals(arrange(tokenize(plain.text)), plain, report);
  for (const token of tokens) {
    const { start, end } = plain.inSource(spanOf(token));
    [token.startOffset, token.endOffset] = [start, end - 1];
  }
  return tokens;
}
