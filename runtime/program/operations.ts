// What each operation on real numbers means. Truth values are 1 and 0.
import * as Portable from "../../math/mod.ts";

/** Rounds a tie to the even neighbour, as both WebAssembly and WGSL do. */
function nearest(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const OPERATIONS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  min: (a, b) => b < a ? b : a,
  max: (a, b) => a < b ? b : a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  nearest,
  select: (condition, a, b) => condition ? a : b,
  lt: (a, b) => +(a < b),
  le: (a, b) => +(a <= b),
  eq: (a, b) => +(a === b),
  finite: (a) => +Number.isFinite(a),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  not: (a) => a ^ 1,
  pow: Portable.pow,
  exp: Portable.exp,
  expm1: Portable.expm1,
  log: Portable.log,
  log1p: Portable.log1p,
  sin: Portable.sin,
  cos: Portable.cos,
  tan: Portable.tan,
  asin: Portable.asin,
  acos: Portable.acos,
  atan: Portable.atan,
  atan2: Portable.atan2,
  sinh: Portable.sinh,
  cosh: Portable.cosh,
  tanh: Portable.tanh,
  erf: Portable.erf,
} as const satisfies Record<string, (a: number, b: number, c: number) => number>;

export type Operation = keyof typeof OPERATIONS;
