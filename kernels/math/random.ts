// Counter-based random numbers: a pure function of a key and a counter, so no order of work can change them.
import { call, type Int, int, type IntLike, type Real } from "../ir/expr.ts";

export type Words = readonly [Int, Int];

const ROTATIONS = [13, 15, 26, 6, 17, 29, 16, 24];

/**
 * Threefry-2x32 with 13 rounds, the fewest that pass the BigCrush tests. It needs no wide product, which WGSL lacks.
 *
 * Salmon et al., Proc. SC11 (2011), doi:10.1145/2063384.2063405.
 */
export function threefry(key: Words, counter: readonly [IntLike, IntLike]): Words {
  const schedule = [...key, key[0].xor(key[1]).xor(0x1bd11bda)];
  let [a, b] = key.map((word, k) => word.add(int(counter[k])));
  for (let round = 0; round < 13; round++) {
    const bits = ROTATIONS[round % 8];
    a = a.add(b);
    b = b.shl(bits).or(b.shr(32 - bits)).xor(a);
    if (round % 4 !== 3) continue;
    const injection = (round + 1) / 4;
    a = a.add(schedule[injection % 3]);
    b = b.add(schedule[(injection + 1) % 3]).add(injection);
  }
  return [a, b];
}

/** Uniform on (0, 1). Small values keep all 31 bits even in f32, which rare events depend on. */
export function uniform(word: Int): Real {
  return word.shr(1).toReal().add(0.5).mul(2 ** -31).min(1 - 2 ** -24);
}

/** Exponential with mean 1, and never below `uniform(word)`. It stays under 17. */
export function exponential(word: Int): Real {
  return call("log1p", uniform(word).neg()).neg();
}

/** Normal with mean 0 and variance 1, by the Box-Muller transform. */
export function normal([radius, angle]: Words): Real {
  return uniform(radius).log().mul(-2).sqrt().mul(call("cos", uniform(angle).mul(2 * Math.PI)));
}
