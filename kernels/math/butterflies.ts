// Short discrete Fourier transforms, written out in full.
import * as Portable from "../../math/mod.ts";
import type { Builder } from "../ir/routine.ts";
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

/** Where a butterfly's values come from and go to. It reads all of them before it writes any. */
export interface Legs {
  read(leg: number): Complex;
  write(leg: number, value: Complex): void;
}

/**
 * X_k = Σ x_j e^{−2πi jk/n}: Cooley and Tukey, Math. Comp. 19, 297 (1965). Values are read late and written early, and
 * worked out in that order, so that few need a register at once.
 */
function forward(builder: Builder, n: number, { read, write }: Legs): void {
  if (n % 2 === 1) return odd(Array.from({ length: n }, (_, j) => read(j))).forEach((value, k) => write(k, value));
  const settle = ({ re, im }: Complex): Complex => new Complex(builder.settle(re), builder.settle(im));
  if (n === 2) {
    const [a, b] = [read(0), read(1)];
    return [a.add(b), a.sub(b)].map(settle).forEach((value, k) => write(k, value));
  }
  const radix = n % 4 === 0 && n > 8 ? 4 : 2;
  const rest = n / radix;
  const columns = Array.from({ length: rest }, (_, j) => {
    const column: Complex[] = [];
    forward(builder, radix, { read: (m) => read(j + m * rest), write: (m, value) => column[m] = value });
    return column;
  });
  for (let m = 0; m < radix; m++) {
    forward(builder, rest, {
      read: (j) => rotate(columns[j][m], j * m, n),
      write: (k, value) => write(m + radix * k, value),
    });
  }
}

/** The inverse lacks its factor 1/n. */
export function butterfly(builder: Builder, n: number, isInverse: boolean, { read, write }: Legs): void {
  forward(builder, n, { read, write: (k, value) => write(isInverse ? (n - k) % n : k, value) });
}
