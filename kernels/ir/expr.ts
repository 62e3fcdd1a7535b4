// The typed expressions that physics is written in. They know nothing of lane width or precision.
import { type Operation, OPERATIONS } from "../../runtime/program/operations.ts";
import { countExpression } from "./budget.ts";

export type Type = "real" | "int" | "mask";

/** Operations that only kernels have. Integers are 32 bits wide and wrap round. */
export const KERNEL_OPERATIONS = {
  iadd: (a, b) => (a + b) | 0,
  isub: (a, b) => (a - b) | 0,
  imul: Math.imul,
  /** Of a number that is 0 or more by one that is 1 or more, rounded down. */
  idiv: (a, b) => (a / b) | 0,
  imin: Math.min,
  imax: Math.max,
  iand: (a, b) => a & b,
  ior: (a, b) => a | b,
  ixor: (a, b) => a ^ b,
  /** Shifts are by a constant. */
  shl: (a, b) => a << b,
  shr: (a, b) => (a >>> b) | 0,
  ilt: (a, b) => +(a < b),
  ieq: (a, b) => +(a === b),
  toReal: (a) => a,
  /** Towards zero. The result is some integer, but no particular one, for a value out of range. */
  toInt: (a) => Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, a)) | 0,
  /** The low 32 bits of a whole number that the host knows. */
  wrap: (a) => a | 0,
  /** 2^a, and the parts of a positive normal number m 2^e with 1 ≤ m < 2. */
  twoTo: (a) => 2 ** a,
  exponent: (a) => binaryExponent(a),
  mantissa: (a) => a / 2 ** binaryExponent(a),
} as const satisfies Record<string, (a: number, b: number) => number>;

function binaryExponent(x: number): number {
  const guess = Math.floor(Math.log2(x));
  return Number.isFinite(guess) ? guess - +(2 ** guess > x) : 0;
}

/**
 * A `host` value is known to the host in f64. An `input` differs from lane to lane, and the target says where it
 * comes from. A `local` is carried by a loop. A `limit` depends on the precision. Lowering turns what the host can
 * work out into a `uniform`.
 */
export type Leaf = "constant" | "host" | "input" | "local" | "limit" | "uniform";
export type Op = Leaf | Operation | keyof typeof KERNEL_OPERATIONS | "lookup";

export interface Table {
  readonly name: string;
  readonly values: Float64Array;
}

export interface Details {
  readonly value?: number;
  readonly name?: string;
  readonly table?: Table;
}

export abstract class Expr {
  abstract readonly type: Type;
  /** The same in every lane, and known to the host. */
  readonly isHost: boolean;
  /** What to call it in generated code. */
  label?: string;

  constructor(readonly op: Op, readonly args: readonly Expr[], readonly details: Details = {}) {
    countExpression();
    const hostCanApply = op in OPERATIONS || op === "wrap";
    this.isHost = op === "constant" || op === "host" ||
      (hostCanApply && args.every((arg) => arg.isHost && arg.type !== "int"));
  }

  /** Its value, if it is a constant. */
  get value(): number | undefined {
    return this.op === "constant" ? this.details.value : undefined;
  }

  named(label: string): this {
    this.label ??= label;
    return this;
  }
}

export type RealLike = Real | number;
export type IntLike = Int | number;

export class Real extends Expr {
  readonly type = "real";

