// What each stretch of a script is, by the language's own lexer.
import { type IToken, tokenMatcher } from "chevrotain";
import { Report, type Span } from "../../dsl/diagnostics.ts";
import { scan } from "../../dsl/syntax/scan.ts";
import * as T from "../../dsl/syntax/tokens.ts";
import { CONSTANTS } from "../../dsl/units/units.ts";

export type Role =
  | "comment"
  | "keyword"
  | "kind"
  | "declared"
  | "key"
  | "function"
  | "constant"
  | "number"
  | "unit"
  | "text";

function roleOf(token: IToken, before?: IToken, after?: IToken): Role | undefined {
  const isFirst = !before || tokenMatcher(before, T.Terminator);
  if (token.tokenType === T.Text) return "text";
  if (tokenMatcher(token, T.Reserved)) return "keyword";
  if (!tokenMatcher(token, T.Name)) return undefined;
  if (before?.tokenType === T.Colon) return "kind";
  if (before && ["simulation", "process"].includes(before.image)) return "kind";
  if (before && tokenMatcher(before, T.Starter) && before.tokenType !== T.Expect) return "declared";
  if (after?.tokenType === T.Equals && (isFirst || before.tokenType === T.OpenBrace)) return "key";
  if (tokenMatcher(token, T.Starter)) return "keyword";
  if (after?.tokenType === T.OpenParen) return "function";
  return CONSTANTS.has(token.image) || ["true", "false"].includes(token.image) ? "constant" : undefined;
}

/** In the order of the text. */
export function colouredSpans(text: string): (Span & { readonly role: Role })[] {
  const tokens = scan(new Report(text));
  const spans: (Span & { role: Role })[] = [];
  let done = 0;
  // The lexer drops comments, so they are in the gaps.
  const addComment = (end: number): void => {
    const at = text.slice(done, end).indexOf("#");
    if (at >= 0) spans.push({ start: done + at, end, role: "comment" });
  };
  tokens.forEach((token, k) => {
    const { start, end } = T.spanOf(token);
    addComment(start);
    done = end;
    if (token.tokenType === T.Numeral) {
      const unitStart = end - (token.payload.literal?.unit.length ?? 0);
      spans.push({ start, end: unitStart, role: "number" });
      if (unitStart < end) spans.push({ start: unitStart, end, role: "unit" });
    }
    const role = roleOf(token, tokens[k - 1], tokens[k + 1]);
    if (role) spans.push({ start, end, role });
  });
  addComment(text.length);
  return spans;
}
