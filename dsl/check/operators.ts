// The operators of the language, on numbers, vectors and lists.
import { joinSpans } from "../diagnostics.ts";
import type { BinaryOperator, Comparison } from "../syntax/ast.ts";
import type { Term } from "../term.ts";
import * as D from "../units/dimension.ts";
import type { Context } from "./context.ts";
import {
  describe,
  dimensionOf,
  isPlainZero,
  list,
  type Operand,
  real,
  type Scalar,
  slip,
  type Value,
} from "./value.ts";

/** Applies `change` to a number, or to each number of a list. */
export function each(context: Context, who: string, operand: Operand, change: (scalar: Scalar) => Value): Value {
  const { value, span } = operand;
  if (value.kind !== "list") return change(context.need.scalar(who, operand));
  return list(value.items.map((item) => each(context, who, { value: item, span }, change)));
}

/** Pairs the numbers of two values of one shape and dimension. A lone 0 matches any shape. */
export function pairwise(
  context: Context,
  action: string,
  [left, right]: readonly Operand[],
  combine: (a: Scalar, b: Scalar) => Value,
): Value {
  const { need, report } = context;
  const walk = (a: Value, b: Value): Value => {
    if (a.kind === "list" && isPlainZero(b)) return list(a.items.map((item) => walk(item, b)));
    if (b.kind === "list" && isPlainZero(a)) return list(b.items.map((item) => walk(a, item)));
    if (a.kind === "list" && b.kind === "list" && a.items.length === b.items.length) {
      return list(a.items.map((item, k) => walk(item, b.items[k])));
    }
    if (a.kind === "scalar" && b.kind === "scalar") {
      need.shared(action, left, right, dimensionOf(a), dimensionOf(b));
      return combine(a, b);
    }
    const span = joinSpans(left.span, right.span);
    const message = `Cannot ${action} ${report.quote(left.span)}, ${describe(a)}, and ${report.quote(right.span)}, ` +
      `${describe(b)}`;
    throw slip(right.span, "wrong-type", message, need.commaHint(span) ?? "Both must be numbers, or both vectors");
  };
  return walk(left.value, right.value);
}

/** A list whose numbers share a dimension, which its bare zeros take on. */
export function makeList(context: Context, items: readonly Operand[]): Value {
  let first: { operand: Operand; dimension: D.Dimension } | undefined;
  for (const operand of items) {
    const dimension = operand.value.kind === "scalar" ? dimensionOf(operand.value) : null;
    if (dimension === null) continue;
    if (first) {
      const hint = items.length > 3 && !D.sameDimension(first.dimension, dimension) &&
        context.need.commaHint(joinSpans(items[0].span, items.at(-1)!.span));
      if (hint) throw slip(operand.span, "decimal-comma", "The items of this list differ in dimension", hint);
      context.need.shared("put in one list", first.operand, operand, first.dimension, dimension);
    }
    first ??= { operand, dimension };
  }
  return list(items.map(({ value }) => {
    const isZero = isPlainZero(value);
    return isZero && first ? real(context.terms.constant(0, first.dimension)) : value;
  }));
}

export function negate(context: Context, operand: Operand): Value {
  return each(context, "`-`", operand, (scalar) => context.algebra.neg(scalar));
}

export function compare(context: Context, operator: Comparison, left: Operand, right: Operand): Term {
  const { need, terms } = context;
  const [a, b] = [left, right].map((operand) => need.real(`\`${operator}\``, operand));
  need.shared("compare", left, right, a.dimension, b.dimension);
  if (operator === "==") return terms.apply("eq", a, b);
  if (operator === "!=") return terms.apply("not", terms.apply("eq", a, b));
  const op = operator.endsWith("=") ? "le" : "lt";
  return operator.startsWith("<") ? terms.apply(op, a, b) : terms.apply(op, b, a);
}

function multiply(context: Context, left: Operand, right: Operand): Value {
  if (left.value.kind === "list" && right.value.kind === "list") {
    throw slip(right.span, "wrong-type", "`*` cannot multiply two vectors", "Write `dot(a, b)` or `cross(a, b)`");
  }
  const [many, one] = right.value.kind === "list" ? [right, left] : [left, right];
  const factor = context.need.scalar("`*`", one);
  return each(context, "`*`", many, (scalar) => context.algebra.mul(scalar, factor));
}

function raise(context: Context, left: Operand, right: Operand): Value {
  const { need, algebra, terms } = context;
  const [base, exponent] = [left, right].map((operand) => need.scalar("`^`", operand));
  for (const part of [exponent.re, algebra.im(exponent)]) need.fit("An exponent", part, D.PURE, right);
  if (exponent.im) {
    for (const part of [base.re, algebra.im(base)]) need.fit("A complex power", part, D.PURE, left);
    return algebra.exp(algebra.mul(algebra.log({ ...base, im: algebra.im(base) }), exponent));
  }
  if (D.sameDimension(dimensionOf(base) ?? D.PURE, D.PURE)) return algebra.pow(base, exponent.re);
  const power = context.settle("The exponent of a quantity with a dimension", exponent.re, right.span);
  return algebra.pow(base, context.bounded("An exponent", terms.constant(power), right.span));
}

export function operate(context: Context, operator: BinaryOperator, left: Operand, right: Operand): Value {
  const { need, algebra, terms } = context;
  const who = `\`${operator}\``;
  switch (operator) {
    case "+":
      return pairwise(context, "add", [left, right], (a, b) => algebra.add(a, b));
    case "-":
      return pairwise(context, "subtract", [left, right], (a, b) => algebra.add(a, b, "sub"));
    case "*":
      return multiply(context, left, right);
    case "/": {
      const divisor = need.scalar("A divisor", right);
      if (dimensionOf(divisor) === null) {
        throw slip(right.span, "out-of-range", "This divides by 0", "Change the divisor");
      }
      return each(context, who, left, (scalar) => algebra.div(scalar, divisor));
    }
    case "^":
      return raise(context, left, right);
    case "..": {
      const [low, high] = [left, right].map((operand) => need.real("A range", operand));
      const dimension = need.shared("make a range of", left, right, low.dimension, high.dimension) ?? D.PURE;
      return { kind: "range", low: need.fit(who, low, dimension, left), high: need.fit(who, high, dimension, right) };
    }
    default:
      return real(terms.apply(operator, need.truth(who, left), need.truth(who, right)));
  }
}