  add(other: RealLike): Real {
    return call("add", this, other);
  }
  sub(other: RealLike): Real {
    return call("sub", this, other);
  }
  mul(other: RealLike): Real {
    return call("mul", this, other);
  }
  div(other: RealLike): Real {
    return call("div", this, other);
  }
  min(other: RealLike): Real {
    return call("min", this, other);
  }
  max(other: RealLike): Real {
    return call("max", this, other);
  }
  pow(exponent: RealLike): Real {
    return call("pow", this, exponent);
  }
  neg(): Real {
    return call("neg", this);
  }
  abs(): Real {
    return call("abs", this);
  }
  sqrt(): Real {
    return call("sqrt", this);
  }
  floor(): Real {
    return call("floor", this);
  }
  nearest(): Real {
    return call("nearest", this);
  }
  exp(): Real {
    return call("exp", this);
  }
  log(): Real {
    return call("log", this);
  }
  square(): Real {
    return this.mul(this);
  }
  inverse(): Real {
    return call("div", 1, this);
  }
  lt(other: RealLike): Mask {
    return apply("lt", this, real(other)) as Mask;
  }
  le(other: RealLike): Mask {
    return apply("le", this, real(other)) as Mask;
  }
  gt(other: RealLike): Mask {
    return real(other).lt(this);
  }
  ge(other: RealLike): Mask {
    return real(other).le(this);
  }
  eq(other: RealLike): Mask {
    return apply("eq", this, real(other)) as Mask;
  }
  isFinite(): Mask {
    return apply("finite", this) as Mask;
  }
  /** For a whole number. The host's are exact even where the kernels' precision could not hold them. */
  toInt(): Int {
    return apply(this.isHost ? "wrap" : "toInt", this) as Int;
  }
}

export class Int extends Expr {
  readonly type = "int";

  add(other: IntLike): Int {
    return this.#with("iadd", other);
  }
  sub(other: IntLike): Int {
    return this.#with("isub", other);
  }
  mul(other: IntLike): Int {
    return this.#with("imul", other);
  }
  /** It must be 0 or more, and `other` 1 or more. So for `mod`. */
  div(other: IntLike): Int {
    return this.#with("idiv", other);
  }
  mod(other: IntLike): Int {
    return this.sub(this.div(other).mul(other));
  }
  min(other: IntLike): Int {
    return this.#with("imin", other);
  }
  max(other: IntLike): Int {
    return this.#with("imax", other);
  }
  and(other: IntLike): Int {
    return this.#with("iand", other);
  }
  or(other: IntLike): Int {
    return this.#with("ior", other);
  }
  xor(other: IntLike): Int {
    return this.#with("ixor", other);
  }
  shl(bits: number): Int {
    return this.#with("shl", bits);
  }
  /** Fills with zeros. */
  shr(bits: number): Int {
    return this.#with("shr", bits);
  }
  lt(other: IntLike): Mask {
    return apply("ilt", this, int(other)) as Mask;
  }
  eq(other: IntLike): Mask {
    return apply("ieq", this, int(other)) as Mask;
  }
  toReal(): Real {
    return apply("toReal", this) as Real;
  }

  #with(op: Op, other: IntLike): Int {
    return apply(op, this, int(other)) as Int;
  }
}

export class Mask extends Expr {
  readonly type = "mask";

  and(other: Mask): Mask {
    return apply("and", this, other) as Mask;
  }
  or(other: Mask): Mask {
    return apply("or", this, other) as Mask;
  }
  not(): Mask {
    return apply("not", this) as Mask;
  }
  select(ifTrue: RealLike, ifFalse: RealLike): Real {
    return apply("select", this, real(ifTrue), real(ifFalse)) as Real;
  }
  selectInt(ifTrue: IntLike, ifFalse: IntLike): Int {
    return apply("select", this, int(ifTrue), int(ifFalse)) as Int;
  }
}

export function node(type: Type, op: Op, args: readonly Expr[], details?: Details): Expr {
  return new { real: Real, int: Int, mask: Mask }[type](op, args, details);
}

export function real(value: RealLike): Real {
  return typeof value === "number" ? new Real("constant", [], { value }) : value;
}

export function int(value: IntLike): Int {
  return typeof value === "number" ? new Int("constant", [], { value: value | 0 }) : value;
}

export function mask(value: boolean): Mask {
  return new Mask("constant", [], { value: +value });
}

export function host(name: string): Real {
  return new Real("host", [], { name });
}

export function input(name: string): Real {
  return new Real("input", [], { name });
}

export function intInput(name: string): Int {
  return new Int("input", [], { name });
}

/** The smallest size whose square is still a normal number, and the spacing of numbers near 1. */
export const TINY: Real = new Real("limit", [], { name: "tiny" });
export const EPSILON: Real = new Real("limit", [], { name: "epsilon" });

/** An entry of a table. The caller keeps the index within it. */
export function lookup(table: Table, index: Int): Real {
  return new Real("lookup", [index], { table });
}

