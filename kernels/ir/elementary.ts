// Elementary functions from additions, products and exponent bits, for targets whose own are missing or too coarse.
// Each reduces its argument and sums a Taylor series, cut where the next term is below the precision's rounding.
import * as Portable from "../../math/mod.ts";
import { factorial } from "../../math/series.ts";
import type { Precision } from "../../runtime/program/program.ts";
import { apply, type Int, type Op, polynomial, type Real, real } from "./expr.ts";

interface Format {
  readonly epsilon: number;
  /** exp leaves the normal numbers beyond these. */
  readonly expRange: readonly [number, number];
  readonly smallestNormal: number;
  /** Bits in each part of a split constant: few enough that its product with a count of periods is exact. */
  readonly splitBits: number;
}

const FORMATS: Readonly<Record<Precision, Format>> = {
  f32: { epsilon: 2 ** -24, expRange: [-87, 88.7], smallestNormal: 2 ** -126, splitBits: 11 },
  f64: { epsilon: 2 ** -53, expRange: [-708, 709.7], smallestNormal: 2 ** -1022, splitBits: 26 },
};

/** What f64 leaves out of π/2 and ln 2. */
const HALF_PI_REST = 6.123233995736766e-17;
const LN2_REST = 2.3190468138462996e-17;

function twoTo(n: Int): Real {
  return apply("twoTo", n) as Real;
}

class Elementary {
  constructor(readonly format: Format) {}

  /** Σ coefficient(k) x^k, to rounding for |x| ≤ reach. */
  series(x: Real, reach: number, coefficient: (k: number) => number): Real {
    const terms = [coefficient(0)];
    while (Math.abs(coefficient(terms.length)) * reach ** terms.length > this.format.epsilon * Math.abs(terms[0])) {
      terms.push(coefficient(terms.length));
    }
    return polynomial(x, terms);
  }

  /** x − n·constant, with the constant in parts so that the cancellation is exact (Cody and Waite). */
  reduce(x: Real, n: Real, constant: number, rest: number, parts: number): Real {
    for (let k = 1; k < parts; k++) {
      const quantum = 2 ** (Math.floor(Math.log2(Math.abs(constant))) + 1 - this.format.splitBits);
      const head = Math.round(constant / quantum) * quantum;
      x = x.sub(n.mul(head));
      constant -= head;
    }
    return x.sub(n.mul(constant + rest));
  }

  /** e^x = (1 + excess) 2^n. */
  expParts(x: Real): { excess: Real; n: Real } {
    const [low, high] = this.format.expRange;
    const bounded = x.max(low).min(high);
    const n = bounded.mul(Math.LOG2E).nearest();
    const r = this.reduce(bounded, n, Math.LN2, LN2_REST, 2);
    return { excess: r.mul(this.series(r, Math.LN2 / 2, (k) => 1 / factorial(k + 1))), n };
  }

  /** Results too small to be normal are 0: subnormal numbers are very slow on some processors. */
  exp(x: Real): Real {
    const [low, high] = this.format.expRange;
    const { excess, n } = this.expParts(x);
    // At the top of the range 2^n itself is too large, though the result is not.
    const top = Math.floor(high * Math.LOG2E);
    const value = excess.add(1).mul(twoTo(n.min(top).toInt())).mul(n.gt(top).select(2, x.lt(low).select(0, 1)));
    return x.gt(high).select(Infinity, value);
  }

  expm1(x: Real): Real {
    const { excess, n } = this.expParts(x);
    return n.eq(0).select(excess, this.exp(x).sub(1));
  }

  /** ln y. `excess` is y − 1 where the caller knows that better than y does. */
  log(y: Real, excess?: Real): Real {
    const mantissa = apply("mantissa", y) as Real;
    const isHigh = mantissa.gt(Math.SQRT2);
    const n = (apply("exponent", y) as Int).toReal().add(isHigh.select(1, 0));
    const reduced = mantissa.mul(isHigh.select(0.5, 1)).sub(1);
    const f = excess ? n.eq(0).select(excess, reduced) : reduced;
    // ln(1 + f) = 2 artanh(s)
    const s = f.div(f.add(2));
    const value = n.mul(Math.LN2).add(s.mul(this.series(s.square(), 0.1716 ** 2, (k) => 2 / (2 * k + 1))));
    const small = y.lt(0).select(NaN, -Infinity);
    return y.lt(this.format.smallestNormal).select(small, y.isFinite().select(value, y));
  }

