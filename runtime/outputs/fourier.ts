// Discrete Fourier transforms of any length.
import * as Portable from "../../math/mod.ts";

/** Complex numbers, as their two parts. */
export interface Signal {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

type Transform = (signal: Signal) => void;

function zeros(length: number): Signal {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

/** exp(−iπ halfTurns(k)) for each k. */
function phases(length: number, halfTurns: (k: number) => number): Signal {
  const angles = Float64Array.from({ length }, (_, k) => -Math.PI * halfTurns(k));
  return { re: angles.map(Portable.cos), im: angles.map(Portable.sin) };
}

function multiply({ re, im }: Signal, by: Signal): void {
  for (let k = 0; k < by.re.length; k++) {
    const real = re[k] * by.re[k] - im[k] * by.im[k];
    im[k] = re[k] * by.im[k] + im[k] * by.re[k];
    re[k] = real;
  }
}

/** Cooley and Tukey's, for a power of two. */
export function radixTwo(length: number): Transform {
  const roots = phases(length >> 1, (k) => 2 * k / length);
  const mirrored = new Int32Array(length);
  for (let k = 1; k < length; k++) mirrored[k] = (mirrored[k >> 1] >> 1) + (k & 1) * (length >> 1);
  const copy = zeros(length);
  return ({ re, im }) => {
    copy.re.set(re);
    copy.im.set(im);
    for (let k = 0; k < length; k++) {
      re[k] = copy.re[mirrored[k]];
      im[k] = copy.im[mirrored[k]];
    }
    for (let half = 1, stride = length >> 1; half < length; half *= 2, stride >>= 1) {
      for (let start = 0; start < length; start += 2 * half) {
        for (let a = start, b = start + half, root = 0; a < start + half; a++, b++, root += stride) {
          const real = re[b] * roots.re[root] - im[b] * roots.im[root];
          const imaginary = re[b] * roots.im[root] + im[b] * roots.re[root];
          re[b] = re[a] - real;
          im[b] = im[a] - imaginary;
          re[a] += real;
          im[a] += imaginary;
        }
      }
    }
  };
}

/** Bluestein's: as 2jk = j² + k² − (k − j)², the transform is a convolution, which may be padded to a power of two. */
function chirped(length: number): Transform {
  const padded = 2 ** Math.ceil(Math.log2(2 * length - 1));
  const transform = radixTwo(padded);
  const chirp = phases(length, (k) => k * k % (2 * length) / length);
  const [kernel, work] = [zeros(padded), zeros(padded)];
  for (let k = 1 - length; k < length; k++) {
    kernel.re[(k + padded) % padded] = chirp.re[Math.abs(k)] / padded;
    kernel.im[(k + padded) % padded] = -chirp.im[Math.abs(k)] / padded;
  }
  transform(kernel);
  return (signal) => {
    work.re.fill(0).set(signal.re);
    work.im.fill(0).set(signal.im);
    multiply(work, chirp);
    transform(work);
    multiply(work, kernel);
    // Swapping the parts inverts a transform.
    transform({ re: work.im, im: work.re });
    multiply(work, chirp);
    signal.re.set(work.re.subarray(0, length));
    signal.im.set(work.im.subarray(0, length));
  };
}

/**
 * Transforms `signal` in place along every axis.
 *
 * @param counts The points along each axis. Data run fastest along the last.
 * @param isCentred Whether to divide by the number of points, and to put the longest waves in the middle.
 */
export function transformAll({ re, im }: Signal, counts: readonly number[], isCentred = false): void {
  let stride = 1;
  for (const count of counts.toReversed().filter((count) => count > 1)) {
    const [turn, divisor] = isCentred ? [count >> 1, count] : [0, 1];
    const transform = count & (count - 1) ? chirped(count) : radixTwo(count);
    const line = zeros(count);
    for (let index = 0; index < re.length / count; index++) {
      const start = Math.floor(index / stride) * stride * count + index % stride;
      for (let k = 0; k < count; k++) {
        line.re[k] = re[start + k * stride];
        line.im[k] = im[start + k * stride];
      }
      transform(line);
      for (let k = 0; k < count; k++) {
        const at = start + (k + turn) % count * stride;
        re[at] = line.re[k] / divisor;
        im[at] = line.im[k] / divisor;
      }
    }
    stride *= count;
  }
}

/**
 * The size of each Fourier amplitude of `signal`, which is overwritten, over the number of points. Along an axis of n
 * points, entry k is the wave exp(+2πi (k − ⌊n/2⌋) j/n).
 */
export function amplitudes({ re, im }: Signal, counts: readonly number[]): Float64Array {
  transformAll({ re, im }, counts, true);
  return re.map((real, k) => Portable.hypot(real, im[k]));
}
