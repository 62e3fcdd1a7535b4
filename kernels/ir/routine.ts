// A routine is what one lane does: it reads inputs, may branch and loop, stores results and emits records.
import {
  type Expr,
  type Int,
  int,
  intInput,
  type IntLike,
  type Mask,
  mask,
  node,
  reachable,
  type Real,
} from "./expr.ts";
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
  | { readonly kind: "settle"; readonly value: Expr }
  /** Hands a record to the target, from each lane that gets here: a newborn particle, a tally, a fault. */
  | { readonly kind: "emit"; readonly channel: string; readonly values: Values }
  /** Runs `body` in the lanes where `enter` holds, and again for as long as `again` does. */
  | {
    readonly kind: "block";
    readonly enter: Expr;
    readonly again?: Expr;
    readonly carried: readonly Carried[];
    readonly body: readonly Statement[];
  }
  | ArrayStatement;

/** The `heap` is one row of words that all items share. An item's `own` words last until its routine ends. */
export type Space = "heap" | "own";

/** What only the kernels of the array machine may do. See kernels/arrays/kernels.ts. */
export type ArrayStatement =
  | { readonly kind: "load"; readonly space: Space; readonly address: Expr; readonly into: Expr }
  | { readonly kind: "save"; readonly space: Space; readonly address: Expr; readonly value: Expr }
  | { readonly kind: "call"; readonly procedure: Procedure; readonly args: readonly Expr[] }
  | {
    readonly kind: "loop";
    readonly count: Expr;
    readonly counter: Expr;
    readonly carried: readonly Carried[];
    readonly body: readonly Statement[];
  };

/** A routine that is printed once, however often it is called. It sees no value of the host, only its arguments. */
export class Procedure {
  readonly routine: Routine;

  /** @param parameters Integers that are the same in all lanes. The routine reads them as `argument.NAME`. */
  constructor(
    readonly name: string,
    readonly parameters: readonly string[],
    write: (builder: Builder, args: Readonly<Record<string, Int>>) => void,
  ) {
    const args = Object.fromEntries(parameters.map((name) => [name, intInput(`argument.${name}`)]));
    this.routine = Builder.build((builder) => write(builder, args));
  }
}

export type Routine = readonly Statement[];

export type State = Readonly<Record<string, Expr | Vec3>>;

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
    return builder.routine;
  }

  get routine(): Routine {
    return this.#statements;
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

  /** Reads a word now: a later `save` does not change the result. */
  load(address: IntLike, space: Space = "heap"): Real {
    return this.#load("real", address, space) as Real;
  }

  loadInt(address: IntLike, space: Space = "heap"): Int {
    return this.#load("int", address, space) as Int;
  }

  save(address: IntLike, value: Real | Int, space: Space = "heap"): void {
    this.#statements.push({ kind: "save", space, address: int(address), value });
  }

  /** Works `value` out now, not where it is first used, so that the words which it rests on need not wait in registers. */
  settle<Value extends Real | Int>(value: Value): Value {
    if (!value.isHost) this.#statements.push({ kind: "settle", value });
    return value;
  }

  append(routine: Routine): void {
    this.#statements.push(...routine);
  }

  /** Runs `body` `count` times, which must be the same in all lanes. Cheaper than `repeat`, and its counter can address memory fast. */
  loop<S extends State>(count: IntLike, initial: S, body: (state: S, counter: Int) => S): S {
    const counter = node("int", "local", []).named("k") as Int;
    const [after, { carried, body: statements }] = this.#nest(initial, (state) => [body(state, counter)]);
    this.#statements.push({ kind: "loop", count: int(count), counter, carried, body: statements });
    return after;
  }

  /** A loop that carries nothing. */
  times(count: IntLike, body: (counter: Int) => void): void {
    this.loop(count, {}, (_, counter) => (body(counter), {}));
  }

  call(procedure: Procedure, args: Readonly<Record<string, IntLike>>): void {
    this.#statements.push({ kind: "call", procedure, args: procedure.parameters.map((name) => int(args[name])) });
  }

  #load(type: "real" | "int", address: IntLike, space: Space): Expr {
    const into = node(type, "local", []);
    this.#statements.push({ kind: "load", space, address: int(address), into });
    return into;
  }

  #block<S extends State>(enter: Mask, initial: S, write: (state: S) => [S, Mask?]): S {
    const [after, parts] = this.#nest(initial, write);
    this.#statements.push({ kind: "block", enter, ...parts });
    return after;
  }

  #nest<S extends State>(
    initial: S,
    write: (state: S) => [S, Mask?],
  ): [S, { again?: Mask; carried: Carried[]; body: Statement[] }] {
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
    return [rebuild(initial, after), { again, carried, body }];
  }
}

/** The expressions that the statements of `routine` use directly. */
export function rootsOf(routine: Routine): Expr[] {
  return routine.flatMap((statement) => {
    if (statement.kind === "store" || statement.kind === "settle") return [statement.value];
    if (statement.kind === "emit") return Object.values(statement.values);
    if (statement.kind === "load") return [statement.address];
    if (statement.kind === "save") return [statement.address, statement.value];
    if (statement.kind === "call") return statement.args;
    const { carried, body } = statement;
    return [
      ...statement.kind === "loop"
        ? [statement.count]
        : statement.again
        ? [statement.enter, statement.again]
        : [statement.enter],
      ...carried.flatMap(({ initial, next }) => [initial, next]),
      ...rootsOf(body),
    ];
  });
}

/** Every statement of `routine`, those within blocks and loops included. */
export function statementsOf(routine: Routine): Statement[] {
  return routine.flatMap((statement) => [statement, ..."body" in statement ? statementsOf(statement.body) : []]);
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
