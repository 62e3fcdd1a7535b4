// Numbers of twice the precision of f64, each the sum of two. Dekker, Numer. Math. 18, 224 (1971).

export type Pair = readonly [high: number, low: number];

/** a + b, exactly. */
export function exactSum(a: number, b: number): Pair {
  const sum = a + b;
  const part = sum - a;
  return [sum, (a - (sum - part)) + (b - part)];
}

/** The leading 26 bits. */
function upperHalf(x: number): number {
  const spread = 134217729 * x;
  return spread - (spread - x);
}

/** a b, exactly, for factors below 1e300. */
export function exactProduct(a: number, b: number): Pair {
  const [product, a1, b1] = [a * b, upperHalf(a), upperHalf(b)];
  const [a2, b2] = [a - a1, b - b1];
  return [product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2];
}

export function plus(a: Pair, b: Pair): Pair {
  const [high, low] = exactSum(a[0], b[0]);
  return exactSum(high, low + a[1] + b[1]);
}

export function times(a: Pair, b: Pair): Pair {
  const [high, low] = exactProduct(a[0], b[0]);
  return exactSum(high, low + a[0] * b[1] + a[1] * b[0]);
}

export function over(a: Pair, b: Pair): Pair {
  const first = a[0] / b[0];
  return exactSum(first, plus(a, times(b, [-first, 0]))[0] / b[0]);
}
