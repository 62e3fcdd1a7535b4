// Cuts a long routine into stages, each for a loop of its own. Most operations of a particle's step wait for the one
// before, and a processor looks only a hundred or so ahead: it overlaps the work of several vectors only in a short loop.
import type { Precision } from "../../runtime/program/program.ts";
import { type Expr, node } from "./expr.ts";
import { lower } from "./lower.ts";
import { rootsOf, type Routine, type Statement } from "./routine.ts";

/** The least and the most operations in a stage. */
const [SHORTEST, LONGEST] = [50, 90];
/** A branch of more operations than this starts the last stage, where the many lanes that skip it pay little. */
const LONG_BRANCH = 200;

/** An operation outside all branches, or a statement. */
interface Task {
  readonly statement?: Statement;
  readonly gives: readonly Expr[];
  /** What earlier tasks give, and inputs. */
  readonly needs: readonly Expr[];
}

/** The work of a lowered routine in the order in which it is printed, and the place of its first long branch. */
function tasksOf(routine: Routine): { tasks: Task[]; last: number } {
  const tasks: Task[] = [];
  const given = new Set<Expr>();
  const isAtHand = (expr: Expr): boolean => given.has(expr) || expr.op === "input";
  let last = Infinity;
  const add = (task: Task): void => {
    tasks.push(task);
    for (const expr of task.gives) given.add(expr);
  };
  const met = new Set<Expr>();
  const compute = (expr: Expr): void => {
    if (met.has(expr) || given.has(expr) || expr.op === "uniform") return;
    met.add(expr);
    expr.args.forEach(compute);
    const needs = expr.args.filter(isAtHand);
    if (needs.length > 0) add({ gives: [expr], needs });
  };
  for (const statement of routine) {
    const carried = statement.kind === "block" ? statement.carried : [];
    (statement.kind === "block" ? [statement.enter, ...carried.map(({ initial }) => initial)] : rootsOf([statement]))
      .forEach(compute);
    const inside = new Set(rootsOf([statement]));
    for (const expr of inside) {
      if (!given.has(expr) && expr.op !== "uniform") expr.args.forEach((arg) => inside.add(arg));
    }
    if (inside.size > LONG_BRANCH) last = Math.min(last, tasks.length);
    const needs = [...inside].filter(isAtHand);
    add({ statement, gives: carried.map(({ after }) => after), needs });
  }
  return { tasks, last: Math.min(last, tasks.length) };
}

/** Where each stage ends: of the places that give it a fit length, at the one where it hands on the fewest values. */
function endsOf(tasks: readonly Task[], last: number, lastUse: ReadonlyMap<Expr, number>): number[] {
  const ends: number[] = [];
  for (let start = 0; last - start > LONGEST; start = ends.at(-1)!) {
    const handed = (end: number): number =>
      tasks.slice(start, end).flatMap(({ gives }) => gives).filter((expr) => lastUse.get(expr)! >= end).length;
    let best = start + SHORTEST;
    for (let end = best; end <= Math.min(start + LONGEST, last - SHORTEST / 2); end++) {
      if (handed(end) <= handed(best)) best = end;
    }
    ends.push(best);
  }
  return [...new Set([...ends, last, tasks.length])].filter((end) => end > 0);
}

/** Routines that do in turn what `routine` does. They hand values on as `handed.0`..., which may be masks. */
export function stagesOf(routine: Routine, precision: Precision): Routine[] {
  const { tasks, last } = tasksOf(lower(routine, precision));
  const lastUse = new Map(tasks.flatMap(({ needs }, k) => needs.map((expr) => [expr, k] as const)));
  const inputs = [...lastUse.keys()].filter(({ op }) => op === "input");
  const handed = new Map<Expr, Expr>();
  return endsOf(tasks, last, lastUse).map((end, k, ends) => {
    const own = tasks.slice(ends[k - 1] ?? 0, end);
    const statements = own.flatMap(({ statement }) => statement ?? []);
    // An input goes on meaning the old value after a store to its name.
    const overwritten = inputs.filter(({ details }) =>
      statements.some((statement) => statement.kind === "store" && statement.name === details.name)
    );
    const earlier = new Map(handed);
    for (const value of [...own.flatMap(({ gives }) => gives), ...overwritten]) {
      if (!(lastUse.get(value)! >= end) || handed.has(value)) continue;
      const name = `handed.${handed.size}`;
      handed.set(value, node(value.type, "input", [], { name }));
      statements.push({ kind: "store", name, value });
    }
    return lower(statements, precision, earlier);
  });
}
