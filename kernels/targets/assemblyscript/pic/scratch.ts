// The layout of one thread's scratch memory.
import { align } from "../emitter.ts";
import type { Lanes } from "../lanes.ts";

/** Particles in a page. The passes over a page hand on their results through scratch columns, which must stay in L1. */
export const PAGE = 64;

/** A tile's cells along each axis, by the grid's dimensions. Two tiles that do not touch must be 5 cells apart. */
const TILE_CELLS: readonly (readonly number[])[] = [[1, 1, 1], [32, 1, 1], [16, 16, 1], [8, 8, 8]];

/** Where a tile keeps its sums for one array; see flushSums in grid.as. */
export interface Sums {
  readonly address: number;
  /** The axis along which four points sit side by side. */
  readonly lead: number;
  /** Bytes to the next point along each axis. */
  readonly strides: readonly number[];
}

export class Scratch {
  readonly tileCells: readonly number[];
  /** Bytes of one column. */
  readonly column: number;
  /** A tile's copy of one field component: bytes to the next point along x, y and z, and to the next component. */
  readonly fieldStrides: readonly number[];
  readonly fields: number;
  /** For each component of J. */
  readonly sums: readonly Sums[];
  /** They lie one after another. */
  readonly sumsBytes: number;
  bytes = 0;
  readonly #named = new Map<string, number>();

  constructor(readonly lanes: Lanes, readonly dimensions: number) {
    this.column = PAGE * lanes.bytes;
    this.tileCells = TILE_CELLS[dimensions];
    const points = (extra: number): number[] =>
      this.tileCells.map((cells, axis) => axis < dimensions ? cells + extra : 1);
    const row = points(4)[0] * lanes.bytes;
    this.fieldStrides = [lanes.bytes, row, row * points(3)[1], row * points(3)[1] * points(3)[2]];
    this.fields = this.reserve("fields", 6 * this.fieldStrides[3]);
    this.sums = [0, 1, 2].map((component) => {
      // Four useful points lie across a current, but only three along it.
      const lead = component === 0 && dimensions > 1 ? 1 : 0;
      const strides = [0, 0, 0];
      strides[1 - lead] = 4 * lanes.bytes;
      strides[2] = strides[1 - lead] * points(5)[1 - lead];
      strides[lead] = strides[2] * points(5)[2];
      return { lead, strides, address: this.reserve(`sums.${component}`, strides[lead] * points(2)[lead]) };
    });
    this.sumsBytes = this.bytes - this.sums[0].address;
  }

  /** The offset of a named area, by default one column. */
  reserve(name: string, bytes = this.column): number {
    if (!this.#named.has(name)) {
      this.#named.set(name, this.bytes);
      this.bytes = align(this.bytes + bytes, 64);
    }
    return this.#named.get(name)!;
  }
}
