// Finds the groups of particles that are close enough in phase space to be merged.
import * as Portable from "../../../math/mod.ts";
import type { Columns } from "../../engine.ts";

/** Bits of the code that places a particle in momentum space, and in space where there is no grid. */
const CODE_BITS = 30;
/** The energy is halved this many times before any other coordinate is. */
const ENERGY_LEAD = 2;

/** Group g is the particles `order[starts[g]]` up to, but without, `order[starts[g + 1]]`. */
export interface Groups {
  readonly order: Uint32Array;
  readonly starts: readonly number[];
  /** Particles left, once each group of three or more has become two. */
  readonly left: number;
}

/** ln |u| and the two angles about x, then the position along each of `freeAxes`. */
function coordinatesOf(columns: Columns, freeAxes: readonly string[]): Float64Array[] {
  const [x, y, z] = [columns["u.x"], columns["u.y"], columns["u.z"]];
  const each = (value: (k: number) => number): Float64Array => new Float64Array(x.length).map((_, k) => value(k));
  const across = each((k) => Math.sqrt(y[k] * y[k] + z[k] * z[k]));
  const sizes = each((k) => Math.sqrt(x[k] * x[k] + across[k] * across[k]));
  // Without a floor, a few particles near rest would stretch the range.
  const floor = 1e-6 * sizes.reduce((a, b) => Math.max(a, b), 1e-100);
  return [
    each((k) => Portable.log(sizes[k] + floor)),
    each((k) => Portable.atan2(across[k], x[k])),
    each((k) => Portable.atan2(z[k] + 0, y[k] + 0)),
    ...freeAxes.map((axis) => [columns[`cell.${axis}`], columns[`offset.${axis}`]])
      .map(([cell, offset]) => each((k) => cell[k] + offset[k])),
  ];
}

/** Each bit of a code, from the top, halves the range of one coordinate. So a shared prefix is a shared box. */
function codesOf(coordinates: readonly Float64Array[]): Uint32Array {
  const codes = new Uint32Array(coordinates[0].length);
  const ranges = coordinates.map((values) => {
    const low = values.reduce((a, b) => Math.min(a, b));
    return { values, low, width: values.reduce((a, b) => Math.max(a, b)) - low };
  }).filter(({ width }) => width > 0);
  ranges.forEach(({ values, low, width }, index) => {
    const places = Array.from({ length: CODE_BITS }, (_, bit) => bit)
      .filter((bit) => Math.max(0, bit - ENERGY_LEAD) % ranges.length === index);
    const scale = (2 ** places.length - 0.5) / width;
    for (let k = 0; k < codes.length; k++) {
      const bin = (values[k] - low) * scale | 0;
      for (let j = 0; j < places.length; j++) {
        codes[k] |= (bin >> (places.length - 1 - j) & 1) << (CODE_BITS - 1 - places[j]);
      }
    }
  });
  return codes;
}

/** A radix sort, in which the last key counts most. */
function sortBy(keys: readonly ArrayLike<number>[]): Uint32Array {
  const DIGIT = 11;
  let order = new Uint32Array(keys[0].length).map((_, k) => k);
  let next = new Uint32Array(order.length);
  const starts = new Uint32Array(2 ** DIGIT + 1);
  for (const key of keys) {
    for (let shift = 0; shift < 32; shift += DIGIT) {
      starts.fill(0);
      for (let k = 0; k < order.length; k++) starts[(key[k] >>> shift & 2 ** DIGIT - 1) + 1]++;
      if (starts.includes(order.length)) continue;
      for (let digit = 1; digit < starts.length; digit++) starts[digit] += starts[digit - 1];
      for (let k = 0; k < order.length; k++) next[starts[key[order[k]] >>> shift & 2 ** DIGIT - 1]++] = order[k];
      [order, next] = [next, order];
    }
  }
  return order;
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
 * The result does not depend on the order in which the particles are stored.
 *
 * @param homes Particles of different homes are never grouped, nor are those of a negative one.
 * @param freeAxes The axes along which particles have a position, but no grid.
 */
export function findGroups(columns: Columns, homes: Int32Array, freeAxes: readonly string[], wanted: number): Groups {
  const codes = codesOf(coordinatesOf(columns, freeAxes));
  const order = sortBy([columns["id.low"], columns["id.high"], codes, homes]);
  // How many of the codes' last bits must be dropped for a particle to share a box with the one before it.
  const gaps = new Uint8Array(order.length).map((_, k) =>
    k > 0 && homes[order[k]] >= 0 && homes[order[k]] === homes[order[k - 1]]
      ? 32 - Math.clz32(codes[order[k]] ^ codes[order[k - 1]])
      : CODE_BITS + 1
  );
  const leftBy = (dropped: number, largest: number, starts?: number[]): number => {
    let left = 0;
    for (let k = 0, size = 0; k < gaps.length; k++) {
      if (gaps[k] > dropped || size === largest) {
        size = 0;
        starts?.push(k);
      }
      if (++size <= 2) left++;
    }
    return left;
  };
  const dropped = leastThat((bits) => leftBy(bits, order.length) <= wanted, 0, CODE_BITS);
  const largest = leastThat((size) => leftBy(dropped, size) <= wanted, 3, order.length);
  const starts: number[] = [];
  const left = leftBy(dropped, largest, starts);
  starts.push(order.length);
  return { order, starts, left };
}
