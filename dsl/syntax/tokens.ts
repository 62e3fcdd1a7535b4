import { createToken, type IToken, Lexer, type TokenType } from "chevrotain";
import type { Span } from "../diagnostics.ts";

export const NAME_PATTERN = String.raw`(?:[\p{L}_][\p{L}\p{M}\p{Nd}_₀-₉]*|%|°)`;
export const TEXT_PATTERN = String.raw`["“][^"”\r\n]*["”]|[„”][^"“”\r\n]*["“”]`;
export const SUPERSCRIPT_PATTERN = "⁻?[⁰¹²³⁴-⁹]+";

/** One spelling for names that look alike: composed accents, and the Greek μ for the micro sign. */
export function normalName(text: string): string {
  return text.normalize("NFC").replaceAll("µ", "μ");
}

/** Reads digits as people paste them: raised, or with a typographic minus. */
export function readNumber(text: string): number {
  return Number(text.normalize("NFKC").replace(/[−–]/g, "-"));
}

export function spanOf(token: IToken): Span {
  const { startOffset: start, endOffset: last = start + token.image.length - 1 } = token;
  return { start, end: last + 1 };
}

const all: TokenType[] = [];

function token(name: string, label: string, pattern: RegExp, categories: TokenType[] = []): TokenType {
  const sticky = new RegExp(pattern.source, "uy");
  // Chevrotain cannot analyse Unicode classes, so it gets a function.
  const match = (text: string, offset: number): RegExpExecArray | null => {
    sticky.lastIndex = offset;
    return sticky.exec(text);
  };
  const type = createToken({ name, label, pattern: match, categories, line_breaks: false });
  all.push(type);
  return type;
}

function category(name: string, label: string): TokenType {
  const type = createToken({ name, label, pattern: Lexer.NA });
  all.push(type);
  return type;
}

function keyword(word: string, categories: TokenType[]): TokenType {
  return token(`Keyword_${word}`, `\`${word}\``, new RegExp(`${word}(?![\\p{L}\\p{M}\\p{Nd}_₀-₉])`, "u"), categories);
}

export const Name = category("Name", "a name");
/** Starts a declaration. Elsewhere it is an ordinary name. */
export const Starter = category("Starter", "a declaration");
export const BlockHead = category("BlockHead", "a block");
export const Reserved = category("Reserved", "a keyword");
/** A line that ends with one goes on. */
export const Operator = category("Operator", "an operator");
export const Terminator = category("Terminator", "the end of the line");
export const Additive = category("Additive", "`+` or `-`");
export const Multiplicative = category("Multiplicative", "`*` or `/`");
/** Not of this language. Lexing never fails: the parser meets the token and reports it in its place. */
export const Stray = category("Stray", "a stray character");

const Blank = token("Blank", "a space", /[^\S\r\n]+|#[^\r\n]*/);
export const Newline = token("Newline", "the end of the line", /\r\n?|\n/, [Terminator]);
export const Semicolon = token("Semicolon", "`;`", /;/, [Terminator]);
// Read piece by piece, `0...5` would end at 0.5, and another language's comment would give an error for each line.
const FOREIGN = /\.{3,}|\/\/[^\r\n}]*|\/\*[^]{0,2000}?\*\/|"""[^]{0,2000}?"""|```\w*|\\(?:\r?\n|[a-z]+)|=[<>]|&&|\|\|/;
token("Foreign", "a stray sign", FOREIGN, [Stray]);
export const Range = token("Range", "`..`", /\.\./, [Operator]);
export const Numeral = token("Numeral", "a number", /(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+−–]?\d+)?/);
export const Superscript = token("Superscript", "a raised number", new RegExp(SUPERSCRIPT_PATTERN));
export const Text = token("Text", "a text in quotes", new RegExp(TEXT_PATTERN));
export const Dot = token("Dot", "`.`", /\./);
export const Power = token("Power", "`^`", /\^|\*\*/, [Operator]);
export const Plus = token("Plus", "`+`", /\+/, [Operator, Additive]);
export const Minus = token("Minus", "`-`", /[-−–]/, [Operator, Additive]);
export const Times = token("Times", "`*`", /[*×·⋅]/, [Operator, Multiplicative]);
export const Slash = token("Slash", "`/`", /\//, [Operator, Multiplicative]);
export const Compare = token("Compare", "a comparison", /[<>=!]=|[<>≤≥≠]/, [Operator]);
export const Equals = token("Equals", "`=`", /=/, [Operator]);
export const Comma = token("Comma", "`,`", /,/);
export const Colon = token("Colon", "`:`", /:/);
export const OpenParen = token("OpenParen", "`(`", /\(/);
export const CloseParen = token("CloseParen", "`)`", /\)/);
export const OpenBracket = token("OpenBracket", "`[`", /\[/);
export const CloseBracket = token("CloseBracket", "`]`", /\]/);
export const OpenBrace = token("OpenBrace", "`{`", /\{/);
export const CloseBrace = token("CloseBrace", "`}`", /\}/);

const BLOCK_FAMILIES = ["simulation", "grid", "field", "species", "process"];
const STATEMENTS = ["param", "let", "output", "expect"];
export const STARTERS: readonly string[] = [...BLOCK_FAMILIES, ...STATEMENTS];
for (const word of BLOCK_FAMILIES) keyword(word, [Name, Starter, BlockHead]);
export const [Param, Let, Output, Expect] = STATEMENTS.map((word) => keyword(word, [Name, Starter]));
export const [And, Or, Not] = ["and", "or", "not"].map((word) => keyword(word, [Reserved, Operator]));
export const [Of, Where, By, For, In, Every, Within] = ["of", "where", "by", "for", "in", "every", "within"]
  .map((word) => keyword(word, [Reserved]));

export const Word = token("Word", "a name", new RegExp(NAME_PATTERN, "u"), [Name]);
token("Other", "a stray character", /[^]/, [Stray]);

export const TOKEN_TYPES: TokenType[] = all;

const lexer = new Lexer(TOKEN_TYPES, { positionTracking: "onlyOffset", safeMode: true });

export function tokenize(source: string): IToken[] {
  return lexer.tokenize(source).tokens.filter((token) => token.tokenType !== Blank);
}
