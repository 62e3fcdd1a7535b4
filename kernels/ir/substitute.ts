import { apply, type Expr, type Real } from "./expr.ts";

/** `roots` with other expressions in place of the named leaves. What they shared stays shared. */
export function substitute(roots: readonly Real[], leaves: Readonly<Record<string, Real>>): Real[] {
  const known = new Map<Expr, Expr>();
  const replace = (expr: Expr): Expr => {
    if (expr.args.length === 0) return leaves[expr.details.name ?? ""] ?? expr;
    if (!known.has(expr)) known.set(expr, apply(expr.op, ...expr.args.map(replace)));
    return known.get(expr)!;
  };
  return roots.map(replace) as Real[];
}
