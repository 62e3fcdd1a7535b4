// What all emitters share: the order of a routine's statements, and which values get a name.
import type { Expr, Type } from "../ir/expr.ts";
import { type ArrayStatement, rootsOf, type Routine, type Statement } from "../ir/routine.ts";

/** A value that is used once is written where it is used, unless its text is longer than this. */
const LONGEST_INLINE = 72;

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** A header such as `if (x)`, and its body in braces. */
export function braces(header: string, body: readonly string[]): string[] {
  return [`${header} {`, ...indent(body), "}"];
}

export type Block = Statement & { readonly kind: "block" };
export type Loop = Statement & { readonly kind: "loop" };

/** Prints one lowered routine. A target supplies the spelling. */
export abstract class Printer {
  #lines: string[] = [];
  #names = new Map<Expr, string>();
  #count = 0;
  readonly #uses = new Map<Expr, number>();
  readonly #inputs = new Map<string, Expr>();
  readonly #stored = new Set<string>();

  /** The text of a leaf, or of an operation on arguments with these texts. */
  protected abstract spell(expr: Expr, args: readonly string[]): string;
  protected abstract declaration(name: string, type: Type, text: string, isMutable: boolean): string;
  protected abstract store(name: string, type: Type, text: string): readonly string[];
  protected abstract emit(channel: string, values: Readonly<Record<string, string>>): readonly string[];
  /** `variables` are the names of what the block carries, already declared. */
  protected abstract block(block: Block, variables: readonly string[]): void;

  /** As `block`, for the statements that only the array machine has. */
  protected array(statement: ArrayStatement, _variables: readonly string[]): void {
    throw new Error(`This kernel cannot ${statement.kind}`);
  }

  protected isUsed(expr: Expr): boolean {
    return this.#uses.has(expr);
  }

  /** Until the scope ends, `expr` is printed as `text`. */
  protected bind(expr: Expr, text: string): void {
    this.#names.set(expr, text);
  }

  print(routine: Routine): string[] {
    for (const statement of routine) if (statement.kind === "store") this.#stored.add(statement.name);
    const pending = rootsOf(routine);
    for (const expr of pending) {
      this.#uses.set(expr, (this.#uses.get(expr) ?? 0) + 1);
      if (expr.op === "input") this.#inputs.set(expr.details.name!, expr);
      if (this.#uses.get(expr) === 1 && expr.op !== "uniform") pending.push(...expr.args);
    }
    return this.scope(() => this.statements(routine));
  }

  line(...lines: readonly string[]): void {
    this.#lines.push(...lines);
  }

  /** Gives `text` a name. Labels come from the compiler, never from a script. */
  declare(label: string, type: Type, text: string, isMutable = false): string {
    const name = `${label.replace(/\W+/g, "_")}_${++this.#count}`;
    this.line(this.declaration(name, type, text, isMutable));
    return name;
  }

  protected value(expr: Expr): string {
    const known = this.#names.get(expr);
    if (known !== undefined) return known;
    // These are read afresh at each use, which is cheaper than holding a register.
    if (expr.op === "constant" || expr.op === "uniform") return this.spell(expr, []);
    const text = this.spell(expr, expr.args.map((arg) => this.value(arg)));
    // A variable that the routine leaves alone needs no second name.
    if (expr.op === "input" && /^\w+$/.test(text) && !this.#stored.has(expr.details.name!)) return text;
    const isInline = this.#uses.get(expr) === 1 && expr.op !== "input" && !expr.label && text.length <= LONGEST_INLINE;
    if (isInline) return text;
    const name = this.declare(expr.label ?? expr.details.name ?? "v", expr.type, text);
    this.#names.set(expr, name);
    return name;
  }

  /** The lines that `write` prints. The names that it declares end with it. */
  protected scope(write: () => void): string[] {
    const [lines, names] = [this.#lines, this.#names];
    const inner = this.#lines = [];
    this.#names = new Map(names);
    write();
    [this.#lines, this.#names] = [lines, names];
    return inner;
  }

  /** Prints a block's body, and names its outcome before any variable changes. */
  protected body(block: Block | Loop, variables: readonly string[]): { next: string[]; again?: string } {
    const { body, carried } = block;
    const again = block.kind === "block" ? block.again : undefined;
    carried.forEach(({ inside }, k) => this.#names.set(inside, variables[k]));
    this.statements(body);
    const settle = (expr: Expr): string => {
      const text = this.value(expr);
      return /^\w+$/.test(text) && !variables.includes(text) ? text : this.declare("next", expr.type, text);
    };
    return { next: carried.map(({ next }) => settle(next)), again: again && settle(again) };
  }

  protected statements(routine: Routine): void {
    for (const statement of routine) {
      if (statement.kind === "store") {
        const text = this.value(statement.value);
        const overwritten = this.#inputs.get(statement.name);
        if (overwritten) this.value(overwritten);
        this.line(...this.store(statement.name, statement.value.type, text));
      } else if (statement.kind === "settle") this.value(statement.value);
      else if (statement.kind === "emit") {
        const values = Object.entries(statement.values).map(([name, value]) => [name, this.value(value)]);
        this.line(...this.emit(statement.channel, Object.fromEntries(values)));
      } else {
        const carried = "carried" in statement ? statement.carried : [];
        const variables = carried.map(({ initial, inside }) =>
          this.declare(inside.label!, initial.type, this.value(initial), true)
        );
        if (statement.kind === "block") this.block(statement, variables);
        else this.array(statement, variables);
        carried.forEach(({ after }, k) => this.#names.set(after, variables[k]));
      }
    }
  }
}
