// Neither AssemblyScript nor V8 takes unchanging work out of a long loop, so a kernel can ask for that here.
import type { Expr, Int, IntLike, Real } from "./expr.ts";
import { Builder, rootsOf, type Routine, statementsOf } from "./routine.ts";

/** The largest parts of a loop's expressions that rest on nothing which the loop itself sets. */
function invariantsOf(loop: Routine): (Real | Int)[] {
  const changing = new Map<Expr, boolean>();
  for (const statement of statementsOf(loop)) {
    if (statement.kind === "load") changing.set(statement.into, true);
    if (statement.kind === "loop") changing.set(statement.counter, true);
    for (const { inside, after } of "carried" in statement ? statement.carried : []) {
      changing.set(inside, true).set(after, true);
    }
  }
  const changes = (expr: Expr): boolean => {
    if (!changing.has(expr)) changing.set(expr, expr.args.some(changes));
    return changing.get(expr)!;
  };
  const met = new Set(rootsOf(loop));
  for (const expr of met) if (changes(expr)) expr.args.forEach((arg) => met.add(arg));
  return [...met].filter((expr) => !changes(expr) && expr.args.length > 0 && expr.type !== "mask") as (Real | Int)[];
}

/** As `builder.times`, but what is the same in every turn is worked out before the first. */
export function timesHoisted(builder: Builder, count: IntLike, body: (builder: Builder, counter: Int) => void): void {
  const loop = Builder.build((inner) => inner.times(count, (counter) => body(inner, counter)));
  for (const value of invariantsOf(loop)) builder.settle(value);
  builder.append(loop);
}
