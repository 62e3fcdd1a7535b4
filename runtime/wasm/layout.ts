// Where everything of a PIC run lies in the WebAssembly memory.
import type { Formulas } from "../formulas.ts";
import { binCount, binWidth } from "../outputs/sums.ts";
import type { RunPlan } from "../plan.ts";
import { storedCells } from "../pic/extent.ts";
import { FIELD_ARRAYS, laterArrays } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import { GHOSTS, UNIFORM_BYTES } from "../program/wasm_abi.ts";
import { shareOut, tileGrid, type Tiling } from "./tiling.ts";

/** Steps in one job. Each has a block of uniforms. */
export const BATCH_LIMIT = 256;
/** Enough work for an item to outweigh the cost of handing it out. */
const CELLS_PER_ITEM = 2048;
/** On a large grid an item is several tiles, so that empty ones cost little. Enough items are left to balance the load. */
const LEAST_TILE_ITEMS = 512;
const MAX_TILES_PER_ITEM = 8;
/** A reduction is summed in this many slices, whatever the number of threads, unless its bins are too many for that. */
const MAX_SLICES = 16;
const MAX_ACCUMULATOR_BYTES = 2 ** 26;

export class Layout {
  readonly tiling: Tiling;
  /** Stored along x, y and z; 1 along an absent axis. */
  readonly cells: readonly number[];
  readonly rowsPerItem: number;
  readonly rowItems: number;
  readonly tilesPerItem: number;
  readonly tileItems: number;
  readonly strides: readonly number[];
  readonly arrayBytes: number;
  readonly slices: number;
  readonly sliceBytes: readonly number[];

  readonly varying: number;
  readonly tiles: number;
  readonly tileOrder: number;
  readonly arrays: number;
  readonly accumulators: readonly number[];
  /** Room for the records of one page or one row. */
  readonly records: number;
  /** One for each thread that can be kept busy. */
  readonly scratches: readonly number[];
  /** Where the pool of particle pages starts. */
  end: number;

  constructor(program: PicProgram, formulas: Formulas, plan: RunPlan, threads: number) {
    const kernels = program.wasm!;
    const hasGrid = plan.cells.length > 0;
    const stored = storedCells(program, formulas);
    this.cells = [0, 1, 2].map((axis) => stored[axis] ?? 1);
    this.tiling = hasGrid
      ? tileGrid(this.cells, kernels.tileCells)
      : shareOut(Math.max(0, ...plan.species.map(({ particles }) => particles)));
    this.rowsPerItem = Math.ceil(CELLS_PER_ITEM / this.cells[0]);
    this.rowItems = hasGrid ? Math.ceil(this.cells[1] * this.cells[2] / this.rowsPerItem) : 0;
    const tiles = this.tiling.tiles.length;
    // In 1D the tiles of an item would all lie in the same foil.
    const most = stored.length > 1 ? MAX_TILES_PER_ITEM : 1;
    this.tilesPerItem = Math.max(1, Math.min(most, Math.floor(tiles / LEAST_TILE_ITEMS)));
    this.tileItems = Math.ceil(tiles / this.tilesPerItem);

    // Rows hold whole tiles and a vector more, so that copying a tile never needs a test.
    const word = program.precision === "f32" ? 4 : 8;
    const row = (GHOSTS.beforeX + this.tiling.counts[0] * kernels.tileCells[0] + 4) * word;
    const [rows, planes] = [1, 2].map((axis) =>
      axis < plan.cells.length ? GHOSTS.before + this.cells[axis] + GHOSTS.after : 1
    );
    this.strides = [word, row, row * rows];
    this.arrayBytes = hasGrid ? row * rows * planes : 0;

    this.sliceBytes = program.reductions.map((reduction) =>
      Math.ceil(binCount(reduction, formulas) * binWidth(reduction) / 16) * 128
    );
    const room = Math.floor(MAX_ACCUMULATOR_BYTES / this.sliceBytes.reduce((a, b) => a + b, 1));
    this.slices = Math.max(1, Math.min(MAX_SLICES, this.tiling.tiles.length, room));

    this.end = kernels.staticEnd;
    this.varying = this.#take(BATCH_LIMIT * kernels.varying.length * UNIFORM_BYTES);
    this.tiles = this.#take(this.tiling.tiles.length * kernels.tileBytes);
    this.tileOrder = this.#take(this.tiling.tiles.length * 4);
    this.arrays = this.#take((FIELD_ARRAYS.length + laterArrays(program.pic).length) * this.arrayBytes);
    this.accumulators = this.sliceBytes.map((bytes) => this.#take(this.slices * bytes));
    const recordWords = Math.max(0, ...program.dumps.map(({ columns }) => columns.length));
    this.records = this.#take(Math.max(kernels.pageParticles, this.cells[0]) * recordWords * word);
    this.scratches = Array.from(
      { length: Math.min(threads, this.tiling.tiles.length) },
      () => this.#take(kernels.scratchBytes),
    );
  }

  #take(bytes: number): number {
    const address = this.end;
    this.end += Math.ceil(bytes / 128) * 128;
    return address;
  }
}
