// The wording of syntax errors.
import { EOF, type IToken, tokenMatcher } from "chevrotain";
import type { Complaint, Span } from "../diagnostics.ts";
import { adviceOn } from "../elsewhere.ts";
import { didYouMean, listing, nearest } from "../suggest.ts";
import { UNITS } from "../units/units.ts";
import * as T from "./tokens.ts";

const COMMENT = "Comments start with `#`, on each line";
const TOLERANCE = "Write `expect value = target within tolerance`";
const RANGE = "A range has two dots: `low..high`";
const VECTOR = "A vector takes square brackets and commas: `[a, b, c]`";
const QUOTES = "Words such as `periodic` take no quotes; a text takes double ones";
const LATEX = "This is LaTeX: write the formula plainly, as in `5e22 W/cm^2` or `0.8 um`";

/** Cures for signs of other languages, by their first two characters. */
const FOREIGN: Readonly<Record<string, string>> = {
  "&&": "Write `and`",
  "&": "Write `and`",
  "||": "Write `or`",
  "|": "Write `or`, or `abs(...)` for a magnitude",
  "!": "Write `not`, or `!=` to compare",
  "?": "Write `if(condition, a, b)`",
  "√": "Write `sqrt(...)`",
  "÷": "Write `/`",
  "=>": "Write `>=`",
  "=<": "Write `<=`",
  "±": TOLERANCE,
  "≈": TOLERANCE,
  "~": TOLERANCE,
  "..": RANGE,
  "…": RANGE,
  "//": COMMENT,
  "/*": COMMENT,
  "\\": "Remove it: a line goes on by itself inside brackets, or after an operator",
  '"': "Close the quotes on the same line",
  "'": QUOTES,
  "‘": QUOTES,
  "«": QUOTES,
  '""': COMMENT,
  "``": "Remove this line: it only marks code in a page",
  "$": LATEX,
  "\ufffd": "A sign was lost here when the file was saved in another encoding: type it again",
};

const COMPARISONS: Readonly<Record<string, string>> = { gt: ">", lt: "<", ge: ">=", le: "<=", eq: "==" };

const HEADS: Readonly<Record<string, string>> = {
  simulation: "Write the kind, then the settings in braces: `simulation pic { ... }`",
  grid: "Write the settings in braces, with no name or kind: `grid { ... }`",
  field: "Write a name, the kind, then the settings in braces: `field pulse: prescribed { ... }`",
  species: "Write a name, the kind, then the settings in braces: `species beam: electron { ... }`",
  process: "Write the kind, then the settings in braces, even if there are none: `process compton {}`",
};

/** Where the parser stopped. */
export interface Stop {
  /** The label of what the grammar needs. */
  readonly wanted: string;
  readonly previous: IToken;
  readonly found: IToken;
  readonly next: IToken;
  /** The keyword of the statement, unless that is a setting. */
  readonly keyword?: string;
  /** The declaration before is an output, whose `for` may have slipped to a line of its own. */
  readonly followsOutput: boolean;
}

function isEnd(token: IToken): boolean {
  return token.tokenType === EOF || token.tokenType === T.Newline;
}

function signOf(stray: IToken): string {
  return stray.image.slice(0, 2).trim();
}

function cureOfStray({ found, previous }: Stop): string {
  if (/^\\[a-z]/.test(found.image)) return LATEX;
  if (found.image === "!" && (isEnd(previous) || previous.tokenType === T.Numeral)) return COMMENT;
  if (/^\p{No}/u.test(found.image)) return `Write \`${found.image.normalize("NFKC").replace("⁄", "/")}\``;
  return FOREIGN[signOf(found)] ?? "Remove it, or start a comment with `#`";
}

function describe(token: IToken): string {
  if (isEnd(token)) return token.tokenType === EOF ? "the end of the script" : "the end of the line";
  const text = tokenMatcher(token, T.Stray) && !/^(\.|\\[a-z])/.test(token.image) ? signOf(token) : token.image;
  if (!/^[\p{C}\p{M}]/u.test(text)) return `\`${text}\``;
  return `the character U+${text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
}

function cureAtStatementEnd({ found, next, keyword }: Stop): string | undefined {
  const type = found.tokenType;
  if (type === T.Comma && keyword && next.tokenType === T.Word) return `Give each name a \`${keyword}\` of its own`;
  if (type === T.Comma) return "Separate settings with `;` or a new line; a vector needs brackets: `[a, b, c]`";
  if (type === T.CloseParen || type === T.CloseBracket) return "This bracket closes nothing: remove it, or open it";
  if (type === T.Equals) return "Put each setting on its own line or after a `;`; to compare, write `==`";
  if (type === T.Colon) return RANGE;
  if (type === T.Of || type === T.Where || type === T.By) return "This belongs in a reduction: `mean(energy of beam)`";
  if (type === T.For || type === T.In || type === T.Every) {
    return keyword === "output" ? "An output takes `for`, `in` and `every` once each" : "Only an output takes this";
  }
  if (type === T.Within) return "A tolerance follows an equation: `expect value = target within tolerance`";
  if (type === T.OpenBracket && keyword === "output" && UNITS.has(next.image)) return `Write \`in ${next.image}\``;
  if (type !== T.Word) return undefined;
  if (next.tokenType === T.Equals) return "Put each setting on its own line or after a `;`";
  const clauses = keyword === "output" ? ["for", "in", "every"] : keyword === "expect" ? ["within"] : [];
  const isClause = nearest(found.image, clauses) !== undefined || (next.tokenType === T.Numeral && clauses.length > 0);
  return isClause ? `Only ${listing(clauses)} can follow here` : undefined;
}

