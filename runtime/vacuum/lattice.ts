// The layout of one set for the stencils. Along each axis lie ghosts, a layer, the script's nodes, a layer and ghosts.
// The components of a row lie side by side. Ghosts beyond an absorbing layer stay 0.
import * as Portable from "../../math/mod.ts";
import { type Extent, wholeLanes } from "../arrays/machine.ts";
import type { Formulas } from "../formulas.ts";
import { axisVariable, GHOSTS, VACUUM_VARIABLES } from "../program/vacuum_plan.ts";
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
  /** Of a launch over all of them. */
  readonly extent: Required<Extent>;
  readonly words: number;
  /** Where the first stored node lies in those words. */
  readonly origin: number;
  readonly #apart: number;
  readonly #strides: readonly number[];

  constructor(readonly axes: readonly Axis[], readonly layers: readonly number[], readonly components: number) {
    const counts = this.counts = axes.map(({ side, cells }, k) => {
      const count = side === "periodic" ? cells : cells + 1 + 2 * layers[k];
      return k === 0 && side === "absorbing" ? wholeLanes(count) : count;
    });
    this.extent = { lanes: wholeLanes(counts[0]), rows: (counts[1] ?? 1) * (counts[2] ?? 1) };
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
    this.axes.forEach((_, k) => {
      formulas.set(axisVariable("count", k), this.counts[k]);
      formulas.set(axisVariable("stride", k), this.#strides[k]);
      formulas.set(axisVariable("layer", k), this.layers[k]);
    });
  }

  /** Where each row of stored nodes starts in a set's words: all rows of one component, then those of the next. */
  rowStarts(): number[] {
    const [, ny = 1] = this.counts;
    const [, alongY = 0, alongZ = 0] = this.#strides;
    const { rows } = this.extent;
    return Array.from({ length: this.components * rows }, (_, k) => {
      const row = k % rows;
      return this.origin + (k - row) / rows * this.#apart + row % ny * alongY + Math.floor(row / ny) * alongZ;
    });
  }

  ghostExtent(axis: number): Extent {
    const { lanes, rows } = this.extent;
    return axis === 0 ? { lanes: GHOSTS.entries, rows } : { lanes, rows: rows / this.counts[axis] * GHOSTS.entries };
  }

  /** Three columns: each ghost, the node that it copies, and the factor for what a wall turns over. */
  ghostTable(axis: number): Int32Array {
    const { cells, side } = this.axes[axis];
    const last = this.counts[axis] - 1;
    const ghosts = Array.from({ length: REACH }, (_, k) => [-1 - k, last + 1 + k]).flat();
    const period = side === "periodic" ? cells : 2 * cells;
    const entries = [...ghosts, 0, last].map((to) => {
      const at = (to % period + period) % period;
      return at <= last ? [to, at, at % cells === 0 ? 0 : 1] : [to, period - at, -1];
    });
    return Int32Array.from([0, 1, 2].flatMap((column) => entries.map((entry) => entry[column])));
  }
}
