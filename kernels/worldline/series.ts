// Elementary functions less their leading terms, which the integrands cancel. Each is good to 5e-8 of itself.
import { factorial } from "../../math/series.ts";
import { call, polynomial, type Real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";

/** 1/first!, 1/(first + step)!, and so on. */
function inverseFactorials(first: number, step: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => 1 / factorial(first + k * step));
}

/** cosh x − 1 and sinh x for |x| ≤ 1, from x². From −x², the same of the cosine and the sine. */
function nearZero(x: Real, square: Real): { even: Real; odd: Real } {
  return {
    even: square.mul(polynomial(square, inverseFactorials(2, 2, 5))),
    odd: x.mul(polynomial(square, inverseFactorials(1, 2, 5))),
  };
}

/** e^x − 1, e^−x − 1, and their mean cosh x − 1. */
export function hyperbolic(builder: Builder, x: Real): { up: Real; down: Real; even: Real } {
  const square = x.square();
  const { even, odd } = nearZero(x, square);
  return builder.when(square.gt(1), { up: even.add(odd), down: even.sub(odd), even }, () => {
    const rising = x.exp();
    const [up, down] = [rising.sub(1), rising.inverse().sub(1)];
    return { up, down, even: up.add(down).mul(0.5) };
  });
}

/** cos x − 1 and sin x. */
export function circular(builder: Builder, x: Real): { even: Real; odd: Real } {
  const square = x.square();
  return builder.when(square.gt(1), nearZero(x, square.neg()), () => {
    return { even: call("cos", x).sub(1), odd: call("sin", x) };
  });
}

/** e^x − 1 − x. */
export function expRest(x: Real): Real {
  return x.abs().lt(1).select(x.square().mul(polynomial(x, inverseFactorials(2, 1, 10))), x.exp().sub(1).sub(x));
}

/** cosh x − 1 − x²/2 from `square` = x² and `even` = cosh x − 1. With −x² and cos x − 1, it serves the cosine too. */
export function coshRest(square: Real, even: Real): Real {
  const near = square.square().mul(polynomial(square, inverseFactorials(4, 2, 5)));
  return square.abs().lt(1).select(near, even.sub(square.mul(0.5)));
}
