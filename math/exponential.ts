// The exponential function, the logarithm, and what is made of them.
import { exactSum, over, type Pair, plus, times } from "./pairs.ts";
import { coefficients, factorial, sum } from "./series.ts";

/** ln 2 in two parts. The first ends in enough zeros that its product with an exponent is exact. */
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
const LN2: Pair = exactSum(LN2_HIGH, LN2_LOW);

/** (e^r − 1 − r)/r², for |r| ≤ ln 2/2. */
const EXP_TAIL = coefficients(13, (k) => 1 / factorial(k + 2));
/** (2 atanh s − 2s)/s³ in s², for |s| ≤ 0.172. */
const LOG_TAIL = coefficients(11, (k) => 2 / (2 * k + 3));
const HALF_POWERS = Float64Array.from(
  { length: 1201 },
  (_, k) => k < 600 ? 1 / powerOfTwo(600 - k) : powerOfTwo(k - 600),
);

function powerOfTwo(k: number): number {
  return Number(1n << BigInt(k));
}

/** x 2^k, in two steps since 2^k itself may be out of range. */
function scaled(x: number, k: number): number {
  return x * HALF_POWERS[600 + (k >> 1)] * HALF_POWERS[600 + k - (k >> 1)];
}

/** e^(x − k ln 2) − 1. */
function reducedExpm1(x: number, k: number): number {
  const high = x - k * LN2_HIGH;
  const r = high - k * LN2_LOW;
  return high + (r * r * sum(EXP_TAIL, r) - k * LN2_LOW);
}

export function exp(x: number): number {
  if (!(Math.abs(x) < 750)) return x < 0 ? 0 : x * Infinity;
  const k = Math.round(x * Math.LOG2E);
  return scaled(1 + reducedExpm1(x, k), k);
}

export function expm1(x: number): number {
  if (!(Math.abs(x) < 40)) return exp(x) - 1;
  const k = Math.round(x * Math.LOG2E);
  return x === 0 ? x : (scaled(1, k) - 1) + scaled(reducedExpm1(x, k), k);
}

const bits = new DataView(new ArrayBuffer(8));

/** The k for which x/2^k lies between √½ and √2. */
function exponentOf(x: number): number {
  if (x < 1e-300) return exponentOf(scaled(x, 100)) - 100;
  bits.setFloat64(0, x * Math.SQRT1_2);
  return (bits.getUint16(0) >> 4) - 1022;
}

export function log(x: number): number {
  if (!(x > 0 && x < Infinity)) return x === 0 ? -Infinity : x > 0 ? x : NaN;
  const k = exponentOf(x);
  const f = scaled(x, -k) - 1;
  const s = f / (2 + f);
  // log(1 + f) = 2 atanh s, and 2s = f − s f.
  return k * LN2_HIGH + (f - (s * (f - s * s * sum(LOG_TAIL, s * s)) - k * LN2_LOW));
}

export function log1p(x: number): number {
  const near = 1 + x;
  if (near === 1) return x;
  return near > 0 && near < Infinity ? log(near) + (x - (near - 1)) / near : log(near);
}

function longLog(x: number): Pair {
  const k = exponentOf(x);
  const s = over([scaled(x, -k) - 1, 0], exactSum(scaled(x, -k), 1));
  const square = times(s, s);
  let series: Pair = [0, 0];
  for (let n = 31; n > 0; n -= 2) series = plus(times(series, square), over([2, 0], [n, 0]));
  return plus(times(LN2, [k, 0]), times(s, series));
}

function longExp(x: Pair): number {
  const k = Math.round(x[0] * Math.LOG2E);
  const r = plus(x, times(LN2, [-k, 0]));
  let series: Pair = [1, 0];
  for (let n = 18; n > 0; n--) series = plus([1, 0], over(times(series, r), [n, 0]));
  return scaled(series[0], k);
}

/** In twice the precision, so that a power that f64 can hold, such as 10³, is exact. */
export function pow(x: number, y: number): number {
  if (y === 1 || y === 2) return y === 1 ? x : x * x;
  // The language fixes what these give.
  if (x === 0 || Math.abs(x) === 1 || !Number.isFinite(x) || !Number.isFinite(y)) return x ** y;
  if (x < 0) return Number.isInteger(y) ? (y % 2 === 0 ? 1 : -1) * pow(-x, y) : NaN;
  const logarithm = longLog(x);
  return Math.abs(y * logarithm[0]) < 750 ? longExp(times(logarithm, [y, 0])) : exp(y * logarithm[0]);
}

/** x to a power of 0, 1, 2..., by squaring: far faster than `pow`, and good to about that many roundings. */
export function wholePower(x: number, power: number): number {
  let result = 1;
  for (; power > 0; power >>= 1, x *= x) if (power & 1) result *= x;
  return result;
}

export function cbrt(x: number): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  const guess = Math.sign(x) * exp(log(Math.abs(x)) / 3);
  return guess + (x / (guess * guess) - guess) / 3;
}

export function cosh(x: number): number {
  const growth = exp(Math.abs(x));
  return growth < Infinity ? (growth + 1 / growth) / 2 : exp(Math.abs(x) / 2) / 2 * exp(Math.abs(x) / 2);
}

export function sinh(x: number): number {
  if (Math.abs(x) > 20) return Math.sign(x) * cosh(x);
  const excess = expm1(Math.abs(x));
  return Math.sign(x) * (excess + excess / (excess + 1)) / 2;
}

export function tanh(x: number): number {
  const excess = expm1(2 * Math.min(20, Math.abs(x)));
  return Math.sign(x) * excess / (excess + 2);
}

export function asinh(x: number): number {
  const size = Math.abs(x);
  return Math.sign(x) * (size > 1e9 ? log(size) + Math.LN2 : log1p(size + x * x / (1 + Math.sqrt(1 + x * x))));
}

export function acosh(x: number): number {
  if (x < 1) return NaN;
  return x > 1e9 ? log(x) + Math.LN2 : log1p(x - 1 + Math.sqrt((x - 1) * (x + 1)));
}
