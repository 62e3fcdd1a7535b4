// Where everything of a PIC run lies in the WebAssembly memory.
import type { Formulas } from "../formulas.ts";
import { binCount, binWidth } from "../outputs/sums.ts";
import { FIELD_ARRAYS, laterArrays } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import { GHOSTS, UNIFORM_BYTES, type WasmKernels } from "../program/wasm_abi.ts";
import type { Span } from "../ranks/share.ts";
import type { Tiling } from "./tiling.ts";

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

/** Rows hold whole tiles and a vector more, so that copying a tile never needs a test. */
export function rowPoints({ tileCells }: WasmKernels, cells: number): number {
  return GHOSTS.beforeX + Math.ceil(cells / tileCells[0]) * tileCells[0] + 4;
}

/** The layers that one memory holds. Those of a slab that has neighbours are not all of them. */
export class Layout {
  readonly ownTiles: Span;
  /** The first of the cells that are held, along x, y and z, and how many they are. */
  readonly low: readonly number[];
  readonly widths: readonly number[];
  readonly rows: Span;
  /** The layers that touch another slab, and the layers of other slabs that they touch. */
  readonly edges: readonly number[];
  readonly ghostLayers: readonly number[];
  readonly rowsPerItem: number;
  readonly tilesPerItem: number;
  readonly strides: readonly number[];
  readonly arrayBytes: number;
  readonly slices: number;
  readonly sliceBytes: readonly number[];

  readonly varying: number;
  readonly accumulators: readonly number[];
  /** Room for the records of one page or one row. */
  readonly records: number;
  /** One for each thread that can be kept busy. */
  readonly scratches: readonly number[];
  /** What lies before this does not depend on `layers`. */
  readonly tiles: number;
  readonly tileOrder: number;
  readonly arrays: number;
  readonly stashes: number;
  /** Where the pool of particle pages starts. */
  end: number;

  constructor(
    readonly program: PicProgram,
    readonly formulas: Formulas,
    readonly tiling: Tiling,
    readonly threads: number,
    readonly layers: Span = { first: 0, end: tiling.layers },
  ) {
    const kernels = program.wasm!;
    const { cells, dimensions, perLayer } = tiling;
    this.ownTiles = { first: layers.first * perLayer, end: layers.end * perLayer };
    ({ low: this.low, widths: this.widths } = tiling.boxOf(layers));
    const tiles = this.ownTiles.end - this.ownTiles.first;
    const firstRow = this.low[2] * cells[1] + this.low[1];
    this.rows = { first: firstRow, end: firstRow + (dimensions && tiles && this.widths[1] * this.widths[2]) };
    const isCut = dimensions > 0 && tiles > 0 && tiles < tiling.total;
    const distinct = (ends: readonly number[]): number[] =>
      isCut ? [...new Set(ends.map((layer) => (layer + tiling.layers) % tiling.layers))] : [];
    this.edges = distinct([layers.first, layers.end - 1]);
    this.ghostLayers = distinct([layers.first - 1, layers.end]);
    this.rowsPerItem = Math.ceil(CELLS_PER_ITEM / cells[0]);
    // In 1D the tiles of an item would all lie in the same foil.
    const most = dimensions > 1 ? MAX_TILES_PER_ITEM : 1;
    this.tilesPerItem = Math.max(1, Math.min(most, Math.floor(tiles / LEAST_TILE_ITEMS)));

    const word = program.precision === "f32" ? 4 : 8;
    const row = rowPoints(kernels, this.widths[0]) * word;
    const [rows, planes] = [1, 2].map((axis) =>
      axis < dimensions ? GHOSTS.before + this.widths[axis] + GHOSTS.after : 1
    );
    this.strides = [word, row, row * rows];
    this.arrayBytes = dimensions > 0 ? row * rows * planes : 0;

    this.sliceBytes = program.reductions.map((reduction) =>
      Math.ceil(binCount(reduction, formulas) * binWidth(reduction) / 16) * 128
    );
    const room = Math.floor(MAX_ACCUMULATOR_BYTES / this.sliceBytes.reduce((a, b) => a + b, 1));
    this.slices = Math.max(1, Math.min(MAX_SLICES, tiling.total, room));

    this.end = kernels.staticEnd;
    this.varying = this.#take(BATCH_LIMIT * kernels.varying.length * UNIFORM_BYTES);
    this.accumulators = this.sliceBytes.map((bytes) => this.#take(this.slices * bytes));
    const recordWords = Math.max(0, ...program.dumps.map(({ columns }) => columns.length));
    this.records = this.#take(Math.max(kernels.pageParticles, cells[0]) * recordWords * word);
    this.scratches = Array.from({ length: Math.min(threads, tiling.total) }, () => this.#take(kernels.scratchBytes));
    this.tiles = this.#take((tiles + this.ghostLayers.length * perLayer) * kernels.tileBytes);
    this.tileOrder = this.#take(tiles * 4);
    this.arrays = this.#take((FIELD_ARRAYS.length + laterArrays(program.pic).length) * this.arrayBytes);
    this.stashes = this.#take(this.#stashed.length * perLayer * kernels.stashBytes);
  }

  /** The layout of other layers of the same run. */
  of(layers: Span): Layout {
    return new Layout(this.program, this.formulas, this.tiling, this.threads, layers);
  }

  /** The address of a tile's record, or undefined if this memory has none. */
  tileAt(index: number): number | undefined {
    const { ownTiles: { first, end }, tiling: { perLayer } } = this;
    const ghost = this.ghostLayers.indexOf(Math.floor(index / perLayer));
    if (ghost < 0 && (index < first || index >= end)) return undefined;
    const place = ghost < 0 ? index - first : end - first + ghost * perLayer + index % perLayer;
    return this.tiles + place * this.program.wasm!.tileBytes;
  }

  tileAddresses({ first, end }: Span = this.layers): number[] {
    const { perLayer } = this.tiling;
    return Array.from({ length: (end - first) * perLayer }, (_, k) => this.tileAt(first * perLayer + k)!);
  }

  /** Where a tile puts its sums by, or 0 if it adds them at once. */
  stashOf(index: number): number {
    const { perLayer } = this.tiling;
    const place = this.#stashed.indexOf(Math.floor(index / perLayer));
    return place < 0 ? 0 : this.stashes + (place * perLayer + index % perLayer) * this.program.wasm!.stashBytes;
  }

  /** The address of a point that is held, or of a ghost. */
  pointAt(array: number, x: number, y: number, z: number): number {
    const { low, strides, tiling: { dimensions } } = this;
    return this.arrays + array * this.arrayBytes + (x - low[0] + GHOSTS.beforeX) * strides[0] +
      (dimensions > 1 ? (y - low[1] + GHOSTS.before) * strides[1] : 0) +
      (dimensions > 2 ? (z - low[2] + GHOSTS.before) * strides[2] : 0);
  }

  tileItems({ first, end }: Span = this.ownTiles): number {
    return Math.ceil((end - first) / this.tilesPerItem);
  }

  rowItems({ first, end }: Span = this.rows): number {
    return Math.ceil((end - first) / this.rowsPerItem);
  }

  /** An odd layer adds to the grid after the layers beside it, so at an edge it must wait for another process. */
  get #stashed(): number[] {
    return this.edges.filter((layer) => layer % 2 === 1);
  }

  #take(bytes: number): number {
    const address = this.end;
    this.end += Math.ceil(bytes / 128) * 128;
    return address;
  }
}
