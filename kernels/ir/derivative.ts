import { call, type Expr, type Mask, type Real, real } from "./expr.ts";

/** The slope of each function of one argument, from the argument `x` and the value `y`. */
const SLOPES: Readonly<Record<string, (x: Real, y: Real) => Real>> = {
  neg: () => real(-1),
  abs: (x) => x.lt(0).select(-1, 1),
  sqrt: (_, y) => real(0.5).div(y),
  exp: (_, y) => y,
  expm1: (x) => x.exp(),
  log: (x) => x.inverse(),
  log1p: (x) => x.add(1).inverse(),
  sin: (x) => call("cos", x),
  cos: (x) => call("sin", x).neg(),
  tan: (_, y) => y.square().add(1),
  asin: (x) => real(1).sub(x.square()).sqrt().inverse(),
  acos: (x) => real(1).sub(x.square()).sqrt().inverse().neg(),
  atan: (x) => x.square().add(1).inverse(),
  sinh: (x) => call("cosh", x),
  cosh: (x) => call("sinh", x),
  tanh: (x) => call("cosh", x).square().inverse(),
  erf: (x) => x.square().neg().exp().mul(2 / Math.sqrt(Math.PI)),
};

const FLAT = new Set(["constant", "limit", "floor", "nearest", "toReal", "twoTo"]);

/** The chain rule. Where the inner function stands still, as a radius does on its axis, the slope may be infinite. */
function chain(slope: Real, inner: Real): Real {
  return inner.eq(0).select(0, slope.mul(inner));
}

/** The derivative of `expr` by the host variable or input called `name`. Steps count as flat. */
export function derivative(expr: Real, name: string): Real {
  const known = new Map<Expr, Real>();
  const d = (expr: Real): Real => {
    if (!known.has(expr)) known.set(expr, rule(expr));
    return known.get(expr)!;
  };
  const rule = (y: Real): Real => {
    const [a, b, c] = y.args as Real[];
    switch (y.op) {
      case "host":
      case "input":
        return real(y.details.name === name ? 1 : 0);
      case "add":
        return d(a).add(d(b));
      case "sub":
        return d(a).sub(d(b));
      case "mul":
        return d(a).mul(b).add(a.mul(d(b)));
      case "div":
        return d(a).sub(y.mul(d(b))).div(b);
      case "min":
        return b.lt(a).select(d(b), d(a));
      case "max":
        return a.lt(b).select(d(b), d(a));
      case "select":
        return (y.args[0] as Mask).select(d(b), d(c));
      case "pow":
        return chain(b.mul(a.pow(b.sub(1))), d(a)).add(chain(y.mul(a.log()), d(b)));
      case "atan2":
        return b.mul(d(a)).sub(a.mul(d(b))).div(a.square().add(b.square()));
    }
    if (FLAT.has(y.op)) return real(0);
    if (y.op in SLOPES) return chain(SLOPES[y.op](a, y), d(a));
    throw new Error(`The operation ${y.op} has no derivative`);
  };
  return d(expr);
}
