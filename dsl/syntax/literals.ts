// Joins each number with the unit that follows it, which is how a unit binds tighter than any operator.
import { type IToken, tokenMatcher } from "chevrotain";
import type { Report, Span } from "../diagnostics.ts";
import { nearest } from "../suggest.ts";
import * as D from "../units/dimension.ts";
import { CONSTANTS, type Quantity, UNITS, USUAL_UNITS } from "../units/units.ts";
import type { Literal } from "./ast.ts";
import * as T from "./tokens.ts";

const EXPONENT = String
  .raw`(?:\^|\*\*)(?:([-+−–]?\d+(?:\.\d+)?)|\(([-+−–]?\d+)(?:/(\d+))?\))|(${T.SUPERSCRIPT_PATTERN})`;
const FACTOR = new RegExp(`([/·⋅]?)(${T.NAME_PATTERN})(?:${EXPONENT})?`, "uy");
const POWER_OF_TEN = new RegExp(`10(?:${EXPONENT})[^\\S\\r\\n]*(?=(${T.NAME_PATTERN}))`, "uy");

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function readExponent([plain, numerator, denominator, raised]: (string | undefined)[]): number {
  return T.readNumber(plain ?? numerator ?? raised ?? "1") / T.readNumber(denominator ?? "1");
}

/** Names that the script declares as values, wherever it does: params, lets, their arguments, outputs and `for`s. */
function ownNames(tokens: readonly IToken[]): Set<string> {
  const names = new Set<string>();
  let declaring = false;
  for (const token of tokens) {
    if (declaring && tokenMatcher(token, T.Name)) names.add(T.normalName(token.image));
    else if ([T.Param, T.Let, T.Output, T.For].includes(token.tokenType)) declaring = true;
    else if (![T.OpenParen, T.Comma].includes(token.tokenType)) declaring = false;
  }
  return names;
}

class LiteralReader {
  readonly #own: ReadonlySet<string>;

  constructor(readonly tokens: readonly IToken[], readonly report: Report) {
    this.#own = ownNames(tokens);
  }

  /** Reads the literal whose number is token `index`. It has no value if it is faulty. */
  read(index: number, commaSeparates: boolean): { end: number; literal?: Literal } {
    const { source } = this.report;
    const [before, token, next, afterNext] = [-1, 0, 1, 2].map((step): IToken | undefined => this.tokens[index + step]);
    let number = T.spanOf(token!);
    let value = T.readNumber(token!.image);
    let unitStart = next?.tokenType === T.Word ? next.startOffset : undefined;

    if (!commaSeparates && next?.tokenType === T.Comma && afterNext?.startOffset === number.end + 1) {
      if (afterNext.tokenType === T.Numeral) return this.#decimalComma(index);
    }
    const isExponent = before?.tokenType === T.Power ||
      (before?.tokenType === T.Minus && this.tokens[index - 2]?.tokenType === T.Power);
    const ten = isExponent ? null : matchAt(POWER_OF_TEN, source, number.start);
    const unitOfTen = ten && UNITS.get(T.normalName(ten[5]));
    if (unitOfTen && !D.sameDimension(unitOfTen.dimension, D.PURE)) {
      // 10^18 cm^-3, as papers write it. Read strictly, the unit would be part of the exponent.
      value = 10 ** readExponent(ten.slice(1, 5));
      number = { start: number.start, end: unitStart = number.start + ten[0].length };
    }
    if (!Number.isFinite(value)) {
      this.report.error(number, {
        code: "number-too-large",
        message: "This number is too large",
        help: "Stay below 1e308",
      });
      return { end: number.end };
    }

    let quantity: Quantity = { value, dimension: D.PURE };
    let end = number.end;
    if (unitStart !== undefined) {
      const factor = matchAt(FACTOR, source, unitStart)!;
      const name = T.normalName(factor[2]);
      end = unitStart + factor[0].length;
      if (!UNITS.has(name) || (CONSTANTS.has(name) && this.#own.has(name))) {
        this.#notAUnit(number, { start: unitStart, end: unitStart + factor[2].length });
        return { end: unitStart + factor[2].length };
      }
      quantity = applyFactor(quantity, factor);
    } else if (isExponent) {
      // In E^2/mu0 nobody means the exponent to be 2/mu0.
      return { end, literal: { ...quantity, unit: "" } };
    }
    for (let factor; (factor = matchAt(FACTOR, source, end)) && this.#goesOn(quantity, factor);) {
      if (end === number.end && before?.tokenType === T.Slash && CONSTANTS.has(factor[2])) {
        this.#warnOfDivisor({ start: number.start, end: end + factor[0].length }, factor[0].slice(1));
      }
      quantity = applyFactor(quantity, factor);
      end += factor[0].length;
    }
    return { end, literal: { ...quantity, unit: source.slice(number.end, end).trim() } };
  }

  #goesOn(sofar: Quantity, [, joint, written]: RegExpExecArray): boolean {
    const name = T.normalName(written);
    if (joint === "" || !UNITS.has(name)) return false;
    if (joint !== "/") return !CONSTANTS.has(name) && !this.#own.has(name);
    // 2 pi/T divides by the script's own T; 3e8 m/s stays a speed even if the script has its own s.
    return !this.#own.has(name) || !D.sameDimension(sofar.dimension, D.PURE);
  }

