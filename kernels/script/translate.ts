// Brings a script's terms into the IR.
import type { Term } from "../../dsl/mod.ts";
import type { Operation } from "../../runtime/program/operations.ts";
import { call, host, type Mask, type Real, real } from "../ir/expr.ts";
import { MAX_SCALED_POWER, Scaled } from "./scaled.ts";

/** The host variable that holds a param, the result of a reduction, or the variable of a `for`. */
export function variableOf(leaf: Term): string {
  return `${leaf.op}.${leaf.name}`;
}

/** Gives the coordinates, attributes, totals and draws that are in scope. */
export type Resolver = (leaf: Term) => Scaled;

export class Translator {
  readonly #known = new Map<Term, Scaled>();
  readonly #truths = new Map<Term, Mask>();

  constructor(readonly resolve: Resolver) {}

  value(term: Term): Scaled {
    if (!this.#known.has(term)) this.#known.set(term, this.#translate(term));
    return this.#known.get(term)!;
  }

  /** For a term that rests only on what the host knows. */
  host(term: Term): Real {
    return this.value(term).constant;
  }

  truth(term: Term): Mask {
    if (!this.#truths.has(term)) this.#truths.set(term, this.#condition(term));
    return this.#truths.get(term)!;
  }

  #condition(term: Term): Mask {
    const [a, b, c] = term.args;
    switch (term.op) {
      case "lt":
      case "le":
      case "eq": {
        const [left, right] = [this.value(a), this.value(b)];
        return left.isHost && right.isHost ? left.constant[term.op](right.constant) : left.sub(right).compare(term.op);
      }
      case "and":
      case "or":
        return this.truth(a)[term.op](this.truth(b));
      case "not":
        return this.truth(a).not();
      case "select":
        return this.truth(a).and(this.truth(b)).or(this.truth(a).not().and(this.truth(c)));
      default:
        return this.host(term).gt(0);
    }
  }

  #translate(term: Term): Scaled {
    if (term.op === "constant") return Scaled.of(term.value!);
    if (term.op === "param" || term.op === "result" || term.op === "point") return Scaled.of(host(variableOf(term)));
    if (term.name !== undefined) return this.resolve(term);
    if (term.truth) return Scaled.of(this.truth(term).select(1, 0));
    if (term.op === "select") {
      return this.#select(this.truth(term.args[0]), this.value(term.args[1]), this.value(term.args[2]));
    }
    const op = term.op as Operation;
    const args = term.args.map((arg) => this.value(arg));
    if (args.every((arg) => arg.isHost)) return Scaled.of(call(op, ...args.map((arg) => arg.constant)));
    const isPure = term.args[0].dimension?.every((power) => power === 0) ?? true;
    if (op === "floor" && term.args[0].op === "div") {
      const [dividend, divisor] = term.args[0].args.map((arg) => this.value(arg));
      if (divisor.isHost) return Scaled.of(dividend.floorOver(divisor.constant));
    }
    return operate(op, args, isPure);
  }

  #select(condition: Mask, a: Scaled, b: Scaled): Scaled {
    if (condition.isHost && a.isHost && b.isHost) return Scaled.of(condition.select(a.constant, b.constant));
    const unit = Scaled.commonScale([a, b]);
    return Scaled.of(condition.select(a.over(unit), b.over(unit)), unit);
  }
}

function operate(op: Operation, [a, b]: readonly Scaled[], isPure: boolean): Scaled {
  switch (op) {
    case "add":
    case "sub":
      return a[op](b);
    case "neg":
      return a.times(real(-1));
    case "mul":
    case "div": {
      if (b.isHost) return a.times(op === "mul" ? b.constant : b.constant.inverse());
      if (a.isHost && op === "mul") return b.times(a.constant);
      const [left, right] = [a.product(), b.product()];
      return Scaled.of(left.expr[op](right.expr), left.scale[op](right.scale));
    }
    case "abs": {
      const { expr, scale } = a.product();
      return Scaled.of(expr.abs(), scale.abs());
    }
    case "sqrt":
      return a.pow(real(0.5));
    case "pow": {
      const isModest = Math.abs(b.constant.value ?? Infinity) <= MAX_SCALED_POWER;
      return b.isHost && (isModest || !isPure) ? a.pow(b.constant) : Scaled.of(a.over(1).pow(b.over(1)));
    }
    case "log": {
      if (a.constant.value !== 0) return Scaled.of(a.over(1).log());
      const { expr, scale } = a.positiveProduct();
      return Scaled.of(expr.log()).add(Scaled.of(scale.log()));
    }
    case "min":
    case "max":
    case "atan2": {
      // A bound that is far out of reach must not set the scale.
      const unit = Scaled.commonScale(op === "atan2" ? [a, b] : [a, b].filter((side) => !side.isHost));
      return Scaled.of(call(op, a.over(unit), b.over(unit)), op === "atan2" ? 1 : unit);
    }
    case "sin":
    case "cos":
    case "tan":
      return Scaled.of(call(op, a.angle()));
    default:
      return Scaled.of(call(op, a.over(1)));
  }
}
