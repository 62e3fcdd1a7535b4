// Taylor series, for arguments that have been made small.

/** Highest power first, as `sum` wants them. */
export function coefficients(length: number, coefficient: (k: number) => number): Float64Array {
  return Float64Array.from({ length }, (_, k) => coefficient(length - 1 - k));
}

export function sum(series: Float64Array, x: number): number {
  let total = 0;
  for (let k = 0; k < series.length; k++) total = total * x + series[k];
  return total;
}

export function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** Legendre's polynomials of `degree` and of one less. */
export function legendre(degree: number, x: number): [number, number] {
  let [value, before] = [1, 0];
  for (let n = 1; n <= degree; n++) [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
  return [value, before];
}