  #decimalComma(index: number): { end: number } {
    const [whole, , fraction, unit] = this.tokens.slice(index, index + 4);
    const span = { start: whole.startOffset, end: T.spanOf(fraction).end };
    this.report.error(span, {
      code: "decimal-comma",
      message: `${this.report.quote(span)} has a comma, but numbers take a decimal point and no separators`,
      help: `Write \`${whole.image}.${fraction.image}\`` +
        (fraction.image.length === 3 ? ` or \`${whole.image}${fraction.image}\`` : ""),
    });
    return { end: unit?.tokenType === T.Word ? T.spanOf(unit).end : span.end };
  }

  #notAUnit(number: Span, span: Span): void {
    const name = T.normalName(this.report.text(span));
    const product = `write \`${this.report.text(number).trim()} * ${name}\``;
    const isValue = this.#own.has(name) || /^[xyzti]$/.test(name) || this.report.source[span.end] === "(";
    const guess = isValue ? undefined : nearest(name, USUAL_UNITS) ?? nearest(name, UNITS.keys());
    this.report.error(span, {
      code: isValue ? "implicit-product" : "unknown-unit",
      message: isValue
        ? `\`${name}\` is not a unit, and there is no implicit product`
        : `Unknown unit \`${name}\`${guess === undefined ? "" : `; did you mean \`${guess}\`?`}`,
      help: isValue ? `To multiply, ${product}` : `Use an SI unit, eV or a constant; to multiply by a name, ${product}`,
    });
  }

  #warnOfDivisor(span: Span, constant: string): void {
    this.report.warn(span, {
      code: "unit-in-divisor",
      message: `${this.report.quote(span)} is one quantity, so dividing by it multiplies by \`${constant}\``,
      help: "To divide twice, put spaces around the second `/`; to keep this reading, use parentheses",
    });
  }
}

function applyFactor(quantity: Quantity, factor: RegExpExecArray): Quantity {
  const unit = UNITS.get(T.normalName(factor[2]))!;
  const exponent = readExponent(factor.slice(3)) * (factor[1] === "/" ? -1 : 1);
  return {
    value: exponent < 0 ? quantity.value / unit.value ** -exponent : quantity.value * unit.value ** exponent,
    dimension: D.times(quantity.dimension, D.power(unit.dimension, exponent)),
  };
}

/** Widens each number token over its unit, with the {@link Literal} as its payload. */
export function joinLiterals(tokens: readonly IToken[], report: Report): IToken[] {
  const reader = new LiteralReader(tokens, report);
  const joined: IToken[] = [];
  const commaSeparates: boolean[] = [];
  let consumed = 0;
  tokens.forEach((token, index) => {
    if (token.startOffset < consumed) return;
    const type = token.tokenType;
    if (type === T.OpenBracket) commaSeparates.push(true);
    else if (type === T.OpenParen) commaSeparates.push(index > 0 && tokenMatcher(tokens[index - 1], T.Name));
    else if (type === T.CloseBracket || type === T.CloseParen) commaSeparates.pop();
    else if (tokenMatcher(token, T.Terminator)) commaSeparates.length = 0;
    if (type !== T.Numeral) return void joined.push(token);
    const { end, literal } = reader.read(index, commaSeparates.at(-1) ?? false);
    joined.push({ ...token, image: report.source.slice(token.startOffset, end), payload: literal });
    consumed = end;
  });
  return joined;
}
