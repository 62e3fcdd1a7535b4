// Finds the groups of particles that are close enough in phase space to be merged.
import type { Communicator } from "../../communicator.ts";
import type { Columns } from "../../engine.ts";
import type { Reals } from "../../outputs/dumps.ts";
import { fromAll } from "../../ranks/values.ts";
import type { Flock } from "./flock.ts";

/** Bits of the code that places a particle in momentum space, and in space where there is no grid. */
const CODE_BITS = 30;
/** The energy is halved this many times before any other coordinate is. */
const ENERGY_LEAD = 2;
const MOST_HALVINGS = 14;
const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;

/** Group g is the particles `order[starts[g]]` up to, but without, `order[starts[g + 1]]`. */
export interface Groups {
  readonly order: Int32Array;
  readonly starts: readonly number[];
  /** Particles left, once each group of three or more has become two. */
  readonly left: number;
  /** The same on all ranks together, without copies. */
  readonly total: number;
}

/** Rises like atan2(y, x), from −2 to 2, and is far cheaper. */
function pseudoAngle(y: number, x: number): number {
  const size = Math.abs(x) + Math.abs(y);
  return size === 0 ? 0 : (y < 0 ? -1 : 1) * (1 - x / size);
}

/** The logarithm of |u| and the two angles about x, then the position along each of `freeAxes`. */
function coordinatesOf({ columns, communicator }: Flock, freeAxes: readonly string[]): (Reals | Int32Array)[] {
  const [x, y, z] = [columns["u.x"], columns["u.y"], columns["u.z"]];
  const [sizes, polar, azimuth] = [0, 1, 2].map(() => new Float32Array(x.length));
  let largest = 0;
  for (let k = 0; k < x.length; k++) {
    const across = y[k] * y[k] + z[k] * z[k];
    largest = Math.max(largest, sizes[k] = Math.sqrt(x[k] * x[k] + across));
    polar[k] = pseudoAngle(Math.sqrt(across), x[k]);
    azimuth[k] = pseudoAngle(z[k], y[k]);
  }
  largest = Math.max(...fromAll(communicator, largest));
  // Without a floor, a few particles near rest would stretch the range.
  for (let k = 0; k < x.length; k++) sizes[k] += 1e-6 * largest;
  const positions = freeAxes.map((axis) => {
    const [position, offsets] = [Float64Array.from(columns[`cell.${axis}`]), columns[`offset.${axis}`]];
    for (let k = 0; k < x.length; k++) position[k] += offsets[k];
    return position;
  });
  // The bits of a positive float rise like its logarithm.
  return [new Int32Array(sizes.buffer), polar, azimuth, ...positions];
}

function rangeOf(values: Reals | Int32Array, communicator?: Communicator): { low: number; width: number } {
  let [low, high] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    if (values[k] < low) low = values[k];
    if (values[k] > high) high = values[k];
  }
  const ends = fromAll(communicator, { low, high });
  low = Math.min(...ends.map(({ low }) => low));
  return { low, width: Math.max(...ends.map(({ high }) => high)) - low };
}

/** Each bit of a code, from the top, halves the range of one coordinate. So a shared prefix is a shared box. */
function codesOf(coordinates: readonly (Reals | Int32Array)[], communicator?: Communicator): Int32Array {
  const codes = new Int32Array(coordinates[0].length);
  const ranges = coordinates.map((values) => ({ values, ...rangeOf(values, communicator) })).filter(({ width }) =>
    width > 0
  );
  ranges.forEach(({ values, low, width }, index) => {
    const bits = Array.from({ length: CODE_BITS }, (_, bit) => CODE_BITS - 1 - bit)
      .filter((_, rank) => Math.max(0, rank - ENERGY_LEAD) % ranges.length === index).slice(0, MOST_HALVINGS);
    const codeOfBin = new Int32Array(2 ** bits.length);
    bits.toReversed().forEach((bit, k) => {
      for (let bin = 0; bin < 2 ** k; bin++) codeOfBin[2 ** k + bin] = codeOfBin[bin] | 1 << bit;
    });
    const scale = (codeOfBin.length - 0.5) / width;
    for (let k = 0; k < codes.length; k++) codes[k] |= codeOfBin[(values[k] - low) * scale | 0];
  });
  return codes;
}

