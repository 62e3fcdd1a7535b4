// How values sit in a 128-bit vector: four f32 lanes or two f64 ones. An integer or a mask has a lane of the same
// width as a real, so that all columns have one stride; in f64 an integer is the low half of its lane.
import type { Precision } from "../../../runtime/program/program.ts";
import type { Op } from "../../ir/expr.ts";

export type Spelling = (...args: string[]) => string;

export interface Lanes {
  readonly precision: Precision;
  readonly count: number;
  /** Of one lane. */
  readonly bytes: number;
  /** The names of the real and the integer intrinsics of this shape. */
  readonly real: string;
  readonly int: string;
  readonly spellings: Partial<Record<Op, Spelling>>;
  /** Helpers that the spellings call. */
  readonly prelude: string;
}

function calls(prefix: string, names: Partial<Record<Op, string>>): Partial<Record<Op, Spelling>> {
  return Object.fromEntries(
    Object.entries(names).map(([op, name]) => [op, (...args: string[]) => `${prefix}${name}(${args.join(", ")})`]),
  );
}

function common(real: string): Partial<Record<Op, Spelling>> {
  // deno-fmt-ignore
  return {
    ...calls(`${real}.`, {
      add: "add", sub: "sub", mul: "mul", div: "div", neg: "neg", abs: "abs", sqrt: "sqrt", floor: "floor",
      nearest: "nearest", min: "pmin", max: "pmax", lt: "lt", le: "le", eq: "eq",
    }),
    ...calls("i32x4.", { iadd: "add", isub: "sub", imul: "mul", imin: "min_s", imax: "max_s", shl: "shl", shr: "shr_u" }),
    ...calls("v128.", { and: "and", or: "or", not: "not", iand: "and", ior: "or", ixor: "xor" }),
    ...calls("", {
      finite: "finite", idiv: "quotient", ilt: "intLess", ieq: "intEqual", toReal: "toReal", toInt: "toInt", twoTo: "twoTo",
      exponent: "exponent", mantissa: "mantissa",
    }),
    select: (condition, a, b) => `v128.bitselect(${a}, ${b}, ${condition})`,
  };
}

function helpers(real: string, int: string, fraction: number, bias: number): string {
  const width = fraction === 23 ? 32 : 64;
  // Unsigned and by 1 at least, so that a lane which holds no item cannot trap.
  const quotients = [0, 1, 2, 3].map((k) =>
    k % (width / 32) ? "0" : `<u32>i32x4.extract_lane(a, ${k}) / max<u32>(1, i32x4.extract_lane(b, ${k}))`
  );
  return `
@inline function quotient(a: v128, b: v128): v128 { return i32x4(${quotients.join(", ")}); }
@inline function finite(x: v128): v128 { const zero = ${real}.sub(x, x); return ${real}.eq(zero, zero); }
@inline function twoTo(n: v128): v128 { return ${int}.shl(i32x4.add(n, i32x4.splat(${bias})), ${fraction}); }
@inline function exponent(x: v128): v128 { return i32x4.sub(${int}.shr_u(x, ${fraction}), i32x4.splat(${bias})); }
@inline function mantissa(x: v128): v128 {
  return v128.or(${int}.shr_u(${int}.shl(x, ${width - fraction}), ${width - fraction}), ${real}.splat(1));
}
/** One bit for each lane of a mask. */
@inline function laneBits(mask: v128): i32 { return ${int}.bitmask(mask); }
/** A number in every lane. */
@inline function splat(address: usize): v128 { return v128.load${width}_splat(address); }
@inline function addReals(a: v128, b: v128): v128 { return ${real}.add(a, b); }`;
}

export const LANES: Readonly<Record<Precision, Lanes>> = {
  f32: {
    precision: "f32",
    count: 4,
    bytes: 4,
    real: "f32x4",
    int: "i32x4",
    spellings: common("f32x4"),
    prelude: `${helpers("f32x4", "i32x4", 23, 127)}
@inline function intLess(a: v128, b: v128): v128 { return i32x4.lt_s(a, b); }
@inline function intEqual(a: v128, b: v128): v128 { return i32x4.eq(a, b); }
@inline function toReal(n: v128): v128 { return f32x4.convert_i32x4_s(n); }
@inline function toInt(x: v128): v128 { return i32x4.trunc_sat_f32x4_s(x); }
/** Each lane's own offset in bytes, and its number. */
@inline function laneOffsets(): v128 { return i32x4(0, 4, 8, 12); }
@inline function laneNumbers(): v128 { return i32x4(0, 1, 2, 3); }
@inline function lookup(table: usize, index: v128): v128 {
  const at = i32x4.shl(index, 2);
  let entries = v128.load32_zero(table + <usize>i32x4.extract_lane(at, 0));
  entries = v128.load32_lane(table + <usize>i32x4.extract_lane(at, 1), entries, 1);
  entries = v128.load32_lane(table + <usize>i32x4.extract_lane(at, 2), entries, 2);
  return v128.load32_lane(table + <usize>i32x4.extract_lane(at, 3), entries, 3);
}`,
  },
  f64: {
    precision: "f64",
    count: 2,
    bytes: 8,
    real: "f64x2",
    int: "i64x2",
    spellings: common("f64x2"),
    prelude: `${helpers("f64x2", "i64x2", 52, 1023)}
@inline function lowHalves(x: v128): v128 { return v128.shuffle<i32>(x, x, 0, 0, 2, 2); }
@inline function intLess(a: v128, b: v128): v128 { return lowHalves(i32x4.lt_s(a, b)); }
@inline function intEqual(a: v128, b: v128): v128 { return lowHalves(i32x4.eq(a, b)); }
@inline function toReal(n: v128): v128 { return f64x2.convert_low_i32x4_s(v128.shuffle<i32>(n, n, 0, 2, 0, 2)); }
@inline function toInt(x: v128): v128 { return i64x2.extend_low_i32x4_s(i32x4.trunc_sat_f64x2_s_zero(x)); }
/** Each lane's own offset in bytes, and its number. */
@inline function laneOffsets(): v128 { return i32x4(0, 0, 8, 8); }
@inline function laneNumbers(): v128 { return i32x4(0, 0, 1, 1); }
@inline function lookup(table: usize, index: v128): v128 {
  const at = i32x4.shl(index, 3);
  const first = v128.load64_zero(table + <usize>i32x4.extract_lane(at, 0));
  return v128.load64_lane(table + <usize>i32x4.extract_lane(at, 2), first, 1);
}`,
  },
};

/** Turns `count` vectors into those that hold lane 0 of each, lane 1 of each, and so on. */
export function transpose(lanes: Lanes, vectors: readonly string[], name: (text: string) => string): string[] {
  const pairs = (
    a: string,
    b: string,
  ): string[] => [`v128.shuffle<f64>(${a}, ${b}, 0, 2)`, `v128.shuffle<f64>(${a}, ${b}, 1, 3)`];
  if (lanes.count === 2) return pairs(vectors[0], vectors[1]);
  return ["0, 4, 1, 5", "2, 6, 3, 7"].flatMap((picks) => {
    const [first, second] = [0, 2].map((k) => name(`v128.shuffle<f32>(${vectors[k]}, ${vectors[k + 1]}, ${picks})`));
    return pairs(first, second);
  });
}