  /** sin(x + quarters π/2). */
  sine(x: Real, quarters: number): Real {
    const n = x.mul(2 / Math.PI).nearest();
    // Far out, where the argument has no digits left, the clamp keeps the result between −1 and 1.
    const r = this.reduce(x, n, Math.PI / 2, HALF_PI_REST, 3).max(-1).min(1).add(x.sub(x));
    const [square, reach] = [r.square(), (Math.PI / 4) ** 2];
    const sin = r.mul(this.series(square, reach, (k) => (-1) ** k / factorial(2 * k + 1)));
    const cos = this.series(square, reach, (k) => (-1) ** k / factorial(2 * k));
    const quadrant = n.toInt().add(quarters);
    const value = quadrant.and(1).eq(0).select(sin, cos);
    return quadrant.and(2).eq(0).select(value, value.neg());
  }

  atan2(y: Real, x: Real): Real {
    const isSteep = y.abs().gt(x.abs());
    const [rise, run] = [isSteep.select(x.abs(), y.abs()), isSteep.select(y.abs(), x.abs())];
    const ratio = run.eq(0).select(0, rise.div(run));
    // Above tan(π/12), turn back by π/6.
    const isWide = ratio.gt(Portable.tan(Math.PI / 12));
    const t = isWide.select(ratio.mul(Math.sqrt(3)).sub(1).div(ratio.add(Math.sqrt(3))), ratio);
    const octant = t.mul(this.series(t.square(), Portable.tan(Math.PI / 12) ** 2, (k) => (-1) ** k / (2 * k + 1)))
      .add(isWide.select(Math.PI / 6, 0));
    const quadrant = isSteep.select(real(Math.PI / 2).sub(octant), octant);
    const half = x.lt(0).select(real(Math.PI).sub(quadrant), quadrant);
    return y.lt(0).select(half.neg(), half);
  }

  pow(base: Real, exponent: Real): Real {
    const size = this.exp(exponent.mul(this.log(base.abs())));
    const isOdd = exponent.div(2).floor().mul(2).eq(exponent).not();
    const ofNegative = exponent.floor().eq(exponent).select(isOdd.select(-1, 1), NaN);
    const ofZero = exponent.gt(0).select(0, Infinity);
    return exponent.eq(0).select(1, base.eq(0).select(ofZero, size.mul(base.lt(0).select(ofNegative, 1))));
  }

  /** A series near 0, and beyond it Laplace's continued fraction for erfc (Abramowitz and Stegun, 7.1.6 and 7.1.14). */
  erf(x: Real): Real {
    const knee = 2.5;
    const size = x.abs().min(6);
    const gauss = this.exp(size.square().neg()).mul(1 / Math.sqrt(Math.PI));
    const coefficient = (k: number): number => k === 0 ? 2 : coefficient(k - 1) * 2 / (2 * k + 1);
    const near = size.mul(this.series(size.min(knee).square(), knee ** 2, coefficient));
    const far = size.max(knee);
    let fraction = far;
    for (let k = this.format.epsilon > 1e-10 ? 10 : 44; k > 0; k--) fraction = far.add(real(k / 2).div(fraction));
    return odd(x, size.lt(knee).select(near.mul(gauss), real(1).sub(gauss.div(fraction))));
  }
}

/** An odd function, from its value at |x|. */
function odd(x: Real, ofSize: Real): Real {
  return x.lt(0).select(ofSize.neg(), ofSize);
}

function cosineOfArcsine(x: Real): Real {
  return real(1).sub(x).mul(x.add(1)).sqrt();
}

const EXPANSIONS: Partial<Record<Op, (math: Elementary, x: Real, y: Real) => Real>> = {
  exp: (math, x) => math.exp(x),
  expm1: (math, x) => math.expm1(x),
  log: (math, x) => math.log(x),
  log1p: (math, x) => math.log(x.add(1), x),
  pow: (math, base, exponent) => math.pow(base, exponent),
  sin: (math, x) => math.sine(x, 0),
  cos: (math, x) => math.sine(x, 1),
  tan: (math, x) => math.sine(x, 0).div(math.sine(x, 1)),
  atan: (math, x) => math.atan2(x, real(1)),
  atan2: (math, y, x) => math.atan2(y, x),
  asin: (math, x) => math.atan2(x, cosineOfArcsine(x)),
  acos: (math, x) => math.atan2(cosineOfArcsine(x), x),
  erf: (math, x) => math.erf(x),
  cosh: (math, x) => {
    const rising = math.exp(x.abs());
    return rising.add(rising.inverse()).mul(0.5);
  },
  sinh: (math, x) => {
    const excess = math.expm1(x.abs());
    return odd(x, excess.mul(excess.add(1).inverse().add(1)).mul(0.5));
  },
  tanh: (math, x) => {
    const deficit = math.expm1(x.abs().mul(-2));
    return odd(x, deficit.neg().div(deficit.add(2)));
  },
};

/** `op` in simpler operations, if it is an elementary function. */
export function expandElementary(op: Op, args: readonly Real[], precision: Precision): Real | undefined {
  return EXPANSIONS[op]?.(new Elementary(FORMATS[precision]), args[0], args[1]);
}
