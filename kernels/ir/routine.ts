// A routine is what one lane does: it reads inputs, may branch and loop, stores results and emits records.
import { type Expr, type Int, int, type Mask, mask, node, reachable } from "./expr.ts";
import { Vec3 } from "./vec3.ts";

/** A value that a branch or loop changes. `inside` reads it in the body, and `after` once the body is done. */
export interface Carried {
  readonly initial: Expr;
  readonly inside: Expr;
  readonly next: Expr;
  readonly after: Expr;
}

export type Values = Readonly<Record<string, Expr>>;

export type Statement =
  | { readonly kind: "store"; readonly name: string; readonly value: Expr }
  /** Hands a record to the target, from each lane that gets here: a newborn particle, a tally, a fault. */
  | { readonly kind: "emit"; readonly channel: string; readonly values: Values }
  /** Runs `body` in the lanes where `enter` holds, and again for as long as `again` does. */
  | {
    readonly kind: "block";
    readonly enter: Expr;
    readonly again?: Expr;
    readonly carried: readonly Carried[];
    readonly body: readonly Statement[];
  };

export type Routine = readonly Statement[];

type State = Readonly<Record<string, Expr | Vec3>>;

function flatten(state: State): [string, Expr][] {
  return Object.entries(state).flatMap(([name, value]) =>
    Object.entries(value instanceof Vec3 ? value.entries(name) : { [name]: value })
  );
}

function rebuild<S extends State>(like: S, parts: readonly Expr[]): S {
  const rest = [...parts];
  const take = (value: Expr | Vec3): Expr | Vec3 =>
    value instanceof Vec3 ? value.map(() => rest.shift() as never) : rest.shift()!;
  return Object.fromEntries(Object.entries(like).map(([name, value]) => [name, take(value)])) as S;
}

export class Builder {
  #statements: Statement[] = [];
  #depth = 0;

  static build(write: (builder: Builder) => void): Routine {
    const builder = new Builder();
    write(builder);
    return builder.#statements;
  }

  /** Stores results by name. An input of the same name goes on reading the old value. */
  store(values: Values): void {
    if (this.#depth > 0) throw new Error("A store cannot be conditional; carry the value out of the block");
    for (const [name, value] of Object.entries(values)) {
      if (value.op !== "input" || value.details.name !== name) this.#statements.push({ kind: "store", name, value });
    }
  }

  emit(channel: string, values: Values = {}, condition: Mask = mask(true)): void {
    this.when(condition, {}, () => (this.#statements.push({ kind: "emit", channel, values }), {}));
  }

  /** What `body` returns where `condition` holds, and `otherwise` elsewhere. The body is skipped if no lane needs it. */
  when<S extends State>(condition: Mask, otherwise: S, body: () => S): S {
    if (condition.value !== undefined) return condition.value ? body() : otherwise;
    return this.#block(condition, otherwise, () => [body()]);
  }

  /**
   * Where `enter` holds, runs `body` until it says to stop, but `limit` times at most.
   *
   * @returns The last state, and the lanes that the limit cut short.
   */
  repeat<S extends State>(enter: Mask, limit: number, initial: S, body: (state: S, turn: Int) => [S, Mask]): [S, Mask] {
    const final = this.#block(enter, { ...initial, turn: int(0), unfinished: mask(false) }, (state) => {
      const [next, unfinished] = body(state, state.turn);
      const turn = state.turn.add(1);
      return [{ ...next, turn, unfinished }, unfinished.and(turn.lt(limit))];
    });
    return [final, final.unfinished];
  }

  #block<S extends State>(enter: Mask, initial: S, write: (state: S) => [S, Mask?]): S {
    const before = flatten(initial);
    const locals = (): Expr[] => before.map(([name, value]) => node(value.type, "local", []).named(name));
    const [inside, after] = [locals(), locals()];
    const outer = this.#statements;
    const body = this.#statements = [];
    this.#depth++;
    const [next, again] = write(rebuild(initial, inside));
    this.#depth--;
    this.#statements = outer;
    const nextByName = new Map(flatten(next));
    const carried = before.map(([name, value], k) => ({
      initial: value,
      inside: inside[k],
      next: nextByName.get(name)!,
      after: after[k],
    }));
    outer.push({ kind: "block", enter, again, carried, body });
    return rebuild(initial, after);
  }
}

/** The expressions that the statements of `routine` use directly. */
export function rootsOf(routine: Routine): Expr[] {
  return routine.flatMap((statement) => {
    if (statement.kind === "store") return [statement.value];
    if (statement.kind === "emit") return Object.values(statement.values);
    const { enter, again, carried, body } = statement;
    return [
      enter,
      ...again ? [again] : [],
      ...carried.flatMap(({ initial, next }) => [initial, next]),
      ...rootsOf(body),
    ];
  });
}

/** The inputs that `routine` reads, by name. */
export function inputsOf(routine: Routine): Map<string, Expr> {
  const inputs = [...reachable(rootsOf(routine))].filter((expr) => expr.op === "input");
  return new Map(inputs.map((expr) => [expr.details.name!, expr]));
}

/**
 * Routines that run one after another, cut down to what is needed for the names in `wanted`. They must emit nothing,
 * and `wanted` gains the inputs of what is kept.
 */
export function keepNeeded(routines: readonly Routine[], wanted: Set<string>): Routine[] {
  const trimmed = routines.toReversed().map((routine) => {
    const kept: Statement[] = [];
    for (const statement of routine.toReversed()) {
      if (statement.kind === "store" && wanted.has(statement.name)) kept.unshift(statement);
      if (statement.kind !== "block") continue;
      const used = reachable(rootsOf(kept));
      if (statement.carried.some(({ after }) => used.has(after))) kept.unshift(statement);
    }
    for (const name of inputsOf(kept).keys()) wanted.add(name);
    return kept;
  });
  return trimmed.reverse().filter((routine) => routine.length > 0);
}

/** Whether any of `routines` reads an input whose name starts with `prefix`. */
export function readsAny(routines: readonly Routine[], prefix: string): boolean {
  return routines.some((routine) => [...inputsOf(routine).keys()].some((name) => name.startsWith(prefix)));
}
