// Joins each number with the unit that follows it, which is how a unit binds tighter than any operator.
import { type IToken, tokenMatcher } from "chevrotain";
import * as Portable from "../../math/mod.ts";
import type { Complaint, Report, Span } from "../diagnostics.ts";
import { adviceOn } from "../elsewhere.ts";
import { listing } from "../suggest.ts";
import * as D from "../units/dimension.ts";
import { nearestUnit } from "../units/spelling.ts";
import { CONSTANTS, type Quantity, UNITS } from "../units/units.ts";
import type { Literal } from "./ast.ts";
import { ownNames } from "./own_names.ts";
import type { PlainText } from "./plain_text.ts";
import * as T from "./tokens.ts";

const EXPONENT = String
  .raw`(?:\^|\*\*)(?:([-+−–]?\d+(?:\.\d+)?)|\(([-+−–]?\d+)(?:/(\d+))?\))|(${T.SUPERSCRIPT_PATTERN})`;
const FACTOR = new RegExp(`([/*·⋅]?)(${T.NAME_PATTERN})(?:${EXPONENT})?`, "uy");
const POWER_OF_TEN = new RegExp(`10(?:${EXPONENT})[^\\S\\r\\n]*(?=(/?)(${T.NAME_PATTERN}))`, "uy");
/** 1,5 and 10,000; or thousands set apart in another way. */
const SEPARATED =
  /\d+(?:\.\d+)?(?=(,(?=\d)|[_' \u00a0\u2009\u202f](?=\d{3}(?![\d.]))))(?:\1\d+)+(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
const CALL_OR_COMPONENT = /\(|\.[xyz]/y;
/** A PDF gives 10⁻³ as 10−3 and 10²² as 1022, and after a printed × nobody means those. */
const FLAT_TEN = /(?<=[×·⋅] ?)10(?:([−–]\d\d?)|([1-9]\d?))(?![\d.eE^⁰¹²³⁴-⁹])/y;
/** The -3 of cm-3. A pure number could not be taken from a unit. */
const FLAT_POWER = /[-−–][1-4](?=[ \t]*(?:[;,)\]}#\r\n]|$))/y;

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function readExponent([plain, numerator, denominator, raised]: (string | undefined)[]): number {
  return T.readNumber(plain ?? numerator ?? raised ?? "1") / T.readNumber(denominator ?? "1");
}

/** The payload of a number's token. A fault is reported only if the parser comes to take the token as a value. */
export type Reading =
  | { readonly literal: Literal; readonly fault?: undefined }
  | { readonly fault: readonly [Span, Complaint] };

type Read = Reading & { readonly end: number };

class LiteralReader {
  readonly #isOwnAt: ReturnType<typeof ownNames>;
  #index = 0;

  constructor(readonly tokens: readonly IToken[], readonly plain: PlainText, readonly report: Report) {
    this.#isOwnAt = ownNames(tokens);
  }

  /** Reads the literal whose number is token `index`. */
  read(index: number, commaSeparates: boolean): Read {
    const source = this.plain.text;
    this.#index = index;
    const [before, token, next] = [-1, 0, 1].map((step): IToken | undefined => this.tokens[index + step]);
    let number = T.spanOf(token!);
    let value = T.readNumber(token!.image);
    let unitStart = next?.tokenType === T.Word ? next.startOffset : undefined;

    // In a list, the pattern would run to its end from every item.
    const isItem = commaSeparates && source[number.end] === ",";
    const separated = !isItem && matchAt(SEPARATED, source, number.start);
    if (separated) return this.#separators(number.start, separated);
    const flat = matchAt(FLAT_TEN, source, number.start);
    if (flat) this.#warnOfFlatTen(flat);
    const isExponent = before?.tokenType === T.Power ||
      (before?.tokenType === T.Minus && this.tokens[index - 2]?.tokenType === T.Power);
    const ten = isExponent ? null : matchAt(POWER_OF_TEN, source, number.start);
    if (ten && this.#isUnitOfTen(ten[5], T.normalName(ten[6]))) {
      // 10^18 cm^-3, as papers write it. Read strictly, the unit would be part of the exponent.
      value = Portable.pow(10, readExponent(ten.slice(1, 5)));
      number = { start: number.start, end: number.start + ten[0].length };
      unitStart = ten[5] ? undefined : number.end;
    }

    let quantity: Quantity = { value, dimension: D.PURE };
    let end = number.end;
    if (unitStart !== undefined) {
      const factor = matchAt(FACTOR, source, unitStart)!;
      const name = T.normalName(factor[2]);
      end = unitStart + factor[0].length;
      if (!UNITS.has(name) || (CONSTANTS.has(name) && this.#isOwn(name))) {
        return this.#notAUnit(number, { start: unitStart, end: unitStart + factor[2].length });
      }
      quantity = applyFactor(quantity, factor);
    }
    // In E^2/mu0 nobody means the exponent to be 2/mu0.
    const mayGoOn = unitStart !== undefined || !isExponent;
    for (let factor; mayGoOn && (factor = matchAt(FACTOR, source, end)) && this.#goesOn(quantity, factor);) {
      const [name, span] = [T.normalName(factor[2]), { start: number.start, end: end + factor[0].length }];
      if (end === number.end && before?.tokenType === T.Slash && CONSTANTS.has(name)) {
        this.#warnOfDivisor(this.plain.inSource(span), factor[0].slice(1));
      }
      // Nobody misreads V/m or m/s.
      if (this.#isOwn(name) && name !== "m" && name !== "s") this.#warnOfOwnName(this.plain.inSource(span), name);
      quantity = applyFactor(quantity, factor);
      end = span.end;
    }
    const power = !D.sameDimension(quantity.dimension, D.PURE) && matchAt(FLAT_POWER, source, end);
    if (power) {
      return faulty({ start: end, end: end + power[0].length }, {
        code: "lost-exponent",
        message: `\`${power[0]}\` follows a unit, so it seems to be an exponent that has lost its \`^\``,
        help: `Write \`${source.slice(number.start, end)}^-${power[0][1]}\``,
      });
    }
    if (!Number.isFinite(quantity.value) || !quantity.dimension.every(Number.isFinite)) {
      const message = "This number is too large";
      return faulty({ start: number.start, end }, { code: "number-too-large", message, help: "Stay below 1e308" });
    }
    return { end, literal: { ...quantity, unit: source.slice(number.end, end).trim() } };
  }

  #isOwn(name: string): boolean {
    return this.#isOwnAt(name, this.#index);
  }

  #isUnitOfTen(slash: string, name: string): boolean {
    const unit = UNITS.get(name);
    if (unit === undefined || D.sameDimension(unit.dimension, D.PURE)) return false;
    return !slash || !(CONSTANTS.has(name) || this.#isOwn(name));
  }

  #goesOn(sofar: Quantity, { 0: text, 1: joint, 2: written, index }: RegExpExecArray): boolean {
    const name = T.normalName(written);
    const isPure = D.sameDimension(sofar.dimension, D.PURE);
    if (joint === "" || !UNITS.has(name) || matchAt(CALL_OR_COMPONENT, this.plain.text, index + text.length)) {
      return false;
    }
    // `J` is also the grid's current density.
    if (joint !== "/") return !isPure && name !== "J" && !CONSTANTS.has(name) && !this.#isOwn(name);
    // 2 pi/T divides by the script's own T; 3e8 m/s stays a speed even if the script has its own s.
    return !this.#isOwn(name) || !isPure;
  }

  #separators(start: number, [text, mark]: RegExpExecArray): Read {
    const span = { start, end: start + text.length };
    const groups = text.split(/[,_'\s]/);
    const isGrouped = groups.slice(1).every((group) => /^\d{3}(?!\d)/.test(group)) && groups[0] !== "0";
    const readings = [
      ...mark === "," && groups.length === 2 && !text.includes(".") ? [groups.join(".")] : [],
      ...isGrouped || mark !== "," ? [groups.join("")] : [],
    ];
    return faulty(span, {
      code: "decimal-comma",
      message: `\`${text}\` has a ` +
        `${mark === "," ? "comma" : "gap"}, but numbers take a decimal point and no separators`,
      help: readings.length > 0 ? `Write ${listing(readings)}` : "Put several numbers in brackets: `[a, b, c]`",
    });
  }

  #notAUnit(number: Span, span: Span): Read {
    const { text } = this.plain;
    const name = T.normalName(text.slice(span.start, span.end));
    const digits = text.slice(number.start, number.end).trim();
    const product = `write \`${digits} * ${name}\``;
    const [, ten, second] = name === "x" && /^ ?(?:(10[\^⁰¹²³⁴-⁹⁻])|(\d+))/.exec(text.slice(span.end, span.end + 20)) ||
      [];
    if (this.#isOwn(name) || /^[xyzti]$/.test(name) || (text[span.end] === "(" && name !== "if")) {
      const message = `\`${name}\` is not a unit, and there is no implicit product`;
      const list = second ? `; a list is \`[${digits}, ${second}]\`` : "";
      const help = `To multiply, ${ten || second ? "write `*`" : product}${list}`;
      return faulty(span, { code: "implicit-product", message, help });
    }
    const advice = adviceOn("unit", name);
    const guess = advice ? undefined : nearestUnit(name);
    return faulty(span, {
      code: "unknown-unit",
      message: `Unknown unit \`${name}\`${guess === undefined ? "" : `; did you mean \`${guess}\`?`}`,
      help: advice ??
        (guess
          ? `Write \`${digits} ${guess}\``
          : `Use an SI unit, eV or a constant; to multiply by a name, ${product}`),
    });
  }

  #warnOfFlatTen({ 0: text, 1: negative, 2: positive, index }: RegExpExecArray): void {
    this.report.warn(this.plain.inSource({ start: index, end: index + text.length }), {
      code: "lost-exponent",
      message: `\`${text}\` is read as it stands, but seems to be a power of ten whose exponent is no longer raised`,
      help: `Write \`10^${T.readNumber(negative ?? positive)}\`; to keep this reading, multiply with \`*\``,
    });
  }

  #warnOfDivisor(span: Span, constant: string): void {
    this.report.warn(span, {
      code: "unit-in-divisor",
      message: `${this.report.quote(span)} is one quantity, so dividing by it multiplies by \`${constant}\``,
      help: "To divide twice, put spaces around the second `/`; to keep this reading, use parentheses",
    });
  }

  #warnOfOwnName(span: Span, name: string): void {
    this.report.warn(span, {
      code: "name-read-as-unit",
      message: `In ${this.report.quote(span)}, \`${name}\` is the unit, not the script's own \`${name}\``,
      help: "To divide by your own, put spaces around the `/`; to keep this reading, rename your own",
    });
  }
}

function faulty(span: Span, complaint: Complaint): Read {
  return { end: span.end, fault: [span, complaint] };
}

function applyFactor(quantity: Quantity, factor: RegExpExecArray): Quantity {
  const unit = UNITS.get(T.normalName(factor[2]))!;
  const exponent = readExponent(factor.slice(3)) * (factor[1] === "/" ? -1 : 1);
  const size = Portable.pow(unit.value, Math.abs(exponent));
  return {
    value: exponent < 0 ? quantity.value / size : quantity.value * size,
    dimension: D.times(quantity.dimension, D.power(unit.dimension, exponent)),
  };
}

/** Widens each number token of `plain` over its unit, with a {@link Reading} as its payload. */
export function joinLiterals(tokens: readonly IToken[], plain: PlainText, report: Report): IToken[] {
  const reader = new LiteralReader(tokens, plain, report);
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
    const { end, ...reading } = reader.read(index, commaSeparates.at(-1) ?? false);
    const payload: Reading = reading.fault ? { fault: [plain.inSource(reading.fault[0]), reading.fault[1]] } : reading;
    joined.push({ ...token, image: plain.text.slice(token.startOffset, end), payload });
    consumed = end;
  });
  return joined;
}
