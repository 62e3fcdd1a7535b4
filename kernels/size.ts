// Refuses a script whose kernels would be too large to compile.
import { CompileError, type Model, type Place } from "../dsl/mod.ts";
import { OverBudget, withBudget } from "./ir/budget.ts";

/** Expressions that the compiler may make for one backend. The largest examples take 55,000. */
export const MAX_EXPRESSIONS = 400_000;

/** The setting or output that adds the most terms to those before it. */
function largestFormula({ setup, outputs, dumps, expectations }: Model): Place {
  const sizes = new Map<Place, number>();
  const seen = new Set<object>();
  const pending: [unknown, Place][] = [[[expectations, dumps, outputs, setup], { line: 1, column: 1, length: 1 }]];
  while (pending.length > 0) {
    const [part, outer] = pending.pop()!;
    if (typeof part !== "object" || part === null || seen.has(part)) continue;
    seen.add(part);
    const { place = outer } = part as { place?: Place };
    if ("op" in part) sizes.set(place, (sizes.get(place) ?? 0) + 1);
    for (const inner of Object.values(part)) pending.push([inner, place]);
  }
  return [...sizes].reduce((a, b) => b[1] > a[1] ? b : a)[0];
}

/** @throws {CompileError} As soon as `compile` has made too much. */
export function withinSize<Result>(model: Model, backends: number, compile: () => Result): Result {
  try {
    return withBudget(Math.max(1, backends) * MAX_EXPRESSIONS, compile);
  } catch (error) {
    // A sum of thousands of terms, however it is bracketed, becomes one chain. Firefox has a name of its own for this.
    const isTooDeep = /^(RangeError: Maximum call stack|InternalError: too much recursion)/.test(String(error));
    if (!(error instanceof OverBudget) && !isTooDeep) throw error;
    const cause = isTooDeep ? "have too long a chain of operations" : `take more than ${MAX_EXPRESSIONS} operations`;
    throw new CompileError([{
      severity: "error",
      code: "too-large",
      message: `The script's kernels would ${cause}. This is its largest formula`,
      help:
        "Simplify it, or use fewer species and outputs. Each `sin`, `exp` and the like is written out where it is used",
      ...largestFormula(model),
    }]);
  }
}