function cureInBrackets({ wanted, found }: Stop): string | undefined {
  const type = found.tokenType;
  if (wanted === T.CloseBracket.LABEL) return type === T.Semicolon ? "Separate the items with commas" : undefined;
  if (type === T.Equals) return "To compare, write `==`; arguments take no names";
  if (type === T.Comma) return VECTOR;
  return tokenMatcher(found, T.Reserved)
    ? "A reduction reads `mean(FORMULA of SET where CONDITION by BINS)`"
    : undefined;
}

function cureAfterValue({ previous, found }: Stop): string | undefined {
  if (![T.Numeral, T.Name, T.CloseParen, T.CloseBracket].some((type) => tokenMatcher(previous, type))) return undefined;
  const type = found.tokenType;
  if (type === T.OpenBracket) return "Components are `.x`, `.y` and `.z`; to multiply, write `*`";
  if (found.image === "%" || previous.image.endsWith("%")) return "`%` is a percent; a remainder is `mod(a, b)`";
  if (found.image === "if") return adviceOn("unit", "if");
  if (previous.image === "lambda") return adviceOn("declaration", "def");
  if (Object.hasOwn(COMPARISONS, found.image)) return `Write \`${COMPARISONS[found.image]}\``;
  // A bracket after any other name would have made a call.
  if (type === T.OpenParen && previous.tokenType === T.Word) {
    return `A function takes no prefix: \`${previous.image}(...)\``;
  }
  if (type === T.Word && UNITS.has(found.image)) {
    return previous.tokenType === T.Numeral || UNITS.has(previous.image)
      ? "A unit has no spaces inside: put `*` in place of the space, as in `W*cm^-2`"
      : `A unit follows only a number: multiply by \`1 ${found.image}\``;
  }
  if (type !== T.Word && type !== T.Numeral && type !== T.OpenParen) return undefined;
  return "Add an operator or a comma before it: there is no implicit product, and a function takes parentheses";
}

function cure(stop: Stop): string {
  const { wanted, previous, found, keyword = "" } = stop;
  const type = found.tokenType;
  if (tokenMatcher(found, T.Stray)) return cureOfStray(stop);
  if (type === T.For && wanted === T.Starter.LABEL && stop.next.tokenType === T.Word && !stop.followsOutput) {
    return adviceOn("declaration", "for")!;
  }
  const isJoint = tokenMatcher(found, T.Operator) || tokenMatcher(found, T.Reserved);
  if (isJoint && wanted !== "a value" && previous.tokenType === T.Newline) {
    return "To go on with the line before, end that line with the operator or keyword";
  }
  if (wanted === T.Name.LABEL && tokenMatcher(found, T.Reserved)) return "This word is reserved; choose another name";
  if (Object.hasOwn(HEADS, keyword)) return HEADS[keyword];
  switch (wanted) {
    case T.Terminator.LABEL:
      return cureAtStatementEnd(stop) ?? cureAfterValue(stop) ?? "Remove it, or start a new line";
    case T.CloseParen.LABEL:
    case T.CloseBracket.LABEL:
      return cureInBrackets(stop) ?? cureAfterValue(stop) ?? `Add ${wanted} here`;
    case T.Starter.LABEL:
      return type === T.CloseBrace ? "This brace closes nothing: remove it" : `Start with ${listing(T.STARTERS)}`;
    case T.Equals.LABEL:
      return type === T.Dot
        ? "Set the whole vector: `name = [a, b, c]`"
        : `Write \`${`${keyword} name`.trim()} = value\``;
    case T.Name.LABEL:
      return previous.tokenType === T.Dot ? "Write `.x`, `.y` or `.z`" : "Write a name, which starts with a letter";
    case "a value":
      if (type !== T.OpenBrace) return "Write a number, a name or a formula here";
      return previous.tokenType === T.Power ? "An exponent takes no braces: `10^22`, or `a^(b + 1)`" : VECTOR;
    default:
      return `Add ${wanted} here`;
  }
}

function unknownDeclaration({ found: { image }, next }: Stop): Complaint {
  const guess = nearest(image, T.STARTERS);
  const isSetting = next.tokenType === T.Equals;
  const advice = image === "%" ? COMMENT : isSetting ? undefined : adviceOn("declaration", image);
  const help = advice ??
    (isSetting
      ? `Write \`let ${image} = ...\` to name a value; a setting belongs inside a block's braces`
      : guess
      ? HEADS[guess] && next.tokenType === T.OpenParen ? HEADS[guess] : `Write \`${guess}\``
      : `A declaration starts with ${listing(T.STARTERS)}`);
  const hint = isSetting || advice ? "" : didYouMean(image, T.STARTERS);
  return { code: "unknown-declaration", message: `Unknown declaration \`${image}\`${hint}`, help };
}

/** The token to underline where the parser stopped, and the complaint. */
export function unexpected(stop: Stop): [Span, Complaint] {
  const { wanted, previous, found } = stop;
  const span = T.spanOf(isEnd(found) && previous.tokenType !== EOF ? previous : found);
  if (wanted === T.Starter.LABEL && found.tokenType === T.Word) return [span, unknownDeclaration(stop)];
  return [span, { code: "syntax", message: `Expected ${wanted}, but found ${describe(found)}`, help: cure(stop) }];
}
