// Prepares a routine for an emitter:
// - what the host can work out in f64 becomes a uniform;
// - elementary functions are expanded for the precision;
// - equal sub-expressions become one.
import type { Precision } from "../../runtime/program/program.ts";
import { expandElementary } from "./elementary.ts";
import { apply, type Expr, node, type Real, real } from "./expr.ts";
import type { Routine, Statement } from "./routine.ts";

export const LIMITS: Readonly<Record<Precision, Readonly<Record<string, number>>>> = {
  f32: { tiny: 2 ** -60, epsilon: 2 ** -23 },
  f64: { tiny: 2 ** -500, epsilon: 2 ** -52 },
};

const COMMUTATIVE = new Set(["add", "mul", "iadd", "imul", "iand", "ior", "ixor", "and", "or", "eq", "ieq"]);

/** Gives equal expressions one number, and keeps the first that it sees of each. */
class Numbering {
  readonly #byKey = new Map<string, Expr>();
  readonly #numbers = new Map<Expr, number>();

  numberOf(expr: Expr): number {
    if (!this.#numbers.has(expr)) this.canonical(expr);
    return this.#numbers.get(expr)!;
  }

  canonical(expr: Expr): Expr {
    const args = expr.args.map((arg) => this.numberOf(arg));
    if (COMMUTATIVE.has(expr.op)) args.sort((a, b) => a - b);
    const { value, name, table } = expr.details;
    const identity = expr.op === "local"
      ? this.#numbers.get(expr) ?? this.#byKey.size
      : `${value} ${name ?? table?.name}`;
    const key = `${expr.op} ${expr.type} ${identity} ${args}`;
    if (!this.#byKey.has(key)) {
      this.#numbers.set(expr, this.#byKey.size);
      this.#byKey.set(key, expr);
    }
    const first = this.#byKey.get(key)!;
    this.#numbers.set(expr, this.#numbers.get(first)!);
    return first;
  }
}

class Lowering {
  readonly #numbering = new Numbering();
  readonly #done = new Map<Expr, Expr>();

  constructor(readonly precision: Precision, replacements: ReadonlyMap<Expr, Expr>) {
    for (const [expr, replacement] of replacements) this.#done.set(expr, this.expression(replacement));
  }

  expression(expr: Expr): Expr {
    let lowered = this.#done.get(expr);
    if (lowered === undefined) {
      lowered = this.#numbering.canonical(this.#rewrite(expr));
      if (expr.label) lowered.label ??= expr.label;
      this.#done.set(expr, lowered).set(lowered, lowered);
    }
    return lowered;
  }

  statement(statement: Statement): Statement {
    const lower = (expr: Expr): Expr => this.expression(expr);
    if (statement.kind === "store" || statement.kind === "settle") {
      return { ...statement, value: lower(statement.value) };
    }
    if (statement.kind === "emit") {
      return {
        ...statement,
        values: Object.fromEntries(Object.entries(statement.values).map(([name, value]) => [name, lower(value)])),
      };
    }
    if (statement.kind === "load") return { ...statement, address: lower(statement.address) };
    if (statement.kind === "save") {
      return { ...statement, address: lower(statement.address), value: lower(statement.value) };
    }
    if (statement.kind === "call") return { ...statement, args: statement.args.map(lower) };
    return {
      ...statement.kind === "loop"
        ? { ...statement, count: lower(statement.count) }
        : { ...statement, enter: lower(statement.enter), again: statement.again && lower(statement.again) },
      carried: statement.carried.map((entry) => ({ ...entry, initial: lower(entry.initial), next: lower(entry.next) })),
      body: statement.body.map((inner) => this.statement(inner)),
    };
  }

  #rewrite(expr: Expr): Expr {
    if (expr.op === "limit") return real(LIMITS[this.precision][expr.details.name!]);
    if (expr.op === "constant" || expr.op === "input" || expr.op === "local" || expr.op === "uniform") return expr;
    if (expr.isHost && expr.type === "mask") return this.expression((node("real", "uniform", [expr]) as Real).gt(0));
    if (expr.isHost) return node(expr.type, "uniform", [expr]);
    const expanded = expandElementary(expr.op, expr.args as Real[], this.precision);
    if (expanded) return this.expression(expanded);
    const args = expr.args.map((arg) => this.expression(arg));
    if (args.every((arg, k) => arg === expr.args[k])) return expr;
    if (expr.op === "lookup") return node("real", "lookup", args, expr.details);
    const rebuilt = apply(expr.op, ...args);
    // Simplifying can make new operations, which must be numbered like all others.
    return rebuilt.args.every((arg) => this.#done.get(arg) === arg) ? rebuilt : this.expression(rebuilt);
  }
}

/**
 * In the result, a `uniform` has one argument: the host's expression for it.
 *
 * @param replacements What to put in the place of some expressions.
 */
export function lower(
  routine: Routine,
  precision: Precision,
  replacements: ReadonlyMap<Expr, Expr> = new Map(),
): Routine {
  const lowering = new Lowering(precision, replacements);
  return routine.map((statement) => lowering.statement(statement));
}
