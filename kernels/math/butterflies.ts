// Short discrete Fourier transforms, written out in full.
import * as Portable from "../../math/mod.ts";
import { Complex } from "./complex.ts";

/** z e^{−2πi k/n}. */
function rotate(z: Complex, k: number, n: number): Complex {
  const { re, im } = z;
  switch (8 * k / n) {
    case 0:
      return z;
    case 1:
      return new Complex(re.add(im), im.sub(re)).scale(Math.SQRT1_2);
    case 2:
      return z.overI();
    case 3:
      return new Complex(im.sub(re).mul(Math.SQRT1_2), re.add(im).mul(-Math.SQRT1_2));
    default:
      return z.mulConjugate(new Complex(Portable.cos(2 * Math.PI * k / n), Portable.sin(2 * Math.PI * k / n)));
  }
}

/** Of an odd length. Inputs j and n − j share their cosines and sines, and so do the outputs. */
function odd(values: readonly Complex[]): Complex[] {
  const n = values.length;
  const halves = values.slice(1, (n + 1) / 2);
  const sums = halves.map((value, j) => value.add(values[n - 1 - j]));
  const differences = halves.map((value, j) => value.sub(values[n - 1 - j]));
  const result = [Complex.sum([values[0], ...sums])];
  for (let k = 1; 2 * k < n; k++) {
    const angle = (j: number): number => 2 * Math.PI * ((j + 1) * k % n) / n;
    const even = Complex.sum([values[0], ...sums.map((sum, j) => sum.scale(Portable.cos(angle(j))))]);
    const rest = Complex.sum(differences.map((difference, j) => difference.scale(Portable.sin(angle(j))))).overI();
    [result[k], result[n - k]] = [even.add(rest), even.sub(rest)];
  }
  return result;
}

/** X_k = Σ x_j e^{−2πi jk/n}: Cooley and Tukey, Math. Comp. 19, 297 (1965). */
function forward(values: readonly Complex[]): Complex[] {
  const n = values.length;
  if (n % 2 === 1) return odd(values);
  if (n === 2) return [values[0].add(values[1]), values[0].sub(values[1])];
  const radix = n % 4 === 0 && n > 8 ? 4 : 2;
  const parts = Array.from({ length: radix }, (_, j) => forward(values.filter((_, k) => k % radix === j)));
  const result: Complex[] = [];
  for (let k = 0; k < n / radix; k++) {
    forward(parts.map((part, j) => rotate(part[k], j * k, n))).forEach((value, j) => result[k + j * n / radix] = value);
  }
  return result;
}

/** The inverse lacks its factor 1/n. */
export function butterfly(values: readonly Complex[], isInverse: boolean): Complex[] {
  const result = forward(values);
  return isInverse ? result.map((_, k) => result[(values.length - k) % values.length]) : result;
}
