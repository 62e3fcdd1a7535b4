// The wording of syntax errors.
import { EOF, type IToken, tokenMatcher } from "chevrotain";
import type { Complaint, Span } from "../diagnostics.ts";
import { didYouMean, listing } from "../suggest.ts";
import * as T from "./tokens.ts";

const FOREIGN: Readonly<Record<string, string>> = {
  "&&": "Write `and`",
  "&": "Write `and`",
  "||": "Write `or`",
  "|": "Write `or`, or `abs(...)` for a magnitude",
  "!": "Write `not`, or `!=` to compare",
  "?": "Write `if(condition, a, b)`",
  "√": "Write `sqrt(...)`",
  "÷": "Write `/`",
  '"': "Close the quotes on the same line",
  "'": "Words such as `periodic` take no quotes; a text takes double ones",
};

function isEnd(token: IToken): boolean {
  return token.tokenType === EOF || token.tokenType === T.Newline;
}

function describe(token: IToken): string {
  if (isEnd(token)) return token.tokenType === EOF ? "the end of the script" : "the end of the line";
  if (!/[\p{C}\p{M}]/u.test(token.image)) return `\`${token.image}\``;
  return `the character U+${token.image.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
}

function cure(wanted: string, found: IToken, previous: IToken): string {
  const type = found.tokenType;
  const endsValue = [T.Numeral, T.Name, T.CloseParen, T.CloseBracket].some((type) => tokenMatcher(previous, type));
  if (type === T.Stray) return FOREIGN[found.image] ?? "Remove it, or start a comment with `#`";
  if (type === T.Slash && (previous.tokenType === T.Slash || wanted === T.Starter.LABEL)) {
    return "Comments start with `#`";
  }
  if (wanted === T.Name.LABEL && tokenMatcher(found, T.Reserved)) return "This word is reserved; choose another name";
  if (wanted === T.Terminator.LABEL) {
    if (type === T.Comma) return "Separate settings with `;` or a new line; a vector needs brackets: `[a, b, c]`";
    if (type === T.CloseParen || type === T.CloseBracket) return "This bracket closes nothing: remove it, or open it";
    if (type === T.Equals) return "Put each setting on its own line or after a `;`; to compare, write `==`";
    if (type === T.Of || type === T.Where || type === T.By) {
      return "This belongs in a reduction: `mean(energy of beam)`";
    }
    if (type === T.For || type === T.In || type === T.Every) return "An output takes `for`, `in` and `every` once each";
    if (type === T.Within) return "A tolerance follows an equation: `expect value = target within tolerance`";
  }
  if (type === T.OpenBracket && endsValue) return "Components are `.x`, `.y` and `.z`; to multiply, write `*`";
  if (type === T.Equals && wanted === T.CloseParen.LABEL) return "To compare, write `==`";
  if (endsValue && /^(`\)`|`]`|the end)/.test(wanted) && [T.Word, T.Numeral, T.OpenParen].includes(type)) {
    return "An operator or separator is missing before it: there is no implicit product, and a unit follows a number";
  }
  if (wanted === T.Equals.LABEL) return "Write `name = value`";
  if (wanted === T.Colon.LABEL) return "Write a name, then the kind: `species beam: electron { }`";
  if (wanted === "a value") return "Write a number, a name or a formula here";
  return wanted === T.Terminator.LABEL ? "Remove it, or start a new line" : `Add ${wanted} here`;
}

/** The complaint for meeting `found` where the grammar needs `wanted`, and the token to underline. */
export function unexpected(wanted: string, found: IToken, previous: IToken): [Span, Complaint] {
  const span = T.spanOf(isEnd(found) && previous.tokenType !== EOF ? previous : found);
  if (wanted === T.Starter.LABEL && found.tokenType === T.Word) {
    return [span, {
      code: "unknown-declaration",
      message: `Unknown declaration \`${found.image}\`${didYouMean(found.image, T.STARTERS)}`,
      help: `A declaration starts with ${listing(T.STARTERS)}; settings belong inside a block's braces`,
    }];
  }
  const continues = wanted !== "a value" && previous.tokenType === T.Newline &&
    (tokenMatcher(found, T.Operator) || tokenMatcher(found, T.Reserved)) && found.tokenType !== T.Slash;
  return [span, {
    code: "syntax",
    message: `Expected ${wanted}, but found ${describe(found)}`,
    help: continues
      ? "To go on with the line before, end that line with the operator or keyword"
      : cure(wanted, found, previous),
  }];
}
