// Demands values of some sort from operands, and words the complaint when they are not.
import type { Report, Span } from "../diagnostics.ts";
import { NAME_PATTERN, normalName } from "../syntax/tokens.ts";
import type { Term, Terms } from "../term.ts";
import * as D from "../units/dimension.ts";
import { exampleUnit } from "../units/spelling.ts";
import { describe, type Operand, type Scalar, Slip, slip } from "./value.ts";

export class Demands {
  /** The script's params and lets. */
  definitions: ReadonlySet<string> = new Set();
  /** Where each of them was first met with a dimension that is off by some factor. */
  readonly #suspects = new Map<string, Span>();

  constructor(readonly report: Report, readonly terms: Terms) {}

  /** "`who` needs ..., but `text` is ...". */
  mismatch(who: string, wanted: string, { value, span }: Operand, help: string, is = describe(value)): Slip {
    const code = is === describe(value) && value.kind !== "scalar" ? "wrong-type" : "wrong-dimension";
    return slip(span, code, `${who} needs ${wanted}, but ${this.report.quote(span)} is ${is}`, help);
  }

  /** The likely cause of one item too many. */
  commaHint(span: Span): string | undefined {
    const match = /(\d+),(\d+)/.exec(this.report.text(span));
    return match
      ? `If \`${match[0]}\` is one number, write it with a decimal point: \`${match[1]}.${match[2]}\``
      : undefined;
  }

  scalar(who: string, operand: Operand): Scalar {
    if (operand.value.kind === "scalar") return operand.value;
    const help = operand.value.kind === "list"
      ? "Take a component with `.x`, `.y` or `.z`, or the length with `norm(...)`"
      : operand.value.kind === "species"
      ? "Ask for something about it, as in `count(beam)` or `mean(energy of beam)`"
      : operand.value.kind === "dump"
      ? "Give it an output of its own. To compute with, take a reduction or a `probe`"
      : operand.value.kind === "text"
      ? "Drop the quotes"
      : "Write a number or a formula";
    throw this.mismatch(who, "a number", operand, help);
  }

  real(who: string, operand: Operand, dimension?: D.Dimension): Term {
    const scalar = this.scalar(who, operand);
    if (scalar.im) {
      const message = `${who} needs a real number, but ${this.report.quote(operand.span)} is complex`;
      throw slip(operand.span, "wrong-type", message, "Take `re(...)`, `im(...)` or `abs(...)`");
    }
    return dimension ? this.fit(who, scalar.re, dimension, operand) : scalar.re;
  }

  /** `term`, a part of `operand`, as a quantity of this dimension. */
  fit(who: string, term: Term, dimension: D.Dimension, operand: Operand): Term {
    if (term.dimension === null) return this.terms.constant(0, dimension);
    if (D.sameDimension(term.dimension, dimension)) return term;
    const [wanted, found] = [dimension, term.dimension].map(D.describeDimension);
    const is = operand.value.kind === "scalar" ? found : `made of ${found.replace(/^an? /, "")} values`;
    const fault = this.mismatch(who, wanted, operand, conversionHint(term.dimension, dimension), is);
    throw this.#unlessRepeated(fault, D.over(term.dimension, dimension), operand.span);
  }

  /** A `let` that lacks its unit is one slip, though every formula that uses it is off by the same factor. */
  #unlessRepeated(fault: Slip, excess: D.Dimension, formula: Span): Slip {
    const words = this.report.text(formula).match(new RegExp(NAME_PATTERN, "gu")) ?? [];
    const names = words.map(normalName).filter((name) => this.definitions.has(name));
    const suspect = names.find((name) => this.#suspects.has(`${name} ${excess}`));
    if (suspect === undefined) {
      for (const name of names) this.#suspects.set(`${name} ${excess}`, fault.span!);
      return fault;
    }
    const first = this.#suspects.get(`${suspect} ${excess}`)!;
    if (first.start === fault.span!.start) return fault;
    const { line, column } = this.report.place(fault.span!);
    this.report.amend(first, `\`${suspect}\` may be the cause: line ${line}, column ${column} is off in the same way`);
    return new Slip();
  }