/** A stable radix sort of `order` by the unsigned `key` of its entries. It overwrites `order`. */
function sortBy(order: Int32Array, key: Columns[string]): Int32Array {
  const { length } = order;
  let [keys, nextKeys, nextOrder]: Int32Array[] = [0, 1, 2].map(() => new Int32Array(length));
  for (let k = 0; k < length; k++) keys[k] = key[order[k]];
  const starts = new Int32Array(DIGITS + 1);
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    starts.fill(0);
    for (let k = 0; k < length; k++) starts[(keys[k] >>> shift & DIGITS - 1) + 1]++;
    if (starts.includes(length)) continue;
    for (let digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1];
    for (let k = 0; k < length; k++) {
      const place = starts[keys[k] >>> shift & DIGITS - 1]++;
      nextKeys[place] = keys[k];
      nextOrder[place] = order[k];
    }
    [keys, nextKeys, order, nextOrder] = [nextKeys, keys, nextOrder, order];
  }
  return order;
}

/** The particles by home, code and id, and how many of the codes' last bits part each from the one before it. */
function arrange(columns: Columns, homes: Int32Array, codes: Int32Array): { order: Int32Array; gaps: Uint8Array } {
  const stored = new Int32Array(homes.length);
  for (let k = 0; k < stored.length; k++) stored[k] = k;
  const order = sortBy(sortBy(stored, codes), homes);
  const gaps = new Uint8Array(order.length).fill(CODE_BITS + 1);
  for (let k = 1; k < order.length; k++) {
    const [own, before] = [order[k], order[k - 1]];
    if (homes[own] === homes[before]) gaps[k] = 32 - Math.clz32(codes[own] ^ codes[before]);
  }
  const [low, high] = [columns["id.low"], columns["id.high"]];
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && gaps[end] === 0) end++;
    if (end - start > 1) order.subarray(start, end).sort((a, b) => low[a] - low[b] || high[a] - high[b]);
  }
  return { order, gaps };
}

/** The least whole number from `low` to `high` for which `suffices` holds, or else `high`. */
export function leastThat(suffices: (value: number) => boolean, low: number, high: number): number {
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (suffices(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * The finest boxes, and in them the smallest groups, that leave `wanted` particles at most, or else the fewest that can be.
 * The result does not depend on the order in which the particles are stored, or on which rank.
 *
 * @param homes Particles of different homes are never grouped.
 * @param freeAxes The axes along which particles have a position, but no grid.
 */
export function findGroups(flock: Flock, homes: Int32Array, freeAxes: readonly string[], wanted: number): Groups {
  const { columns, communicator, own } = flock;
  const { order, gaps } = arrange(columns, homes, codesOf(coordinatesOf(flock, freeAxes), communicator));
  const onAll = (count: number): number => fromAll(communicator, count).reduce((a, b) => a + b);
  /** It counts the particles before `end`. */
  const leftBy = (dropped: number, largest: number, end: number, starts?: number[]): number => {
    let left = 0;
    for (let k = 0, size = 0; k < gaps.length; k++) {
      if (gaps[k] > dropped || size === largest) {
        size = 0;
        starts?.push(k);
      }
      if (++size <= 2 && order[k] < end) left++;
    }
    return left;
  };
  const count = onAll(own);
  const dropped = leastThat((bits) => onAll(leftBy(bits, count, own)) <= wanted, 0, CODE_BITS);
  const largest = leastThat((size) => onAll(leftBy(dropped, size, own)) <= wanted, 3, count);
  const starts: number[] = [];
  const left = leftBy(dropped, largest, order.length, starts);
  starts.push(order.length);
  return { order, starts, left, total: onAll(own < order.length ? leftBy(dropped, largest, own) : left) };
}
