// The PIC core's WebAssembly kernels with their memory and threads: fills the header, and runs the jobs that it describes.
import { fault, RunError } from "../errors.ts";
import { formatBytes } from "../format.ts";
import { MAX_MEMORY } from "../plan.ts";
import { favoursFixedMemory } from "../platform.ts";
import type { Uniform } from "../program/program.ts";
import {
  GHOSTS,
  HEADER,
  JOBS,
  LEAST_PAGES,
  NOTICE,
  TILE,
  UNIFORM_BYTES,
  type WasmKernels,
} from "../program/wasm_abi.ts";
import type { Span } from "../ranks/share.ts";
import type { Layout } from "./layout.ts";
import { NEVER, PAGE_BYTES, sharedMemory, writeStatics, writeUniform } from "./memory.ts";
import { withFixedMemory } from "./fixed_memory.ts";
import { Pool } from "./pool.ts";
import { Transfer } from "./transfer.ts";

export interface Job {
  readonly job: keyof typeof JOBS;
  /** The number of items in each phase. */
  readonly phases: readonly number[];
  readonly rounds?: number;
  readonly subject?: number;
  readonly amount?: number;
  readonly firstStep?: number;
  /** Places in the order of work, and rows. By default, all that are held. */
  readonly tiles?: Span;
  readonly rows?: Span;
  /** It does more of the round that the job before it began. */
  readonly continues?: boolean;
}

/** See transfer.as. Addresses come back signed. */
interface Exports {
  reserve(bytes: number): number;
  emptyPool(start: number): void;
}

function outOfMemory(bytes: number, when: string, { tiling, ownTiles }: Layout): RunError {
  const message = `The run is out of memory ${when}: it needs more than ${formatBytes(bytes)}`;
  const start = ownTiles.end - ownTiles.first < tiling.total ? "Use more ranks, or" : "Use";
  return new RunError([
    fault(
      "out-of-memory",
      message,
      `${start} fewer particles or cells; \`min_energy\` of \`compton\` keeps fewer photons`,
    ),
  ]);
}

const MOST_PAGES = MAX_MEMORY / PAGE_BYTES;

/**
 * All that a memory can hold, so that it need not grow, where that is faster and costs only addresses. Ranks do without:
 * a cluster's node may count what each of its many processes could touch.
 */
function wholeMemory(): WebAssembly.Memory | undefined {
  if (!favoursFixedMemory()) return undefined;
  try {
    return sharedMemory(MAX_MEMORY);
  } catch {
    return undefined;
  }
}

function growingMemory(layout: Layout): WebAssembly.Memory {
  try {
    const initial = Math.max(LEAST_PAGES, Math.ceil(layout.end / PAGE_BYTES));
    return new WebAssembly.Memory({ initial, maximum: MOST_PAGES, shared: true });
  } catch {
    throw outOfMemory(layout.end, "at the start", layout);
  }
}

export class PicMachine {
  readonly kernels: WasmKernels;
  layout!: Layout;
  transfer!: Transfer;
  /** Covers what the layout places and what has been reserved, which is all that the host touches. */
  view: DataView;
  readonly #pool: Pool;
  #stamp = 1;

  static async create(layout: Layout): Promise<PicMachine> {
    if (layout.end >= MAX_MEMORY) throw outOfMemory(MAX_MEMORY, "at the start", layout);
    const whole = layout.ghostLayers.length === 0 ? wholeMemory() : undefined;
    const memory = whole ?? growingMemory(layout);
    const code = layout.program.wasm!.module;
    const { module, instance } = await WebAssembly.instantiate(
      whole ? withFixedMemory(code, MOST_PAGES) : code,
      { env: { memory } },
    );
    return new PicMachine(layout, memory, module, instance);
  }

  private constructor(
    layout: Layout,
    private readonly memory: WebAssembly.Memory,
    module: WebAssembly.Module,
    readonly instance: WebAssembly.Instance,
  ) {
    this.kernels = layout.program.wasm!;
    this.view = new DataView(memory.buffer);
    this.write(HEADER.poolNext, layout.end);
    this.write(HEADER.memoryPages, this.view.byteLength / PAGE_BYTES);
    this.#adopt(layout);
    this.forgetNotices();
    writeStatics(this.view, this.kernels, layout.formulas, layout.strides[0]);
    this.#pool = new Pool(module, instance, memory, layout.scratches);
  }

  /** Drops all particles and fields, and makes room for other layers of the same run. */
  rearrange(layout: Layout): void {
    if (layout.end >= MAX_MEMORY) throw outOfMemory(MAX_MEMORY, "for its share of the grid", layout);
    this.#exports.emptyPool(layout.tiles);
    this.reserve(layout.end - layout.tiles);
    this.bytes(layout.tiles, layout.end - layout.tiles).fill(0);
    this.#adopt(layout);
  }

