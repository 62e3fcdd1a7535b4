// Parts what every lane must do from a long branch that few take, so that the first gets a tight loop of its own.
import type { Precision } from "../../runtime/program/program.ts";
import { type Expr, node, reachable } from "./expr.ts";
import { lower } from "./lower.ts";
import { rootsOf, type Routine, type Statement } from "./routine.ts";

/** Operations in a branch that is worth parting off. */
const LONG_BRANCH = 200;

function isLongBranch(statement: Statement, before: Routine): boolean {
  if (statement.kind !== "block") return false;
  const known = reachable(rootsOf([...before, { ...statement, body: [], carried: [], again: undefined }]));
  for (const expr of reachable(statement.carried.map(({ initial }) => initial))) known.add(expr);
  return [...reachable(rootsOf([statement]))].filter((expr) => !known.has(expr)).length > LONG_BRANCH;
}

/**
 * Routines that do in turn what `routine` does: itself, or its parts before and from its first long branch. The first
 * hands values to the second as `handed.0`..., which may be masks.
 */
export function splitAtLongBranch(routine: Routine, precision: Precision): Routine[] {
  const whole = lower(routine, precision);
  const at = whole.findIndex((statement, k) => isLongBranch(statement, whole.slice(0, k)));
  const branch = whole[at];
  if (branch?.kind !== "block") return [routine];
  const [head, tail] = [whole.slice(0, at), whole.slice(at)];
  const known = reachable([...rootsOf(head), branch.enter, ...branch.carried.map(({ initial }) => initial)]);
  const stored = new Set(head.flatMap((statement) => statement.kind === "store" ? statement.name : []));
  const handed = new Map<Expr, Expr>();
  const needed = new Set(rootsOf(tail));
  for (const expr of needed) {
    if (expr.op === "constant" || expr.op === "uniform") continue;
    const isHanded = expr.op === "input" ? stored.has(expr.details.name!) : known.has(expr) ||
      head.some((statement) => "carried" in statement && statement.carried.some(({ after }) => after === expr));
    if (isHanded) handed.set(expr, node(expr.type, "input", [], { name: `handed.${handed.size}` }));
    else expr.args.forEach((arg) => needed.add(arg));
  }
  const stores = [...handed].map(([value, { details }]): Statement => ({ kind: "store", name: details.name!, value }));
  return [[...head, ...stores], lower(tail, precision, handed)];
}
