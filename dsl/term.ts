import * as Portable from "../math/mod.ts";
import * as D from "./units/dimension.ts";

/**
 * What a term can rest on. A `variable` is a coordinate, attribute or grid value; a `result` is one number of a
 * reduction; a `point` is the variable of a `for`; `normal` and `uniform` are standard random draws.
 */
export type Leaf = "param" | "variable" | "total" | "result" | "point" | "normal" | "uniform";

// deno-fmt-ignore
export type Operation =
  | "add" | "sub" | "mul" | "div" | "neg" | "pow" | "sqrt" | "abs" | "floor" | "min" | "max" | "select"
  | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "atan2" | "sinh" | "cosh" | "tanh" | "erf"
  | "lt" | "le" | "eq" | "and" | "or" | "not";

/** One real number in SI, as a formula whose dimensions have been checked. Equal terms are the same object. */
export interface Term {
  readonly id: number;
  readonly op: "constant" | Leaf | Operation;
  readonly args: readonly Term[];
  /** `null` for the literal 0, which fits any dimension. */
  readonly dimension: D.Dimension | null;
  /** A truth value, which counts as 1 or 0. */
  readonly truth: boolean;
  readonly depth: number;
  readonly value?: number;
  readonly name?: string;
}

const TRUTHS = new Set<Operation>(["lt", "le", "eq", "and", "or", "not"]);

const FOLDS: Partial<Record<string, (...args: number[]) => number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => 0 - a,
  select: (condition, a, b) => condition ? a : b,
  lt: (a, b) => +(a < b),
  le: (a, b) => +(a <= b),
  eq: (a, b) => +(a === b),
  and: (a, b) => a && b,
  or: (a, b) => a || b,
  not: (a) => +!a,
};

/** The value of an operation on known numbers, where the checker can tell it. */
export function fold(op: string, args: readonly (number | undefined)[]): number | undefined {
  const apply = FOLDS[op] ?? (Portable as typeof FOLDS)[op] ?? (Math as unknown as typeof FOLDS)[op];
  return args.includes(undefined) ? undefined : apply?.(...args as number[]);
}

function dimensionOf(op: Operation, [a, b, c]: readonly Term[]): D.Dimension | null {
  switch (op) {
    case "add":
    case "sub":
    case "min":
    case "max":
      return a.dimension ?? b.dimension;
    case "select":
      return b.dimension ?? c.dimension;
    case "neg":
    case "abs":
      return a.dimension;
    case "mul":
      return a.dimension && b.dimension && D.times(a.dimension, b.dimension);
    case "div":
      return a.dimension && D.over(a.dimension, b.dimension ?? D.PURE);
    case "sqrt":
      return a.dimension && D.power(a.dimension, 0.5);
    case "pow":
      return D.power(a.dimension ?? D.PURE, b.value ?? 0);
    default:
      return D.PURE;
  }
}

/** Makes the terms of one script. Callers check that dimensions agree; this works out the result's. */
export class Terms {
  readonly #known = new Map<string, Term>();
  readonly zero: Term = this.constant(0, null);
  readonly one: Term = this.constant(1);

  constant(value: number, dimension: D.Dimension | null = D.PURE, truth = false): Term {
    return this.#intern({ op: "constant", args: [], dimension, truth, value });
  }

  leaf(op: Leaf, name: string, dimension: D.Dimension = D.PURE, truth = false): Term {
    return this.#intern({ op, args: [], dimension, truth, name });
  }

  apply(op: Operation, ...args: Term[]): Term {
    const dimension = dimensionOf(op, args);
    const truth = TRUTHS.has(op) || (op === "select" && args[1].truth && args[2].truth);
    const value = fold(op, args.map((arg) => arg.value));
    if (dimension === null && !Number.isNaN(value)) return this.zero;
    if (value !== undefined) return this.constant(value, dimension ?? D.PURE, truth);
    return this.#intern({ op, args, dimension, truth });
  }

  #intern(term: Omit<Term, "id" | "depth">): Term {
    const key = `${term.op} ${term.value ?? term.name} ` +
      `${term.args.map((arg) => arg.id)} ${term.dimension} ${term.truth}`;
    let known = this.#known.get(key);
    if (known === undefined) {
      known = { ...term, id: this.#known.size, depth: 1 + Math.max(0, ...term.args.map((arg) => arg.depth)) };
      this.#known.set(key, known);
    }
    return known;
  }
}

/** The params, variables and other leaves that `terms` rest on. */
export function leavesOf(terms: Iterable<Term>): Term[] {
  const seen = new Set(terms);
  for (const term of seen) for (const arg of term.args) seen.add(arg);
  return [...seen].filter((term) => term.name !== undefined);
}
