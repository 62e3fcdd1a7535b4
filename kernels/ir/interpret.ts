// Evaluates the IR for one lane in f64. It is the plain reference that the emitters are tested against.
import { type Expr, meaningOf } from "./expr.ts";
import { LIMITS } from "./lower.ts";
import type { Routine } from "./routine.ts";

/** The values of inputs and host variables, by name. */
export type Bindings = Readonly<Record<string, number>>;

export interface Outcome {
  readonly stored: Record<string, number>;
  readonly emitted: { readonly channel: string; readonly values: Record<string, number> }[];
}

class Lane {
  readonly outcome: Outcome = { stored: {}, emitted: [] };
  readonly #locals = new Map<Expr, number>();
  readonly #known = new Map<Expr, number>();

  constructor(readonly bindings: Bindings) {}

  evaluate(expr: Expr): number {
    if (!this.#known.has(expr)) this.#known.set(expr, this.#compute(expr));
    return this.#known.get(expr)!;
  }

  run(routine: Routine): void {
    for (const statement of routine) {
      if (statement.kind === "store") this.outcome.stored[statement.name] = this.evaluate(statement.value);
      else if (statement.kind === "emit") {
        const values = Object.entries(statement.values).map(([name, value]) => [name, this.evaluate(value)]);
        this.outcome.emitted.push({ channel: statement.channel, values: Object.fromEntries(values) });
      } else if (statement.kind !== "block") throw new Error(`One lane alone cannot ${statement.kind}`);
      else {
        const { enter, again, carried, body } = statement;
        let values = carried.map(({ initial }) => this.evaluate(initial));
        for (let isActive = this.evaluate(enter); isActive; isActive = again ? this.evaluate(again) : 0) {
          carried.forEach(({ inside }, k) => this.#locals.set(inside, values[k]));
          this.#known.clear();
          this.run(body);
          values = carried.map(({ next }) => this.evaluate(next));
        }
        carried.forEach(({ after }, k) => this.#locals.set(after, values[k]));
      }
    }
  }

  #compute(expr: Expr): number {
    const { name, value, table } = expr.details;
    switch (expr.op) {
      case "constant":
        return value!;
      case "limit":
        return LIMITS.f64[name!];
      case "local":
        return this.#locals.get(expr)!;
      case "lookup":
        return table!.values[this.evaluate(expr.args[0])];
      case "uniform":
        return this.evaluate(expr.args[0]);
      case "host":
      case "input":
        if (name! in this.bindings) return this.bindings[name!];
        throw new Error(`No value is bound to ${name}`);
      default:
        return meaningOf(expr.op)(...expr.args.map((arg) => this.evaluate(arg)));
    }
  }
}

export function evaluate(expr: Expr, bindings: Bindings = {}): number {
  return new Lane(bindings).evaluate(expr);
}

export function interpret(routine: Routine, bindings: Bindings = {}): Outcome {
  const lane = new Lane(bindings);
  lane.run(routine);
  return lane.outcome;
}
