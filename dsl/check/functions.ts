// The built-in functions that need nothing but their arguments.
import type { Operation, Term } from "../term.ts";
import * as D from "../units/dimension.ts";
import { CONSTANTS } from "../units/units.ts";
import type { Context } from "./context.ts";
import { each, pairwise } from "./operators.ts";
import { itemsOf, list, type Operand, real, type Scalar, type Value } from "./value.ts";

export interface Builtin {
  /** Names of its arguments. A last `...` allows more. */
  readonly parameters: readonly string[];
  apply(context: Context, who: string, args: readonly Operand[]): Value;
}

function builtin(parameters: string, apply: Builtin["apply"]): Builtin {
  return { parameters: parameters.split(" "), apply };
}

/** A function of one pure number, which may be complex if `ofComplex` is given. */
function elementary(op: Operation, ofComplex?: (context: Context, z: Scalar) => Scalar): Builtin {
  return builtin("x", (context, who, [x]) => {
    const { need, terms } = context;
    const z = need.scalar(who, x);
    if (!z.im || !ofComplex) return real(terms.apply(op, need.real(who, x, D.PURE)));
    for (const part of [z.re, z.im]) need.fit(who, part, D.PURE, x);
    return ofComplex(context, z);
  });
}

/** A function of real numbers that share a dimension. */
function alike(parameters: string, apply: (context: Context, args: Term[]) => Term): Builtin {
  return builtin(parameters, (context, who, args) => {
    const reals = args.map((arg) => context.need.real(who, arg));
    const first = Math.max(0, reals.findIndex((term) => term.dimension !== null));
    reals.forEach((term, k) =>
      context.need.shared("compare", args[first], args[k], reals[first].dimension, term.dimension)
    );
    return real(apply(context, reals));
  });
}

function componentwise(apply: (context: Context, z: Scalar) => Scalar): Builtin {
  return builtin("z", (context, who, [z]) => each(context, who, z, (scalar) => apply(context, scalar)));
}

function constant(context: Context, name: string): Term {
  const { value, dimension } = CONSTANTS.get(name)!;
  return context.terms.constant(value, dimension);
}

/** m c ω/e for light of this wavelength: the field of a0 = 1. */
function unitField(context: Context, who: string, wavelength: Operand): Term {
  const { terms, need } = context;
  const voltage = terms.apply("div", constant(context, "mc2"), constant(context, "q_e"));
  return terms.apply(
    "div",
    terms.apply("mul", terms.constant(2 * Math.PI), voltage),
    need.real(who, wavelength, D.LENGTH),
  );
}

const TRIGONOMETRIC = ["sin", "cos", "tan", "sinh", "cosh", "tanh"] as const;
const COSH = elementary("cosh", ({ algebra }, z) => algebra.trigonometric("cosh", z));

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map(Object.entries({
  ...Object.fromEntries(
    TRIGONOMETRIC.map((op) => [op, elementary(op, ({ algebra }, z) => algebra.trigonometric(op, z))]),
  ),
  ...Object.fromEntries((["asin", "acos", "atan", "erf", "floor"] as const).map((op) => [op, elementary(op)])),
  exp: elementary("exp", ({ algebra }, z) => algebra.exp(z)),
  log: elementary("log", ({ algebra }, z) => algebra.log(z)),
  sech: builtin("x", (context, who, args) => {
    return context.algebra.div(real(context.terms.one), COSH.apply(context, who, args) as Scalar);
  }),
  sqrt: builtin("x", ({ need, algebra, terms }, who, [x]) => {
    const z = need.scalar(who, x);
    return z.im ? algebra.pow(z, terms.constant(0.5)) : real(terms.apply("sqrt", z.re));
  }),
  abs: componentwise(({ algebra }, z) => real(algebra.abs(z))),
  re: componentwise((_, z) => real(z.re)),
  im: componentwise(({ terms }, z) => real(z.im ?? terms.constant(0, z.re.dimension))),
  conj: componentwise(({ algebra }, z) => algebra.conj(z)),
  sign: alike(
    "x",
    ({ terms }, [x]) => terms.apply("sub", terms.apply("lt", terms.zero, x), terms.apply("lt", x, terms.zero)),
  ),
  atan2: alike("y x", ({ terms }, [y, x]) => terms.apply("atan2", y, x)),
  mod: alike("x period", ({ terms }, [x, period]) => {
    return terms.apply("sub", x, terms.apply("mul", period, terms.apply("floor", terms.apply("div", x, period))));
  }),
  min: alike("a b ...", ({ terms }, args) => args.reduce((a, b) => terms.apply("min", a, b))),
  max: alike("a b ...", ({ terms }, args) => args.reduce((a, b) => terms.apply("max", a, b))),
  clamp: alike("x low high", ({ terms }, [x, low, high]) => terms.apply("min", terms.apply("max", x, low), high)),
  if: builtin("condition a b", (context, who, [condition, ...choices]) => {
    const truth = context.need.truth(who, condition);
    if (choices.some(({ value }) => value.kind === "word" || value.kind === "species" || value.kind === "range")) {
      return choices[context.settle("A choice between words", truth, condition.span) ? 0 : 1].value;
    }
    return pairwise(context, "choose between", choices, (a, b) => context.algebra.select(truth, a, b));
  }),
  dot: builtin("a b", ({ need, algebra }, who, args) => {
    const [a, b] = args.map((arg) => need.vector(who, arg));
    return a.map((part, k) => algebra.mul(part, b[k])).reduce((sum, part) => algebra.add(sum, part));
  }),
  cross: builtin("a b", ({ need, algebra }, who, args) => {
    const [a, b] = args.map((arg) => need.vector(who, arg));
    return list(
      [[1, 2], [2, 0], [0, 1]].map(([j, k]) => algebra.add(algebra.mul(a[j], b[k]), algebra.mul(a[k], b[j]), "sub")),
    );
  }),
  norm: builtin("v", ({ need, algebra, terms }, who, [{ value, span }]) => {
    const parts = itemsOf(value).map((item) => need.scalar(who, { value: item, span }));
    return real(
      terms.apply(
        "sqrt",
        parts.reduce((sum, part) => terms.apply("add", sum, algebra.squaredModulus(part)), terms.zero),
      ),
    );
  }),
  unit_field: builtin("wavelength", (context, who, [wavelength]) => real(unitField(context, who, wavelength))),
  // ε0 m ω²/e², which is ε0 (m c ω/e)²/(m c²).
  critical_density: builtin("wavelength", (context, who, [wavelength]) => {
    const { terms } = context;
    const field = unitField(context, who, wavelength);
    const energyDensity = terms.apply("mul", constant(context, "eps0"), terms.apply("mul", field, field));
    return real(terms.apply("div", energyDensity, constant(context, "mc2")));
  }),
}));
