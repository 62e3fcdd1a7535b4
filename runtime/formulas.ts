import { OPERATIONS } from "./program/operations.ts";
import type { Formula, FormulaNode } from "./program/program.ts";

/** Evaluates a program's formulas in f64. Setting a variable forgets only what rests on it. */
export class Formulas {
  readonly #values: Float64Array;
  readonly #isKnown: Uint8Array;
  readonly #variables = new Map<string, Formula>();
  readonly #settings = new Map<string, number>();
  readonly #dependents = new Map<Formula, Formula[]>();

  constructor(readonly nodes: readonly FormulaNode[]) {
    this.#values = Float64Array.from(nodes, (node) => typeof node === "number" ? node : NaN);
    this.#isKnown = Uint8Array.from(nodes, (node) => +(typeof node !== "object"));
    nodes.forEach((node, index) => typeof node === "string" && this.#variables.set(node, index));
  }

  get variables(): string[] {
    return [...this.#variables.keys()];
  }

  /** A variable that no formula uses may be set too. One that is never set is NaN. */
  set(name: string, value: number): void {
    this.#settings.set(name, value);
    const index = this.#variables.get(name);
    if (index === undefined || Object.is(this.#values[index], value)) return;
    this.#values[index] = value;
    for (const dependent of this.#dependentsOf(index)) this.#isKnown[dependent] = 0;
  }

  /** What a variable was last set to. */
  variable(name: string): number {
    return this.#settings.get(name) ?? NaN;
  }

  get(formula: Formula): number {
    if (!this.#isKnown[formula]) {
      const node = this.nodes[formula] as Exclude<FormulaNode, number | string>;
      const apply: (a: number, b: number, c: number) => number = OPERATIONS[node[0]];
      this.#values[formula] = apply(
        this.get(node[1]),
        node.length > 2 ? this.get(node[2]) : 0,
        node.length > 3 ? this.get(node[3]) : 0,
      );
      this.#isKnown[formula] = 1;
    }
    return this.#values[formula];
  }

  #dependentsOf(variable: Formula): Formula[] {
    if (!this.#dependents.has(variable)) {
      const found = new Set<unknown>([variable]);
      this.nodes.forEach((node, index) =>
        typeof node === "object" && node.some((arg) => found.has(arg)) && found.add(index)
      );
      this.#dependents.set(variable, [...found].slice(1) as Formula[]);
    }
    return this.#dependents.get(variable)!;
  }
}
