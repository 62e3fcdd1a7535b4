// Prints a kernel or a procedure of the array machine, for one vector of items.
import { HEAP_MARGIN } from "../../../../runtime/program/array_abi.ts";
import type { Notice } from "../../../../runtime/program/program.ts";
import { UNIFORM_BYTES } from "../../../../runtime/program/wasm_abi.ts";
import type { Expr } from "../../../ir/expr.ts";
import type { ArrayStatement, Routine, Space } from "../../../ir/routine.ts";
import { type LaunchBlock, slotOf } from "../../launches.ts";
import { braces, type Loop } from "../../printer.ts";
import { type Emitter, type Ports, VectorPrinter } from "../emitter.ts";
import { Addresses, type Affine, strideBytes } from "./addresses.ts";

const ALL = "i32x4.splat(-1)";
const VECTOR_BYTES = 16;

function scalarName(input: string): string {
  return input.replace(".", "_");
}

function portsOf(notices: readonly Notice[]): Ports {
  return {
    live: ALL,
    read: (name) =>
      name === "lane" ? "i32x4.add(i32x4.splat(lane), laneNumbers())" : `i32x4.splat(${scalarName(name)})`,
    write(name) {
      throw new Error(`A kernel of the array machine cannot store \`${name}\` by name`);
    },
    emit(channel, values, active) {
      const index = Number(channel.slice("notice.".length));
      const figures = Object.values(values);
      return [
        ...figures.map((figure, k) => `v128.store(scratch, ${figure}, ${VECTOR_BYTES * k});`),
        `notice(${index}, ${notices[index].effect !== "warn"}, ${figures.length}, laneBits(${active}));`,
      ];
    },
  };
}

export class ArrayPrinter extends VectorPrinter {
  /** Reads the launch's uniforms, once for all items. */
  readonly prologue: Set<string> = new Set();
  readonly #addresses: Addresses = new Addresses({
    leaf: (expr) => expr.op === "input" ? scalarName(expr.details.name!) : this.#uniform(expr, "whole", "load<i32>"),
    vector: (expr) => this.value(expr),
    declare: (text) => this.declare("at", "int", text),
  });

  /** @param launch None in a procedure. */
  constructor(emitter: Emitter, notices: readonly Notice[], readonly launch?: LaunchBlock) {
    super(emitter, portsOf(notices));
  }

  protected override spell(expr: Expr, args: readonly string[]): string {
    if (expr.op !== "uniform") return super.spell(expr, args);
    return this.#uniform(expr, "given", `v128.load${expr.type === "int" ? 32 : 8 * this.emitter.lanes.bytes}_splat`);
  }

  protected override scope(write: () => void): string[] {
    return this.#addresses.scope(() => super.scope(write));
  }

  /** An integer that can be an address is settled as one. */
  protected override statements(routine: Routine): void {
    for (const statement of routine) {
      const isInt = statement.kind === "settle" && statement.value.type === "int";
      if (!isInt || !this.#form("heap", statement.value)) super.statements([statement]);
    }
  }

  protected override array(statement: ArrayStatement, variables: readonly string[]): void {
    if (statement.kind === "loop") this.#loop(statement, variables);
    else if (statement.kind === "load") this.#load(statement);
    else if (statement.kind === "save") this.#save(statement);
    else {
      if (this.active !== ALL) throw new Error("A call cannot be conditional; loop over it 0 times or once");
      const args = ["lane", "row", "own", ...statement.args.map((arg) => this.#addresses.scalar(arg))];
      this.line(`procedure_${statement.procedure.name}(${args.join(", ")});`);
    }
  }

  #uniform(expr: Expr, label: string, load: string): string {
    const slot = slotOf(this.launch, expr.args[0]);
    this.prologue.add(`const ${label}${slot} = ${load}(varying, ${slot * UNIFORM_BYTES});`);
    return `${label}${slot}`;
  }

  #loop(loop: Loop, variables: readonly string[]): void {
    const count = this.#addresses.scalar(loop.count);
    const counter = this.declare("k", "int", "0", true);
    const body = this.scope(() => {
      this.#addresses.bind(loop.counter, counter);
      this.bind(loop.counter, `i32x4.splat(${counter})`);
      const { next } = this.body(loop, variables);
      this.line(...variables.map((name, k) => `${name} = ${next[k]};`));
    });
    this.line(...braces(`for (; ${counter} < ${count}; ${counter}++)`, body));
  }

  #load({ space, address, into }: ArrayStatement & { kind: "load" }): void {
    if (!this.isUsed(into)) return;
    const form = this.#form(space, address);
    const isShared = space === "heap" && form?.stride === 0;
    if (isShared && into.type === "int") {
      const name = this.declare("n", "int", `load<i32>(${this.#place(space, form).join(", ")})`);
      this.#addresses.bind(into, name);
      return this.bind(into, `i32x4.splat(${name})`);
    }
    if (isShared) this.#addresses.shared.add(into);
    const { bytes } = this.emitter.lanes;
    const [pointer, offset] = form ? this.#place(space, form) : this.#scattered(space, address);
    const text = form === undefined
      ? `lookup(${pointer}, ${offset})`
      : space === "own" || form.stride === 1
      ? `v128.load(${pointer}, ${offset})`
      : isShared
      ? `v128.load${8 * bytes}_splat(${pointer}, ${offset})`
      : `loadAcross(${pointer} + ${offset}, <usize>(${strideBytes(form, bytes)}))`;
    this.bind(into, this.declare(into.label ?? "word", into.type, text));
  }

  #save({ space, address, value }: ArrayStatement & { kind: "save" }): void {
    const text = this.value(value);
    const form = this.active === ALL ? this.#form(space, address) : undefined;
    if (form === undefined) {
      return this.line(`scatter(${this.#scattered(space, address).join(", ")}, ${text}, laneBits(${this.active}));`);
    }
    const [pointer, offset] = this.#place(space, form);
    this.line(
      space === "own" || form.stride === 1
        ? `v128.store(${pointer}, ${text}, ${offset});`
        : `saveAcross(${pointer} + ${offset}, <usize>(${strideBytes(form, this.emitter.lanes.bytes)}), ${text});`,
    );
  }

  #form(space: Space, address: Expr): Affine | undefined {
    if (space === "heap") return this.#addresses.affine(address, this.emitter.lanes.bytes);
    return this.#addresses.isShared(address) ? this.#addresses.affine(address, VECTOR_BYTES) : undefined;
  }

  /** A pointer, and an offset that the instruction holds. The margin keeps the pointer from falling below 0. */
  #place(space: Space, { base = "0", constant }: Affine): [string, string] {
    const bytes = constant * (space === "own" ? VECTOR_BYTES : this.emitter.lanes.bytes);
    const held = bytes >= 0 && bytes <= 4 * HEAP_MARGIN ? bytes : 0;
    const pointer = `<usize>(${base}${held === bytes ? "" : ` + ${bytes | 0}`})`;
    return space === "own" ? [`own + ${pointer}`, String(held)] : [pointer, `HEAP + ${held}`];
  }

  /** Where the words start, and each lane's index among them. A lane that is not at work gets one that cannot trap. */
  #scattered(space: Space, address: Expr): [string, string] {
    const index = this.active === ALL ? this.value(address) : `v128.and(${this.value(address)}, ${this.active})`;
    return space === "own" ? ["own", `ownIndex(${index})`] : ["HEAP", index];
  }
}