  truth(who: string, operand: Operand): Term {
    const { value } = operand;
    if (value.kind === "scalar" && value.re.truth) return value.re;
    const message = `${who} needs a truth value, but ${this.report.quote(operand.span)} is ${describe(value)}`;
    throw slip(operand.span, "wrong-type", message, "Write a comparison such as `x > 0`, or `true` or `false`");
  }

  vector(who: string, operand: Operand): Scalar[] {
    const { value, span } = operand;
    if (value.kind === "list" && value.items.length === 3) {
      return value.items.map((item) => this.scalar(who, { value: item, span }));
    }
    throw slip(
      span,
      "wrong-type",
      `${who} needs a vector, but ${this.report.quote(span)} is ${describe(value)}`,
      this.commaHint(span) ?? "Write three components in brackets: `[a, b, c]`",
    );
  }

  /** The dimension that two operands share; `null` if both are 0. */
  shared(
    action: string,
    left: Operand,
    right: Operand,
    a: D.Dimension | null,
    b: D.Dimension | null,
  ): D.Dimension | null {
    if (a === null || b === null || D.sameDimension(a, b)) return a ?? b;
    const [first, second] = [left, right].map((operand) => this.report.quote(operand.span));
    const message = `Cannot ${action} ${first}, ${D.describeDimension(a)}, and ${second}, ${D.describeDimension(b)}`;
    const [culprit, found, wanted] = D.sameDimension(a, D.PURE) ? [left, a, b] : [right, b, a];
    const fault = slip(culprit.span, "wrong-dimension", message, conversionHint(found, wanted));
    throw this.#unlessRepeated(fault, D.over(found, wanted), culprit.span);
  }
}

const CONVERSIONS: readonly (readonly [string, D.Dimension])[] = [
  ["c", D.SPEED],
  ["c^2", D.power(D.SPEED, 2)],
  ["q_e", D.CHARGE],
  ["k_B", D.over(D.ENERGY, D.TEMPERATURE)],
  ["hbar", D.times(D.ENERGY, D.TIME)],
];

/** What was found, what is wanted, and the cure, for the habits of other codes and of papers. */
const HABITS: readonly (readonly [D.Dimension, D.Dimension, string])[] = [
  [D.PURE, D.DENSITY, "Give it a unit such as `cm^-3`, or multiply it by `critical_density(wavelength)`"],
  [D.PURE, D.MOMENTUM, "Give it a unit such as `MeV/c` or `mc`"],
  [D.PURE, D.MASS, "Give it a unit such as `m_e`, `m_u` or `kg`"],
  [D.PURE, D.CHARGE, "Give it a unit such as `q_e` or `pC`"],
  [D.CHARGE, D.PURE, "Divide it by a charge: by `q_e` for a number of particles"],
  [D.times(D.MASS, D.DENSITY), D.DENSITY, "Divide it by the mass of one particle, such as `27 m_u`"],
  [D.POWER, D.over(D.POWER, D.AREA), "Divide it by an area: a Gaussian beam's is `(pi * waist^2 / 2)`"],
  [D.MAGNETIC_FIELD, D.VECTOR_POTENTIAL, "The field is its curl: for B0 along z, write `[0, B0 * x, 0]`"],
  [D.power(D.MOMENTUM, 2), D.ENERGY, "`mc^2` is the square of the momentum `mc`; the rest energy is `mc2`"],
];

function conversionHint(found: D.Dimension, wanted: D.Dimension): string {
  const habit = HABITS.find(([from, to]) => D.sameDimension(from, found) && D.sameDimension(to, wanted));
  if (habit) return habit[2];
  if (D.sameDimension(wanted, D.PURE)) return `Drop the unit, or divide by ${D.describeDimension(found)}`;
  const unit = `a unit such as \`${exampleUnit(wanted)}\``;
  if (D.sameDimension(found, D.PURE)) return `Give it ${unit}`;
  for (const [name, dimension] of CONVERSIONS) {
    if (D.sameDimension(D.times(found, dimension), wanted)) return `Multiply it by \`${name}\`, or use ${unit}`;
    if (D.sameDimension(D.over(found, dimension), wanted)) return `Divide it by \`${name}\`, or use ${unit}`;
  }
  return `Use ${unit}`;
}
