import type { Operation } from "../../runtime/program/operations.ts";
import type { Formula, FormulaNode, Uniform } from "../../runtime/program/program.ts";
import { type Expr, reachable } from "./expr.ts";

/** Writes host expressions into a program, each once. */
export class FormulaTable {
  readonly nodes: FormulaNode[] = [];
  readonly #byKey = new Map<string, Formula>();
  readonly #byExpr = new Map<Expr, Formula>();

  add(expr: Expr): Formula {
    if (!expr.isHost) throw new Error(`The host cannot evaluate ${expr.op} ${expr.details.name ?? ""}`);
    if (expr.op === "wrap") return this.add(expr.args[0]);
    if (!this.#byExpr.has(expr)) {
      const node: FormulaNode = expr.value ?? expr.details.name ??
        [expr.op as Operation, ...expr.args.map((arg) => this.add(arg))];
      const key = `${typeof node} ${node}`;
      if (!this.#byKey.has(key)) this.#byKey.set(key, this.nodes.push(node) - 1);
      this.#byExpr.set(expr, this.#byKey.get(key)!);
    }
    return this.#byExpr.get(expr)!;
  }
}

/** Numbers the uniforms of one module: those that never change in one block, the rest in a block for each step. */
export class UniformTable {
  readonly fixed: Uniform[] = [];
  readonly varying: Uniform[] = [];
  readonly #slots = new Map<string, { readonly varies: boolean; readonly index: number }>();

  /** @param changeOf How often a host variable changes. */
  constructor(readonly formulas: FormulaTable, readonly changeOf: (variable: string) => Uniform["changes"]) {}

  /** The slot of a host expression. */
  slot(expr: Expr): { readonly varies: boolean; readonly index: number } {
    const formula = this.formulas.add(expr);
    const type = expr.type === "int" ? "int" : "real";
    const key = `${formula} ${type}`;
    if (!this.#slots.has(key)) {
      const rates = [...reachable([expr])].filter(({ op }) => op === "host").map(({ details }) =>
        this.changeOf(details.name!)
      );
      const changes = rates.includes("output") ? "output" : rates.includes("step") ? "step" : "never";
      const block = changes === "never" ? this.fixed : this.varying;
      this.#slots.set(key, { varies: block === this.varying, index: block.push({ formula, type, changes }) - 1 });
    }
    return this.#slots.get(key)!;
  }
}
