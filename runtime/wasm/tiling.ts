// How a run is cut into tiles. It depends on the script alone, never on the number of threads or of processes.
import type { Formulas } from "../formulas.ts";
import { storedCells } from "../pic/extent.ts";
import type { RunPlan } from "../plan.ts";
import type { PicProgram } from "../program/program.ts";
import type { Span } from "../ranks/share.ts";

export interface Tile {
  readonly origin: readonly number[];
  readonly extent: readonly number[];
  /** Indices of the tiles that touch it, round the periodic box too, and its own. */
  readonly neighbours: readonly number[];
}

const PARTICLES_PER_SHARE = 256;
const MAX_SHARES = 256;
const AXES = [0, 1, 2];

/** Indices run fastest along x. Without a grid, tiles are shares of the starting particles. */
export class Tiling {
  readonly dimensions: number;
  /** Stored along x, y and z; 1 along an absent axis. */
  readonly cells: readonly number[];
  readonly tileCells: readonly number[];
  /** Tiles along x, y and z. */
  readonly counts: readonly number[];
  readonly total: number;
  /** A layer is the tiles at one place along the last axis, so its indices follow each other. */
  readonly lastAxis: number;
  readonly layers: number;
  readonly perLayer: number;

  constructor(program: PicProgram, formulas: Formulas, plan: Pick<RunPlan, "species">) {
    const stored = storedCells(program, formulas);
    const particles = Math.max(0, ...plan.species.map(({ particles }) => particles));
    this.dimensions = stored.length;
    this.cells = AXES.map((axis) => stored[axis] ?? 1);
    this.tileCells = program.wasm!.tileCells;
    this.counts = this.dimensions > 0
      ? this.cells.map((count, axis) => Math.ceil(count / this.tileCells[axis]))
      : [Math.max(1, Math.min(MAX_SHARES, Math.ceil(particles / PARTICLES_PER_SHARE))), 1, 1];
    this.total = this.counts.reduce((a, b) => a * b);
    this.lastAxis = Math.max(0, this.dimensions - 1);
    this.layers = this.counts[this.lastAxis];
    this.perLayer = this.total / this.layers;
  }

  /** What another engine must have in order to go on from this one's state to the bit. */
  get signature(): string {
    return `wasm: ${this.counts.join("x")} tiles of ${this.tileCells.join("x")}`;
  }

  tile(index: number): Tile {
    if (this.dimensions === 0) return { origin: [0, 0, 0], extent: [1, 1, 1], neighbours: [index] };
    const { counts, cells, tileCells } = this;
    const place = this.#place(index);
    const [xs, ys, zs] = place.map((
      at,
      axis,
    ) => [...new Set([-1, 0, 1].map((shift) => (at + shift + counts[axis]) % counts[axis]))]);
    const origin = place.map((at, axis) => at * tileCells[axis]);
    return {
      origin,
      extent: origin.map((start, axis) => Math.min(tileCells[axis], cells[axis] - start)),
      neighbours: zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => (z * counts[1] + y) * counts[0] + x))),
    };
  }

  /** Rises along the order of work. Tiles that touch are far apart in it, and all even layers come before the odd ones. */
  turnOf(index: number): number {
    const [x, y, z] = this.#place(index);
    return (x % 2 + 2 * (y % 2) + 4 * (z % 2)) * this.total + index;
  }

  /** The cells of some layers along the last axis. */
  cellsOf({ first, end }: Span): Span {
    const [from, to] = [first, end].map((layer) =>
      Math.min(layer * this.tileCells[this.lastAxis], this.cells[this.lastAxis])
    );
    return { first: from, end: to };
  }

  /** The first of their cells along each axis, and how many there are. */
  boxOf(layers: Span): { low: number[]; widths: number[] } {
    const { first, end } = this.cellsOf(layers);
    return { low: [0, 0, 0].with(this.lastAxis, first), widths: this.cells.with(this.lastAxis, end - first) };
  }

  #place(index: number): number[] {
    const [nx, ny] = this.counts;
    return [index % nx, Math.floor(index / nx) % ny, Math.floor(index / (nx * ny))];
  }
}
