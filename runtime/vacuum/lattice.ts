// The layout of one set for the stencils. Along each axis lie ghosts, a layer, the script's nodes, a layer and ghosts.
// The components of a row lie side by side. Ghosts beyond an absorbing layer stay 0.
import * as Portable from "../../math/mod.ts";
import { type Extent, wholeLanes } from "../arrays/machine.ts";
import type { Area } from "../arrays/relay.ts";
import type { Formulas } from "../formulas.ts";
import { LANE_MULTIPLE } from "../program/array_abi.ts";
import { axisVariable, GHOSTS, type Stencil, VACUUM_VARIABLES } from "../program/vacuum_plan.ts";
import { type Box, evenShare, type Span } from "../ranks/share.ts";
import type { Axis } from "./sampler.ts";
import type { Survey } from "./survey.ts";

/** The widest stencil's reach. */
const REACH = 7;
/** An absorbing layer is this many wavelengths thick, but has these cells at least. */
const LAYER = { wavelengths: 4, least: 16 };

function odd(count: number): number {
  return count + 1 - count % 2;
}

/** The cells of one absorbing layer along each axis. In 1D every wave comes head-on, and any thickness serves. */
export function layersOf(axes: readonly Axis[], surveys: readonly Survey[]): number[] {
  const wavenumbers = surveys.map(({ wavevector }) => Portable.hypot(...wavevector)).filter((k) => k > 0);
  const thickness = LAYER.wavelengths * 2 * Math.PI / Math.min(...wavenumbers);
  return axes.map(({ side, spacing, cells }) => {
    const most = axes.length === 2 ? Math.max(96, cells >> 2) : Math.max(32, cells >> 3);
    const wanted = axes.length === 1 ? 64 : Math.min(most, Math.round(thickness / spacing));
    return side === "absorbing" ? Math.max(LAYER.least, wanted) : 0;
  });
}

export class Lattice {
  /** Stored nodes along each axis. Walls and layers need the node at the far end too. */
  readonly counts: readonly number[];
  /** The last axis, the planes across it that this rank holds, and the nodes in each. */
  readonly last: number;
  readonly slab: Span;
  readonly planeNodes: number;
  /** Of a launch over all that it holds. */
  readonly extent: Required<Extent>;
  readonly words: number;
  /** Where the first stored node lies in those words. */
  readonly origin: number;
  readonly #apart: number;
  readonly #strides: readonly number[];

