// Arithmetic that carries a bound on its rounding error. It shares no code with Sauter, and is the reference for it.

/** Beyond these sizes, in units of um, fs and keV, a product of a few values may leave the range of f32. */
const RANGE = [1e-9, 1e9];

function erf(x) {
  if (Math.abs(x) > 6) return Math.sign(x);
  // Abramowitz and Stegun 7.1.6, whose terms are all of one sign.
  let sum = 0;
  for (let n = 0, term = x; sum + term !== sum && n < 500; term *= 2 * x * x / (2 * ++n + 1)) sum += term;
  return 2 / Math.sqrt(Math.PI) * Math.exp(-x * x) * sum;
}

/**
 * Numbers are `{ value, error }`. One whose value cannot be told, as beside a jump or a pole, is NaN.
 *
 * @param unit The relative error of one operation.
 */
export function arithmetic(unit) {
  const UNKNOWN = { value: NaN, error: NaN };
  const exact = (value) => ({ value, error: 0 });
  const rounded = (value, error = 0) => {
    const size = Math.abs(value);
    const isTame = size < RANGE[1] && (size === 0 || size > RANGE[0]) && error < 0.01 * Math.max(size, 1);
    return isTame ? { value, error: error + unit * size } : UNKNOWN;
  };
  const ends = ({ value, error }) => [value - error, value + error];
  /** @param floor An absolute error, in roundings, of a function whose argument is reduced or shifted first. */
  const smooth = (f, floor = 0) => (a) => {
    const value = f(a.value);
    return rounded(value, Math.max(...ends(a).map((end) => Math.abs(f(end) - value))) + floor * unit);
  };
  const isClear = (a) => Math.abs(a.value) > 2 * a.error;
  // Sums may be regrouped, so each errs by a rounding of its terms, and not of its result.
  const add = (a, b) => rounded(a.value + b.value, a.error + b.error + unit * (Math.abs(a.value) + Math.abs(b.value)));
  const neg = ({ value, error }) => ({ value: -value, error });
  const sub = (a, b) => add(a, neg(b));
  const mul = (a, b) =>
    rounded(a.value * b.value, Math.abs(a.value) * b.error + Math.abs(b.value) * a.error + a.error * b.error);
  const div = (a, b) => isClear(b) ? mul(a, smooth((x) => 1 / x)(b)) : UNKNOWN;
  const less = (a, b) => isClear(sub(b, a)) ? exact(+(a.value < b.value)) : UNKNOWN;
  const pick = (f) => (a, b) => rounded(f(a.value, b.value), Math.max(a.error, b.error));
  const floor = (a) =>
    Math.floor(a.value - 2 * a.error) === Math.floor(a.value + 2 * a.error) ? exact(Math.floor(a.value)) : UNKNOWN;
  const [sin, cos, log, exp] = [smooth(Math.sin, 1), smooth(Math.cos, 1), smooth(Math.log, 4), smooth(Math.exp)];
  const sqrt = smooth(Math.sqrt);
  const norm = (parts) => sqrt(parts.map((part) => mul(part, part)).reduce(add));
  return {
    ...{ UNKNOWN, exact, rounded, add, sub, neg, mul, div, less, floor, sin, cos, log, exp, sqrt, norm },
    ...Object.fromEntries(["asin", "acos", "atan", "sinh", "cosh", "tanh"].map((name) => [name, smooth(Math[name])])),
    erf: smooth(erf),
    tan: (a) => div(sin(a), cos(a)),
    sech: smooth((x) => 1 / Math.cosh(x)),
    abs: ({ value, error }) => ({ value: Math.abs(value), error }),
    min: pick(Math.min),
    max: pick(Math.max),
    power: (a, exponent) => exponent < 0 && !isClear(a) ? UNKNOWN : smooth((x) => x ** exponent)(mul(a, exact(1))),
    atan2: (y, x) =>
      isClear(y)
        ? rounded(Math.atan2(y.value, x.value), 2 * (x.error + y.error) / Math.hypot(x.value, y.value) + unit)
        : UNKNOWN,
  };
}
