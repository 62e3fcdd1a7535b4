// Moves state and records between the host and the WebAssembly memory, while no job is running.
import { requireSound } from "../checkpoint/shapes.ts";
import type { Reals } from "../outputs/dumps.ts";
import type { Columns, EngineState } from "../engine.ts";
import { FIELD_ARRAYS, laterArrays, STORED_FIELDS } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import { LIST, TILE, type WasmKernels } from "../program/wasm_abi.ts";
import type { Span } from "../ranks/share.ts";
import type { Layout } from "./layout.ts";

/** See transfer.as, records.as and slab.as. Addresses come back signed. */
interface Exports {
  addPage(tile: number, species: number, count: number): number;
  removeAll(tile: number, species: number): void;
  firstSlot(page: number): number;
  recordPage(
    recording: number,
    species: number,
    tile: number,
    page: number,
    count: number,
    isNewTile: boolean,
    to: number,
  ): number;
  fillGhosts(array: number): void;
  recordNodes(recording: number, y: number, z: number, to: number): number;
}

interface Page {
  readonly address: number;
  readonly count: number;
}

const TALLIES = ["radiated", "supplied", "particleSteps"] as const;

function total(counts: readonly number[]): number {
  return counts.reduce((a, b) => a + b, 0);
}

export class Transfer {
  readonly #exports: Exports;
  readonly #kernels: WasmKernels;
  readonly #Reals: Float32ArrayConstructor | Float64ArrayConstructor;
  /** Bytes of one value. */
  readonly #word: number;
  /** The addresses of the tiles' records. */
  readonly #tiles: readonly number[];

  constructor(
    readonly program: PicProgram,
    readonly layout: Layout,
    readonly memory: WebAssembly.Memory,
    instance: WebAssembly.Instance,
  ) {
    this.#exports = instance.exports as unknown as Exports;
    this.#kernels = program.wasm!;
    this.#Reals = program.precision === "f32" ? Float32Array : Float64Array;
    this.#word = this.#Reals.BYTES_PER_ELEMENT;
    this.#tiles = layout.tileAddresses();
  }

