// Prints routines as WGSL, for one invocation. Elementary functions come expanded from the IR: WGSL's own may be far
// too coarse (its sine is only promised to 5e-4).
import type { WebGpuKernels } from "../../../runtime/program/webgpu_abi.ts";
import type { Expr, Op, Table, Type } from "../../ir/expr.ts";
import type { UniformTable } from "../../ir/formulas.ts";
import { lower } from "../../ir/lower.ts";
import type { Routine } from "../../ir/routine.ts";
import { type Block, braces, Printer } from "../printer.ts";
import PRELUDE from "./prelude.wgsl" with { type: "text" };

/** Where a routine's inputs come from and its results go. Each gives code. */
export interface Ports {
  read(name: string, type: Type): string;
  write(name: string, type: Type, value: string): string;
  emit(channel: string, values: Readonly<Record<string, string>>): readonly string[];
}

export const TYPES: Readonly<Record<Type, string>> = { real: "f32", int: "i32", mask: "bool" };

// deno-fmt-ignore
const INFIX: Partial<Record<Op, string>> = {
  add: "+", sub: "-", mul: "*", div: "/", lt: "<", le: "<=", eq: "==", and: "&", or: "|",
  iadd: "+", isub: "-", imul: "*", idiv: "/", iand: "&", ior: "|", ixor: "^", ilt: "<", ieq: "==",
};

// deno-fmt-ignore
const FUNCTIONS: Partial<Record<Op, string>> = {
  abs: "abs", sqrt: "sqrt", floor: "floor", nearest: "round", min: "min", max: "max", imin: "min", imax: "max",
  toReal: "f32", toInt: "i32", finite: "is_finite", twoTo: "two_to", exponent: "exponent_of", mantissa: "mantissa_of",
};

function literal(type: Type, value: number): string {
  if (type === "mask") return String(value !== 0);
  if (type === "int") return value === -(2 ** 31) ? `i32(${value})` : value < 0 ? `(${value}i)` : `${value}i`;
  const single = Math.fround(value);
  if (!Number.isFinite(single)) {
    return `from_bits(0x${new Uint32Array(Float32Array.of(single).buffer)[0].toString(16)}u)`;
  }
  let digits = 1;
  while (Math.fround(Number(single.toPrecision(digits))) !== single) digits++;
  const text = `${Math.abs(Number(single.toPrecision(digits)))}f`;
  return single < 0 ? `(-${text})` : text;
}

/** Drops the parentheses round a whole expression. */
export function bare(text: string): string {
  let depth = 0;
  const closes = [...text].findIndex((letter) => (depth += letter === "(" ? 1 : letter === ")" ? -1 : 0) === 0);
  return text.startsWith("(") && closes === text.length - 1 && !text.includes(" < ") ? text.slice(1, -1) : text;
}

/** The state that the routines of one module share: its uniforms and tables. */
export class Emitter {
  readonly tables: Table[] = [];

  constructor(readonly uniforms: UniformTable) {}

  body(routine: Routine, ports: Ports): string[] {
    return new ScalarPrinter(this, ports).print(lower(routine, "f32"));
  }

  /** The code that reads a value which the host works out. */
  uniform(expr: Expr): string {
    const { varies, index } = this.uniforms.slot(expr);
    return `${varies ? "now" : "fixed"}_${expr.type === "int" ? "int" : "real"}(${index})`;
  }

  /** Call this when all routines are printed. The module must also declare `part`, with a member `zero`. */
  finish(
    varyingSlots = this.uniforms.varying.length,
  ): Pick<WebGpuKernels, "fixed" | "varying" | "tables"> & { declarations: string[] } {
    const { fixed, varying } = this.uniforms;
    const tables = new Float32Array(this.tables.reduce((length, { values }) => length + values.length, 1));
    let offset = 0;
    const starts = this.tables.map(({ name, values }) => {
      tables.set(values, offset);
      offset += values.length;
      return `const TABLE_${name} = ${offset - values.length};`;
    });
    const blocks = Object.entries({ FIXED_VECTORS: fixed.length, NOW_VECTORS: varyingSlots })
      .map(([name, length]) => `const ${name} = ${Math.floor(length / 4) + 1};`);
    return { fixed, varying, tables, declarations: [...blocks, ...starts, "", PRELUDE] };
  }
}

export class ScalarPrinter extends Printer {
  constructor(readonly emitter: Emitter, readonly ports: Ports) {
    super();
  }

  protected spell(expr: Expr, args: readonly string[]): string {
    const { emitter } = this;
    const [a, b, c] = args;
    switch (expr.op) {
      case "input":
        return this.ports.read(expr.details.name!, expr.type);
      case "uniform":
        return emitter.uniform(expr.args[0]);
      case "constant":
        return literal(expr.type, expr.value!);
      case "lookup":
        if (!emitter.tables.includes(expr.details.table!)) emitter.tables.push(expr.details.table!);
        return `tables[TABLE_${expr.details.table!.name} + ${a}]`;
      case "neg":
        return `(-${a})`;
      case "not":
        return `(!${a})`;
      case "shl":
        return `(${a} << ${expr.args[1].value}u)`;
      case "shr":
        return `shift_right(${bare(a)}, ${expr.args[1].value}u)`;
      case "select":
        return `select(${bare(c)}, ${bare(b)}, ${bare(a)})`;
    }
    return expr.op in INFIX ? `(${a} ${INFIX[expr.op]} ${b})` : `${FUNCTIONS[expr.op]}(${args.map(bare).join(", ")})`;
  }

  protected declaration(name: string, _type: Type, text: string, isMutable: boolean): string {
    return `${isMutable ? "var" : "let"} ${name} = ${bare(text)};`;
  }

  protected store(name: string, type: Type, text: string): string[] {
    return [this.ports.write(name, type, bare(text))];
  }

  protected emit(channel: string, values: Readonly<Record<string, string>>): readonly string[] {
    return this.ports.emit(channel, values);
  }

  protected block(block: Block, variables: readonly string[]): void {
    const enter = this.value(block.enter);
    const body = this.scope(() => {
      const { next, again } = this.body(block, variables);
      this.line(...variables.map((name, k) => `${name} = ${next[k]};`));
      if (again) this.line(`if (!${again}) { break; }`);
    });
    this.line(...braces(`if (${bare(enter)})`, block.again ? braces("loop", body) : body));
  }
}
