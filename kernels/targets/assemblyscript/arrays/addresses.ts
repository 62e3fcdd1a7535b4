// Finds out how an integer varies over the lanes of a vector, so that addresses are worked out once, in scalars.
import type { Expr, Op } from "../../../ir/expr.ts";

// deno-fmt-ignore
const INFIX: Partial<Record<Op, string>> = { iadd: "+", isub: "-", imul: "*", iand: "&", ior: "|", ixor: "^", shl: "<<", shr: ">>>" };

/** `base + constant + stride × lane`. `base` is the code of the first lane's part. Code gives bytes, and numbers are words. */
export interface Affine {
  readonly base?: string;
  readonly constant: number;
  readonly stride: number | string;
}

/** What only the printer can say. */
export interface Spelling {
  /** The code of a leaf that is the same in all lanes. */
  leaf(expr: Expr): string;
  vector(expr: Expr): string;
  /** Gives a scalar a name. */
  declare(text: string): string;
}

export class Addresses {
  /** The locals that are the same in all lanes. */
  readonly shared: Set<Expr> = new Set();
  readonly #isShared = new Map<Expr, boolean>();
  #scalars = new Map<Expr, string>();
  #names = new Map<string, string>();

  constructor(readonly spelling: Spelling) {}

  /** The names that `write` declares end with it. */
  scope<Result>(write: () => Result): Result {
    const [scalars, names] = [this.#scalars, this.#names];
    [this.#scalars, this.#names] = [new Map(scalars), new Map(names)];
    const result = write();
    [this.#scalars, this.#names] = [scalars, names];
    return result;
  }

  bind(local: Expr, name: string): void {
    this.shared.add(local);
    this.#scalars.set(local, name);
  }

  /** Whether it is the same in all lanes. */
  isShared(expr: Expr): boolean {
    if (expr.op === "constant" || expr.op === "uniform") return true;
    if (expr.op === "input") return expr.details.name !== "lane";
    if (expr.op === "local") return this.shared.has(expr);
    if (!this.#isShared.has(expr)) this.#isShared.set(expr, expr.args.every((arg) => this.isShared(arg)));
    return this.#isShared.get(expr)!;
  }

  /** The code of an integer that is the same in all lanes. */
  scalar(expr: Expr): string {
    if (!this.isShared(expr)) throw new Error("A count or an argument differs from lane to lane");
    if (expr.op === "constant") return `(${expr.value})`;
    if (expr.op === "uniform" || expr.op === "input") return this.spelling.leaf(expr);
    if (!this.#scalars.has(expr)) this.#scalars.set(expr, this.#named(this.#spell(expr)));
    return this.#scalars.get(expr)!;
  }

  /** None if the lanes' addresses are not evenly spaced. A sum keeps its grouping, so that equal parts are shared. */
  affine(expr: Expr, bytes: number): Affine | undefined {
    if (expr.op === "constant") return { constant: expr.value!, stride: 0 };
    if (expr.op === "input" && !this.isShared(expr)) {
      return { base: this.#named(`lane * ${bytes}`), constant: 0, stride: 1 };
    }
    if (expr.op === "iadd" || expr.op === "isub") {
      const [a, b] = expr.args.map((arg) => this.affine(arg, bytes));
      return a && b && this.#add(a, expr.op === "iadd" ? b : this.#scale(b, -1), bytes);
    }
    if (expr.op === "imul" || expr.op === "shl") {
      const [x, y] = expr.args;
      const isFirst = expr.op === "imul" && (x.value !== undefined || (y.value === undefined && !this.isShared(y)));
      const [factor, rest] = isFirst ? [x, y] : [y, x];
      const form = this.isShared(factor) ? this.affine(rest, bytes) : undefined;
      if (form && factor.value !== undefined) {
        return this.#scale(form, expr.op === "shl" ? 2 ** factor.value : factor.value);
      }
      if (form) return this.#stretch(form, this.scalar(factor), bytes);
    }
    return this.isShared(expr)
      ? { base: this.#named(`${this.scalar(expr)} * ${bytes}`), constant: 0, stride: 0 }
      : undefined;
  }

  #spell(expr: Expr): string {
    if (!(expr.op in INFIX) && !["imin", "imax", "idiv"].includes(expr.op)) {
      return `i32x4.extract_lane(${this.spelling.vector(expr)}, 0)`;
    }
    const [a, b] = expr.args.map((arg) => this.scalar(arg));
    if (expr.op === "idiv") return `<i32>(<u32>${a} / max<u32>(1, ${b}))`;
    return expr.op in INFIX ? `${a} ${INFIX[expr.op]} ${b}` : `${expr.op.slice(1)}<i32>(${a}, ${b})`;
  }

  #named(text: string): string {
    if (!this.#names.has(text)) this.#names.set(text, this.spelling.declare(text));
    return this.#names.get(text)!;
  }

  #add(a: Affine, b: Affine, bytes: number): Affine {
    const stride = typeof a.stride === "number" && typeof b.stride === "number"
      ? a.stride + b.stride
      : a.stride === 0 || b.stride === 0
      ? a.stride || b.stride
      : this.#named(`${strideBytes(a, bytes)} + ${strideBytes(b, bytes)}`);
    return {
      base: a.base && b.base ? this.#named(`${a.base} + ${b.base}`) : a.base ?? b.base,
      constant: a.constant + b.constant,
      stride,
    };
  }

  #scale({ base, constant, stride }: Affine, factor: number): Affine {
    return {
      base: base && this.#named(`${base} * ${factor}`),
      constant: constant * factor,
      stride: typeof stride === "number" ? stride * factor : this.#named(`${stride} * ${factor}`),
    };
  }

  #stretch(form: Affine, factor: string, bytes: number): Affine {
    const parts = [form.base, form.constant * bytes].flatMap((part) =>
      part ? [this.#named(`${part} * ${factor}`)] : []
    );
    return {
      base: parts.length > 1 ? this.#named(parts.join(" + ")) : parts[0],
      constant: 0,
      stride: form.stride === 0 ? 0 : this.#named(`${strideBytes(form, bytes)} * ${factor}`),
    };
  }
}

export function strideBytes({ stride }: Affine, bytes: number): string {
  return typeof stride === "number" ? String(stride * bytes) : stride;
}