/** A function of real numbers. */
export function call(op: Operation, ...args: RealLike[]): Real {
  return apply(op, ...args.map(real)) as Real;
}

/** What `op` does to numbers. */
export function meaningOf(op: Op): (...args: number[]) => number {
  return OPERATIONS[op as Operation] ?? KERNEL_OPERATIONS[op as keyof typeof KERNEL_OPERATIONS];
}

const MASK_RESULTS = new Set<Op>(["lt", "le", "eq", "finite", "and", "or", "not", "ilt", "ieq"]);
const REAL_RESULTS = new Set<Op>(["toReal", "twoTo", "mantissa"]);

/** Builds an operation, folding constants and dropping what changes nothing. */
export function apply(op: Op, ...args: Expr[]): Expr {
  const isInt = op in KERNEL_OPERATIONS && !REAL_RESULTS.has(op);
  const type = op === "select" ? args[1].type : MASK_RESULTS.has(op) ? "mask" : isInt ? "int" : "real";
  if (args.every((arg) => arg.value !== undefined)) {
    return node(type, "constant", [], { value: meaningOf(op)(...args.map((arg) => arg.value!)) });
  }
  return simplify(op, args) ?? node(type, op, args);
}

// 0 x is 0 even where x is not finite: that is what lets an absent field or axis cost nothing.
function simplify(op: Op, [a, b, c]: Expr[]): Expr | undefined {
  switch (op) {
    case "add":
    case "iadd":
    case "ior":
    case "ixor":
      return a.value === 0 ? b : b.value === 0 ? a : b.op === "neg" ? apply("sub", a, b.args[0]) : undefined;
    case "sub":
      return b.value === 0
        ? a
        : a.value === 0
        ? apply("neg", b)
        : b.op === "neg"
        ? apply("add", a, b.args[0])
        : undefined;
    case "isub":
    case "shl":
    case "shr":
      return b.value === 0 ? a : undefined;
    case "mul":
    case "imul":
      if (a.value === 0 || b.value === 1) return a;
      if (b.value === 0 || a.value === 1) return b;
      if (op === "imul") return undefined;
      return a.value === -1 ? apply("neg", b) : b.value === -1 ? apply("neg", a) : undefined;
    case "idiv":
      return a.value === 0 || b.value === 1 ? a : undefined;
    case "div":
      if (a.value === 0 || b.value === 1) return a;
      return b.isHost && !a.isHost ? apply("mul", a, apply("div", real(1), b)) : undefined;
    case "neg":
    case "not":
      return a.op === op ? a.args[0] : undefined;
    case "and":
      return a.value === 0 || b.value === 1 ? a : b.value === 0 || a.value === 1 ? b : undefined;
    case "or":
      return a.value === 1 || b.value === 0 ? a : b.value === 1 || a.value === 0 ? b : undefined;
    case "select":
      return a.value === 1 || b === c || (b.value !== undefined && b.value === c.value)
        ? b
        : a.value === 0
        ? c
        : undefined;
    case "pow":
      return b.value === undefined || a.isHost ? undefined : smallPower(a as Real, b.value);
  }
}

/** Whole and half powers are products: exact in sign, and far cheaper than a logarithm. */
function smallPower(base: Real, exponent: number): Real | undefined {
  if (!Number.isInteger(2 * exponent) || Math.abs(exponent) > 64) return undefined;
  if (exponent < 0) return smallPower(base, -exponent)!.inverse();
  if (exponent < 1) return exponent === 0 ? real(1) : base.sqrt();
  if (exponent % 2 === 0) return smallPower(base, exponent / 2)!.square();
  return smallPower(base, exponent - 1)!.mul(base);
}

/** Every expression that `roots` are built from, themselves included. */
export function reachable(roots: Iterable<Expr>): Set<Expr> {
  const seen = new Set(roots);
  for (const expr of seen) for (const arg of expr.args) seen.add(arg);
  return seen;
}

/** Σ coefficients[k] x^k. */
export function polynomial(x: Real, coefficients: readonly number[]): Real {
  return coefficients.reduceRight((sum, coefficient) => sum.mul(x).add(coefficient), real(0));
}

export function sum(terms: readonly Real[]): Real {
  return terms.reduce((total, term) => total.add(term), real(0));
}
