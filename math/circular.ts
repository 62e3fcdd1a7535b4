// Sine and cosine, and their inverses.
import { exactProduct } from "./pairs.ts";
import { coefficients, factorial, sum } from "./series.ts";

/** π/2, as the sum of three. */
const QUARTER_TURN = [Math.PI / 2, 6.123233995736766e-17, -1.4973849048591698e-33];
/** Beyond it, neighbouring numbers lie an eighth of a radian apart, and a phase means nothing. */
const MAX_ANGLE = 1e15;

/** (sin r − r)/r³ and (cos r − 1)/r² in r², for |r| < 1. */
const SIN_TAIL = coefficients(9, (k) => (k % 2 ? 1 : -1) / factorial(2 * k + 3));
const COS_TAIL = coefficients(9, (k) => (k % 2 ? 1 : -1) / factorial(2 * k + 2));
/** atan(t)/t in t², for |t| < 0.01. */
const ATAN = coefficients(5, (k) => (k % 2 ? -1 : 1) / (2 * k + 1));

/** sin(x + quarters π/2). */
function turned(x: number, quarters: number): number {
  if (Math.abs(x) > MAX_ANGLE) x %= 2 * Math.PI;
  const k = Math.round(x / QUARTER_TURN[0]);
  const [high, low] = exactProduct(k, QUARTER_TURN[0]);
  const r = x - high - low - k * QUARTER_TURN[1] - k * QUARTER_TURN[2];
  const quadrant = (k + quarters) & 3;
  const value = quadrant & 1 ? 1 + r * r * sum(COS_TAIL, r * r) : r + r * r * r * sum(SIN_TAIL, r * r);
  return quadrant & 2 ? -value : value;
}

export function sin(x: number): number {
  return x === 0 ? x : turned(x, 0);
}

export function cos(x: number): number {
  return turned(x, 1);
}

export function tan(x: number): number {
  return sin(x) / cos(x);
}

/** For t from 0 to 1: a guess within 0.005, and the small angle that is left. */
function firstOctant(t: number): number {
  const guess = t / (1 + 0.28 * t * t);
  const rest = (t * cos(guess) - sin(guess)) / (cos(guess) + t * sin(guess));
  return guess + rest * sum(ATAN, rest * rest);
}

export function atan2(y: number, x: number): number {
  const [up, across] = [Math.abs(y), Math.abs(x)];
  const least = firstOctant(up === across ? Math.sign(up) : Math.min(up, across) / Math.max(up, across));
  const isLeft = x < 0 || Object.is(x, -0);
  const [quarters, part] = up > across ? [1, isLeft ? least : -least] : isLeft ? [2, -least] : [0, least];
  const angle = quarters * QUARTER_TURN[0] + (part + quarters * QUARTER_TURN[1]);
  return y < 0 || Object.is(y, -0) ? -angle : angle;
}

export function atan(x: number): number {
  return atan2(x, 1);
}

export function asin(x: number): number {
  return atan2(x, Math.sqrt((1 - x) * (1 + x)));
}

export function acos(x: number): number {
  return atan2(Math.sqrt((1 - x) * (1 + x)), x);
}

export function hypot(...sides: number[]): number {
  const longest = Math.max(0, ...sides.map(Math.abs));
  if (longest === 0 || longest === Infinity) return longest;
  const unit = longest > 1e-140 && longest < 1e140 ? 1 : longest;
  return unit * Math.sqrt(sides.reduce((total, side) => total + (side / unit) * (side / unit), 0));
}