  constructor(
    readonly axes: readonly Axis[],
    readonly layers: readonly number[],
    readonly components: number,
    { rank, size } = { rank: 0, size: 1 },
  ) {
    this.counts = axes.map(({ side, cells }, k) => {
      const count = side === "periodic" ? cells : cells + 1 + 2 * layers[k];
      return k === 0 && side === "absorbing" ? wholeLanes(count) : count;
    });
    this.last = axes.length - 1;
    this.slab = this.slabOf(rank, size);
    this.planeNodes = this.counts.slice(0, -1).reduce((product, count) => product * count, 1);
    const counts = this.counts.with(-1, this.slab.end - this.slab.first);
    this.extent = this.extentOf(this.slab);
    this.#apart = this.extent.lanes + 2 * GHOSTS.margin;
    // Odd multiples of a cache line keep the rows of a stencil from evicting each other.
    const strides = [1, 16 * odd(Math.ceil(components * this.#apart / 16))];
    for (const count of counts.slice(1)) strides.push(strides.at(-1)! * odd(count + 2 * REACH));
    this.words = strides.pop()! + GHOSTS.margin;
    this.#strides = strides;
    this.origin = strides.slice(1).reduce((offset, stride) => offset + REACH * stride, GHOSTS.margin);
  }

  bind(formulas: Formulas): void {
    formulas.set(VACUUM_VARIABLES.apart, this.#apart);
    formulas.set(VACUUM_VARIABLES.slab, this.slab.first);
    formulas.set(VACUUM_VARIABLES.plane, 0);
    this.axes.forEach((_, k) => {
      formulas.set(axisVariable("count", k), this.counts[k]);
      formulas.set(axisVariable("stride", k), this.#strides[k]);
      formulas.set(axisVariable("layer", k), this.layers[k]);
    });
  }

  /** Held nodes in a row. */
  get rowLength(): number {
    return this.last === 0 ? this.slab.end - this.slab.first : this.counts[0];
  }

  /** The most slabs that it can be cut into. In 1D, only the last may end in a vector that is partly filled. */
  get mostSlabs(): number {
    return this.last === 0 ? Math.ceil(this.counts[0] / LANE_MULTIPLE) : this.counts[this.last];
  }

  slabOf(rank: number, size: number): Span {
    const { first, end } = evenShare(this.mostSlabs, rank, size);
    const unit = this.last === 0 ? LANE_MULTIPLE : 1;
    return { first: first * unit, end: Math.min(end * unit, this.counts[this.last]) };
  }

  /** The script's own nodes in some planes. */
  shownBox({ first, end }: Span): Box {
    const cells = this.axes.map(({ cells }) => cells);
    const [low, high] = [first, end].map((at) => Math.max(0, Math.min(cells[this.last], at - this.layers[this.last])));
    return { first: cells.map(() => 0).with(-1, low), counts: cells.with(-1, high - low) };
  }

  /** Planes of ghosts that a slab needs. In 1D a moving window reads them too. */
  haloDepth({ odd }: Stencil): number {
    return this.last === 0 ? REACH : odd.length - 1;
  }

  /** The held planes that other ranks may need, at both ends, and those between. */
  divide(depth: number): { edges: Span[]; interior: Span[] } {
    const planes = this.slab.end - this.slab.first;
    // A wall's ghosts mirror the planes after its own.
    const [first, high] = [depth + 1, planes - depth - 1];
    const end = this.last === 0 ? high - high % LANE_MULTIPLE : high;
    if (end <= first) return { edges: [{ first: 0, end: planes }], interior: [] };
    return { edges: [{ first: 0, end: first }, { first: end, end: planes }], interior: [{ first, end }] };
  }

  extentOf({ first, end }: Span): Required<Extent> {
    const [lanes, ny = 1, nz = 1] = this.counts.with(-1, end - first);
    return { lanes: wholeLanes(lanes), rows: ny * nz };
  }

  /** From the first node that is held to the first of a later plane. */
  offsetOfPlane(plane: number): number {
    return plane * this.#strides[this.last];
  }

  /** The words of some held planes or ghosts, from the first node that is held. */
  areasOf({ first, end }: Span): Area[] {
    const [address, words] = [this.offsetOfPlane(first), this.offsetOfPlane(end - first)];
    if (this.last > 0) return [{ address: address - this.origin + this.offsetOfPlane(REACH), words }];
    return Array.from({ length: this.components }, (_, k) => ({ address: address + k * this.#apart, words }));
  }

  /** Where each row of stored nodes starts in a set's words: all rows of one component, then those of the next. */
  rowStarts(): number[] {
    const ny = this.last === 2 ? this.counts[1] : this.extent.rows;
    const [, alongY = 0, alongZ = 0] = this.#strides;
    const { rows } = this.extent;
    return Array.from({ length: this.components * rows }, (_, k) => {
      const row = k % rows;
      return this.origin + (k - row) / rows * this.#apart + row % ny * alongY + Math.floor(row / ny) * alongZ;
    });
  }

  ghostExtent(axis: number, planes: Span): Extent {
    const { lanes, rows } = this.extentOf(planes);
    const lines = rows / (axis === this.last ? planes.end - planes.first : this.counts[axis]);
    return axis === 0 ? { lanes: GHOSTS.entries, rows } : { lanes, rows: lines * GHOSTS.entries };
  }

  /** The stored node that an index along an axis stands for, and the factor for what a wall turns over. */
  sourceOf(axis: number, index: number): [node: number, factor: number] | undefined {
    const { cells, side } = this.axes[axis];
    if (side === "absorbing") return index >= 0 && index < this.counts[axis] ? [index, 1] : undefined;
    const period = side === "periodic" ? cells : 2 * cells;
    const at = (index % period + period) % period;
    return at < this.counts[axis] ? [at, at % cells === 0 ? 0 : 1] : [period - at, -1];
  }

  /** Three columns: each ghost, the node that it copies, and that factor. Ghosts that ranks exchange copy themselves. */
  ghostTable(axis: number, areExchanged = false): Int32Array {
    const { first, end } = axis === this.last ? this.slab : { first: 0, end: this.counts[axis] };
    const last = end - first - 1;
    const ghosts = Array.from({ length: REACH }, (_, k) => [-1 - k, last + 1 + k]).flat();
    const entries = [...ghosts, 0, last].map((to) => {
      const [from, factor] = this.sourceOf(axis, first + to)!;
      return [to, areExchanged ? to : from, factor];
    });
    return Int32Array.from([0, 1, 2].flatMap((column) => entries.map((entry) => entry[column])));
  }
}
