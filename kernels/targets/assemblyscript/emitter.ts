// Prints routines as AssemblyScript over 128-bit vectors. Branches become masks, and are skipped when no lane takes them.
import type { Precision } from "../../../runtime/program/program.ts";
import { HEADER, UNIFORM_BYTES, type WasmKernels } from "../../../runtime/program/wasm_abi.ts";
import type { Expr, Table, Type } from "../../ir/expr.ts";
import type { UniformTable } from "../../ir/formulas.ts";
import { lower } from "../../ir/lower.ts";
import type { Routine } from "../../ir/routine.ts";
import { type Block, braces, Printer } from "../printer.ts";
import { LANES, type Lanes } from "./lanes.ts";

/** Where a routine's inputs come from and its results go. Each gives code. */
export interface Ports {
  read(name: string, printer: Printer): string;
  write(name: string, value: string, printer: Printer): string;
  /** `active` is the mask of the lanes that emit. */
  emit(channel: string, values: Readonly<Record<string, string>>, active: string, printer: Printer): readonly string[];
  /** The mask of the lanes that hold an item. */
  readonly live: string;
  /** Given code that the routine's loop does not change, puts it before the loop and returns its name. */
  hoist?(text: string): string;
  /** Whether an input is the same in every turn of that loop. */
  isSteady?(name: string): boolean;
}

export function align(bytes: number, multiple = 128): number {
  return Math.ceil(bytes / multiple) * multiple;
}

export function constants(type: string, values: Readonly<Record<string, number | boolean>>, prefix = ""): string[] {
  return Object.entries(values).map(([name, value]) => `const ${prefix}${name}: ${type} = ${value};`);
}

/** The state that the routines of one module share: its uniforms and tables. */
export class Emitter {
  readonly lanes: Lanes;
  readonly tables: Table[] = [];
  /** Uniforms that never change follow the header. */
  readonly fixedAddress: number = align(HEADER.end);

  constructor(readonly precision: Precision, readonly uniforms: UniformTable) {
    this.lanes = LANES[precision];
  }

  /** The code of `routine` for one vector of items. It reads this step's uniforms at `now`. */
  body(routine: Routine, ports: Ports): string[] {
    return new VectorPrinter(this, ports).print(lower(routine, this.precision));
  }

  /** Places the tables after the uniforms. Call it when all routines are printed. */
  finish(
    varyingSlots = this.uniforms.varying.length,
  ): Pick<WasmKernels, "fixed" | "varying" | "tables" | "staticEnd"> & { declarations: string[] } {
    let staticEnd = align(this.fixedAddress + this.uniforms.fixed.length * UNIFORM_BYTES);
    const tables = this.tables.map(({ values }) => {
      const table = { address: staticEnd, values: this.precision === "f32" ? Float32Array.from(values) : values };
      staticEnd = align(staticEnd + table.values.byteLength);
      return table;
    });
    return {
      fixed: { address: this.fixedAddress, uniforms: this.uniforms.fixed },
      varying: this.uniforms.varying,
      tables,
      staticEnd,
      declarations: [
        `type real = ${this.precision};`,
        `const LANES = ${this.lanes.count};`,
        `const WORD: usize = ${this.lanes.bytes};`,
        `const VARYING_BYTES: usize = ${varyingSlots * UNIFORM_BYTES};`,
        ...tables.map(({ address }, k) => `const TABLE_${this.tables[k].name}: usize = ${address};`),
        this.lanes.prelude,
      ],
    };
  }
}

export class VectorPrinter extends Printer {
  /** The mask of the lanes that are at work. */
  protected active: string;
  readonly #steady = new Map<Expr, boolean>();

  constructor(readonly emitter: Emitter, readonly ports: Ports) {
    super();
    this.active = ports.live;
  }

  /** What only a branch needs is not hoisted: most branches are rare. */
  protected override value(expr: Expr): string {
    const { hoist, live } = this.ports;
    if (!hoist || this.active !== live || expr.value === 0 || !this.#isSteady(expr)) return super.value(expr);
    return hoist(this.spell(expr, expr.op === "uniform" ? [] : expr.args.map((arg) => this.value(arg))));
  }

  protected spell(expr: Expr, args: readonly string[]): string {
    const { lanes, tables } = this.emitter;
    switch (expr.op) {
      case "input":
        return this.ports.read(expr.details.name!, this);
      case "uniform":
        return this.#splat(expr.args[0]);
      case "constant":
        if (expr.value === 0 || expr.type === "mask") return `i32x4.splat(${-expr.value! + 0})`;
        // V8 rebuilds a vector constant inside a loop, which costs more than a load.
        return `${this.#splat(expr)} /* ${expr.value} */`;
      case "lookup":
        if (!tables.includes(expr.details.table!)) tables.push(expr.details.table!);
        return `lookup(TABLE_${expr.details.table!.name}, ${args[0]})`;
      case "shl":
      case "shr":
        return lanes.spellings[expr.op]!(args[0], String(expr.args[1].value));
      case "select":
        if (expr.args[2].value === 0) return `v128.and(${args[0]}, ${args[1]})`;
        if (expr.args[1].value === 0) return `v128.andnot(${args[2]}, ${args[0]})`;
    }
    return lanes.spellings[expr.op]!(...args);
  }

  protected declaration(name: string, _type: Type, text: string, isMutable: boolean): string {
    return `${isMutable ? "let" : "const"} ${name} = ${text};`;
  }

  protected store(name: string, _type: Type, text: string): string[] {
    return [this.ports.write(name, text, this)];
  }

  protected emit(channel: string, values: Readonly<Record<string, string>>): readonly string[] {
    return this.ports.emit(channel, values, this.active, this);
  }

  protected block(block: Block, variables: readonly string[]): void {
    const outer = this.active;
    const active = this.active = this.declare(
      "active",
      "mask",
      `v128.and(${this.value(block.enter)}, ${outer})`,
      true,
    );
    const body = this.scope(() => {
      const { next, again } = this.body(block, variables);
      this.line(...variables.map((name, k) => `${name} = v128.bitselect(${next[k]}, ${name}, ${active});`));
      if (again) this.line(`${active} = v128.and(${active}, ${again});`);
    });
    this.active = outer;
    this.line(...braces(`${block.again ? "while" : "if"} (v128.any_true(${active}))`, body));
  }

  #isSteady(expr: Expr): boolean {
    if (expr.op === "constant" || expr.op === "uniform") return true;
    if (expr.op === "input") return this.ports.isSteady?.(expr.details.name!) ?? false;
    if (!this.#steady.has(expr)) {
      this.#steady.set(expr, expr.op !== "local" && expr.args.every((arg) => this.#isSteady(arg)));
    }
    return this.#steady.get(expr)!;
  }

  #splat(expr: Expr): string {
    const { uniforms, fixedAddress, lanes } = this.emitter;
    const { varies, index } = uniforms.slot(expr);
    const address = varies ? `now, ${index * UNIFORM_BYTES}` : `0, ${fixedAddress + index * UNIFORM_BYTES}`;
    return `v128.load${expr.type === "int" ? 32 : 8 * lanes.bytes}_splat(${address})`;
  }
}