  collect(recording: number, set: number | "grid"): ArrayBuffer {
    const { widths: [nx, ny, nz], low, records: at } = this.layout;
    const buffer = this.#buffer();
    const pages = set === "grid" ? [] : this.#pages(set);
    const most = set === "grid" ? nx * ny * nz : total(pages.flat().map(({ count }) => count));
    const recordBytes = this.program.dumps[recording].columns.length * this.#word;
    // A condition may leave few of the particles, so their room grows as it is needed.
    let bytes = new Uint8Array((set === "grid" ? most : Math.min(most, 1024)) * recordBytes);
    let length = 0;
    const take = (end: number): void => {
      const more = (end >>> 0) - at;
      if (more === 0) return;
      if (length + more > bytes.length) {
        const larger = new Uint8Array(Math.min(most * recordBytes, 4 * bytes.length));
        larger.set(bytes);
        bytes = larger;
      }
      bytes.set(new Uint8Array(buffer, at, more), length);
      length += more;
    };
    for (let row = 0; set === "grid" && row < ny * nz; row++) {
      take(this.#exports.recordNodes(recording, low[1] + row % ny, low[2] + Math.floor(row / ny), at));
    }
    pages.forEach((list, tile) =>
      list.forEach(({ address, count }, k) =>
        take(this.#exports.recordPage(recording, set as number, this.#tiles[tile], address, count, k === 0, at))
      )
    );
    return length === bytes.length ? bytes.buffer : bytes.buffer.slice(0, length);
  }

  save(): EngineState {
    const view = new DataView(this.#buffer());
    const species = this.program.pic.species.map(({ name }, index) => ({ name, index, pages: this.#pages(index) }));
    return {
      species: Object.fromEntries(
        species.map(({ name, index, pages }) => [name, this.#readColumns(index, pages.flat())]),
      ),
      arrays: this.saveArrays(),
      tiles: {
        layout: this.layout.tiling.signature,
        counts: Object.fromEntries(
          species.map((
            { name, pages },
          ) => [name, Int32Array.from(pages, (list) => total(list.map(({ count }) => count)))]),
        ),
        tallies: Float64Array.from(
          this.#tiles.flatMap((tile) => TALLIES.map((name) => view.getFloat64(tile + TILE[name], true))),
        ),
      },
    };
  }

  saveArrays(): EngineState["arrays"] {
    return Object.fromEntries(this.arrays().map(([name, index]) => [name, this.#readArray(index)]));
  }

  takeParticles(species: number): Columns {
    const columns = this.#readColumns(species, this.#pages(species).flat());
    for (const tile of this.#tiles) this.#exports.removeAll(tile, species);
    return columns;
  }

  /** @param layers Those that the state's arrays and tiles are of. */
  load({ species, arrays, tallies, tiles }: EngineState, layers: Span = this.layout.layers): void {
    const { tiling } = this.layout;
    const records = this.layout.tileAddresses(layers);
    const own = tiles?.layout === tiling.signature ? tiles : undefined;
    requireSound(!own || own.tallies.length === TALLIES.length * records.length, "its tiles");
    this.program.pic.species.forEach(({ name }, index) => {
      if (!Object.hasOwn(species, name)) return;
      if (own) requireSound(this.#liesInTiles(species[name], own.counts[name], layers), "its tiles");
      const { counts, order } = own ? { counts: own.counts[name], order: undefined } : this.#shareOut(species[name]);
      this.#writeColumns(index, species[name], records, counts, order);
    });
    for (const [name, index] of this.arrays()) {
      if (Object.hasOwn(arrays, name)) this.#writeArray(index, arrays[name], layers);
    }
    const view = new DataView(this.#buffer());
    const totals = tallies && layers.first === 0 ? TALLIES.map((name) => tallies[name]) : [];
    (own?.tallies ?? totals).forEach((value, k) =>
      view.setFloat64(records[Math.floor(k / 3)] + TILE[TALLIES[k % 3]], value, true)
    );
  }

  /** The memory at its present size, which another thread may have raised. */
  #buffer(): ArrayBuffer {
    this.memory.grow(0);
    return this.memory.buffer as ArrayBuffer;
  }

  /** Each tile's pages of a species, from the oldest. */
  #pages(species: number): Page[][] {
    const view = new DataView(this.#buffer());
    return this.#tiles.map((tile) => {
      const list = tile + TILE.end + 2 * species * LIST.end;
      const pages: Page[] = [];
      for (let address = view.getUint32(list + LIST.head, true); address; address = view.getUint32(address, true)) {
        pages.push({
          address,
          count: pages.length ? this.#kernels.pageParticles : view.getInt32(list + LIST.fill, true),
        });
      }
      return pages.reverse();
    });
  }

  /** Calls `visit` with each column of a species, a view that suits it, and its start and stride in the view for a slot. */
  #eachColumn(
    species: number,
    visit: (name: string, memory: Reals | Int32Array, startOf: (slot: number) => number, stride: number) => void,
  ): void {
    const buffer = this.#buffer();
    this.program.pic.storage.species[species].columns.forEach(({ name, type }, k) => {
      const memory = type === "int" ? new Int32Array(buffer) : new this.#Reals(buffer);
      const offset = k * this.#kernels.pageParticles * this.#word;
      visit(name, memory, (slot) => (slot + offset) / memory.BYTES_PER_ELEMENT, this.#word / memory.BYTES_PER_ELEMENT);
    });
  }

  #readColumns(species: number, pages: readonly Page[]): Columns {
    const slots = pages.map(({ address }) => this.#exports.firstSlot(address) >>> 0);
    const length = total(pages.map(({ count }) => count));
    const columns: Record<string, Reals | Int32Array> = {};
    this.#eachColumn(species, (name, memory, startOf, stride) => {
      const column = columns[name] = memory instanceof Int32Array ? new Int32Array(length) : new this.#Reals(length);
      let next = 0;
      pages.forEach(({ count }, page) => {
        for (let k = 0, at = startOf(slots[page]); k < count; k++, at += stride) column[next++] = memory[at];
      });
    });
    return columns;
  }

  /** @param order The particles in the order of their tiles, if they are not in it. */
  #writeColumns(
    species: number,
    columns: Columns,
    tiles: readonly number[],
    counts: Int32Array,
    order?: Int32Array,
  ): void {
    const { pageParticles } = this.#kernels;
    const slots: Page[] = [];
    tiles.forEach((tile, index) => {
      for (let left = counts[index]; left > 0; left -= pageParticles) {
        const count = Math.min(left, pageParticles);
        slots.push({ address: this.#exports.addPage(tile, species, count) >>> 0, count });
      }
    });
    this.#eachColumn(species, (name, memory, startOf, stride) => {
      const column = columns[name];
      let next = 0;
      for (const { address, count } of slots) {
        for (let k = 0, at = startOf(address); k < count; k++, at += stride, next++) {
          memory[at] = column[order ? order[next] : next];
        }
      }
    });
  }

  /** Whether each tile's particles lie in its cells. Its buffers hold no others. */
  #liesInTiles(columns: Columns, counts: Int32Array, layers: Span): boolean {
    const { tiling } = this.layout;
    let end = 0;
    return tiling.dimensions === 0 || counts.every((count, k) => {
      const { origin, extent } = tiling.tile(layers.first * tiling.perLayer + k);
      end += count;
      return origin.slice(0, tiling.dimensions).every((low, axis) =>
        columns[`cell.${"xyz"[axis]}`].subarray(end - count, end).every((cell) =>
          cell >= low && cell < low + extent[axis]
        )
      );
    });
  }

  /** Gives each particle to the tile that holds its cell or, without a grid, each tile an equal share. Those of other slabs are left out. */
  #shareOut(columns: Columns): { counts: Int32Array; order: Int32Array } {
    const { length } = columns["weight"];
    const { tileCells } = this.#kernels;
    const axes = this.program.pic.grid?.axes.length ?? 0;
    const { tiling, ownTiles: { first, end } } = this.layout;
    const homes = new Int32Array(length);
    for (let k = 0; axes === 0 && k < length; k++) homes[k] = k * tiling.total / length;
    for (let axis = axes - 1; axis >= 0; axis--) {
      const [cells, along] = [columns[`cell.${"xyz"[axis]}`], tiling.counts[axis]];
      for (let k = 0; k < length; k++) homes[k] = homes[k] * along + Math.floor(cells[k] / tileCells[axis]);
    }
    const counts = new Int32Array(this.#tiles.length);
    for (const home of homes) if (home >= first && home < end) counts[home - first]++;
    let before = 0;
    const next = counts.map((count) => (before += count) - count);
    const order = new Int32Array(before);
    homes.forEach((home, k) => home >= first && home < end && (order[next[home - first]++] = k));
    return { counts, order };
  }

  /** The arrays that outlast a step, and their places. */
  arrays(): (readonly [string, number])[] {
    const { pic } = this.program;
    const later = laterArrays(pic).flatMap((name, k) => name ? [[name, FIELD_ARRAYS.length + k] as const] : []);
    return pic.grid ? [...STORED_FIELDS.map((name, k) => [name, k] as const), ...later] : [];
  }

  /** Calls `visit` with each row of an array within some layers, and how many points come before it there. */
  #eachRow(array: number, layers: Span, visit: (row: Reals, before: number) => void): void {
    const { low, widths: [nx, ny, nz] } = this.layout.tiling.boxOf(layers);
    const memory = new this.#Reals(this.#buffer());
    for (let row = 0; row < ny * nz; row++) {
      const start = this.layout.pointAt(array, low[0], low[1] + row % ny, low[2] + Math.floor(row / ny)) / this.#word;
      visit(memory.subarray(start, start + nx), row * nx);
    }
  }

  #readArray(array: number): Reals {
    const values = new this.#Reals(this.layout.widths.reduce((a, b) => a * b));
    this.#eachRow(array, this.layout.layers, (row, before) => values.set(row, before));
    return values;
  }

  #writeArray(array: number, values: Reals, layers: Span): void {
    this.#eachRow(array, layers, (row, before) => row.set(values.subarray(before, before + row.length)));
    if (this.#tiles.length > 0) this.#exports.fillGhosts(array);
  }
}