  /** Takes memory from the pool until the next `rearrange`. */
  reserve(bytes: number): number {
    const address = this.withinMemory(() => this.#exports.reserve(Math.min(Math.ceil(bytes / 16), 2 ** 28 - 1) * 16));
    this.memory.grow(0);
    this.view = new DataView(this.memory.buffer);
    return address >>> 0;
  }

  run(description: Job): void {
    const { job, phases, rounds = 1, subject = 0, amount = 0, firstStep = -1, continues = false } = description;
    const { ownTiles } = this.layout;
    const { tiles = { first: 0, end: ownTiles.end - ownTiles.first }, rows = this.layout.rows } = description;
    if (continues) this.#stamp--;
    this.write(HEADER.job, JOBS[job]);
    this.write(HEADER.subject, subject);
    this.write(HEADER.amount, amount);
    this.write(HEADER.rounds, rounds);
    this.write(HEADER.firstStep, firstStep);
    this.write(HEADER.firstStamp, this.#stamp);
    this.write(HEADER.jobTiles, tiles.first, tiles.end);
    this.write(HEADER.jobRows, rows.first, rows.end);
    this.write(HEADER.phaseItems, phases[0], phases[1] ?? 0, phases[2] ?? 0, phases[3] ?? 0);
    this.#stamp += rounds;
    if (phases.some(Boolean)) this.withinMemory(() => this.#pool.perform());
  }

  withinMemory<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!this.view.getInt32(HEADER.outOfMemory, true)) throw error;
      const step = this.view.getInt32(HEADER.failedStep, true);
      const when = step < 0 ? "at the start" : `in step ${step + 1}`;
      throw outOfMemory(this.view.getUint32(HEADER.poolNext, true), when, this.layout);
    }
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.view.buffer, address, length);
  }

  write(address: number, ...words: readonly number[]): void {
    words.forEach((word, k) => this.view.setInt32(address + 4 * k, word, true));
  }

  /** Writes all the varying uniforms of one round, or only those that change this often. */
  writeUniforms(round = 0, only?: Uniform["changes"]): void {
    const { formulas, varying, strides } = this.layout;
    let address = varying + round * this.kernels.varying.length * UNIFORM_BYTES;
    for (const { formula, type, changes } of this.kernels.varying) {
      if (only === undefined || changes === only) {
        writeUniform(this.view, address, type, formulas.get(formula), strides[0]);
      }
      address += UNIFORM_BYTES;
    }
  }

  forgetNotices(): void {
    this.write(HEADER.failedStep, NEVER);
    this.layout.program.notices.forEach((_, notice) =>
      this.write(this.kernels.notices + notice * NOTICE.end + NOTICE.step, NEVER)
    );
  }

  close(): void {
    this.#pool.close();
  }

  get #exports(): Exports {
    return this.instance.exports as unknown as Exports;
  }

  #adopt(layout: Layout): void {
    this.layout = layout;
    this.transfer = new Transfer(layout.program, layout, this.memory, this.instance);
    const { tiling, ownTiles, low, widths, strides } = layout;
    for (const name of ["varying", "tileOrder", "arrayBytes", "rowsPerItem", "tilesPerItem"] as const) {
      this.write(HEADER[name], layout[name]);
    }
    this.write(HEADER.tiles, layout.tiles - ownTiles.first * this.kernels.tileBytes);
    this.write(HEADER.arrays, layout.pointAt(0, -GHOSTS.beforeX, -GHOSTS.before, -GHOSTS.before));
    this.write(HEADER.tileCount, tiling.total);
    this.write(HEADER.firstTile, ownTiles.first);
    this.write(HEADER.endTile, ownTiles.end);
    this.write(HEADER.tilesAlong, ...tiling.counts);
    this.write(HEADER.cells, ...tiling.cells);
    this.write(HEADER.low, ...low);
    this.write(HEADER.high, ...low.map((first, axis) => first + widths[axis]));
    this.write(HEADER.strideY, ...strides.slice(1));
    this.#writeTiles(layout);
  }

  /** The tiles at a slab's edges come first in the order of work. None waits for a tile of another slab. */
  #writeTiles(layout: Layout): void {
    const { tiling, ownTiles: { first, end }, edges, ghostLayers } = layout;
    const own = Array.from({ length: end - first }, (_, k) => first + k);
    const places = own.map((index) =>
      tiling.turnOf(index) + (edges.includes(Math.floor(index / tiling.perLayer)) ? 0 : 2 ** 32)
    );
    own.sort((a, b) => places[a - first] - places[b - first]);
    own.forEach((index, place) => {
      this.write(layout.tileOrder + 4 * place, index);
      this.#writeTile(index, tiling.turnOf(index));
    });
    for (const layer of ghostLayers) {
      for (let k = 0; k < tiling.perLayer; k++) this.#writeTile(layer * tiling.perLayer + k, NEVER);
    }
  }

  #writeTile(index: number, turn: number): void {
    const { layout } = this;
    const { origin, extent, neighbours } = layout.tiling.tile(index);
    const [record, held] = [layout.tileAt(index)!, neighbours.flatMap((neighbour) => layout.tileAt(neighbour) ?? [])];
    this.write(record + TILE.origin, ...origin);
    this.write(record + TILE.extent, ...extent);
    this.write(record + TILE.rank, turn);
    this.write(record + TILE.stash, layout.stashOf(index));
    this.write(record + TILE.neighbourCount, held.length);
    this.write(record + TILE.neighbours, ...held);
  }
}
