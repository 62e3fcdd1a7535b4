// What both targets work out for the kernels of the array machine.
import { argumentVariable, type ArrayKernel, LAUNCH } from "../../runtime/program/array_abi.ts";
import { type Expr, reachable } from "../ir/expr.ts";
import { type FormulaTable, UniformTable } from "../ir/formulas.ts";
import { type Procedure, rootsOf, type Routine, statementsOf } from "../ir/routine.ts";

/** The procedures that `routines` call, directly or not. */
export function proceduresOf(routines: readonly Routine[]): Procedure[] {
  const calledBy = (routine: Routine): Procedure[] =>
    statementsOf(routine).flatMap((statement) => statement.kind === "call" ? [statement.procedure] : []);
  const found = new Set(routines.flatMap(calledBy));
  for (const { routine } of found) for (const procedure of calledBy(routine)) found.add(procedure);
  return [...found];
}

/** Numbers the uniforms of one kernel. Each launch gives them all, so none can be out of date. */
export class LaunchBlock {
  readonly #table: UniformTable;

  constructor(formulas: FormulaTable) {
    this.#table = new UniformTable(formulas, () => "step");
  }

  slot(expr: Expr): number {
    return LAUNCH.end + this.#table.slot(expr).index;
  }

  /** Call this once the kernel is printed. */
  describe(name: string, routine: Routine): ArrayKernel {
    const prefix = argumentVariable("");
    const variables = [...reachable(rootsOf(routine))].flatMap(({ op, details }) =>
      op === "host" ? [details.name!] : []
    );
    const statements = [routine, ...proceduresOf([routine]).map(({ routine }) => routine)].flatMap(statementsOf);
    return {
      name,
      arguments: [...new Set(variables)].flatMap((name) => name.startsWith(prefix) ? [name.slice(prefix.length)] : []),
      uniforms: this.#table.varying,
      hasOwnWords: statements.some((statement) => "space" in statement && statement.space === "own"),
    };
  }
}

export function slotOf(block: LaunchBlock | undefined, expr: Expr): number {
  if (block === undefined) throw new Error("A procedure cannot use a value of the host");
  return block.slot(expr);
}

export function longestBlock(kernels: readonly ArrayKernel[]): number {
  return LAUNCH.end + Math.max(0, ...kernels.map(({ uniforms }) => uniforms.length));
}
