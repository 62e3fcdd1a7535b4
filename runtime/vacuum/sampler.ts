// Evaluates one `field` block on the host, at a few thousand points at most.
import * as Portable from "../../math/mod.ts";
import type { Formulas } from "../formulas.ts";
import { SAMPLE, type Side, type SourcePlan } from "../program/vacuum_plan.ts";

export interface Axis {
  readonly low: number;
  readonly spacing: number;
  readonly cells: number;
  readonly side: Side;
}

export interface Sample {
  readonly node: readonly number[];
  /** The larger of |E| and |B|. */
  readonly size: number;
}

/** Samples that are scattered over a large grid. */
const SCATTERED = 2048;
/** Steps of a sequence that fills a cube evenly: powers of the inverse of the root of x⁴ = x + 1. */
const STRIDES = [0.8191725133961645, 0.6710436067037893, 0.5497004779019703];
/** The most nodes of a line in 1D, and in more dimensions. */
const LONGEST = { alone: 2 ** 16, amongMany: 2 ** 12 };
const LEAST_TAPER = 32;

/** The share of the way along an axis where point `index` of that sequence lies. */
export function scatter(index: number, axis: number): number {
  return (0.5 + index * STRIDES[axis]) % 1;
}

export class Sampler {
  /** Every node of the grid that has been looked at. */
  readonly seen: Sample[] = [];
  best: Sample;

  constructor(readonly source: SourcePlan, readonly axes: readonly Axis[], readonly formulas: Formulas) {
    this.best = { node: axes.map(({ cells }) => cells >> 1), size: 0 };
  }

  /** E and B. What is not finite counts as 0 here; the kernels report it. */
  atPoint(position: readonly number[], time = 0): number[] {
    position.forEach((value, k) => this.formulas.set(SAMPLE[k], value));
    this.formulas.set(SAMPLE[3], time);
    return this.source.components.map((formula) => {
      const value = this.formulas.get(formula);
      return Number.isFinite(value) ? value : 0;
    });
  }

  /** The node may lie between the grid's, or beyond them. */
  at(node: readonly number[]): number[] {
    return this.atPoint(this.axes.map(({ low, spacing }, k) => low + node[k] * spacing));
  }

  /** Looks all over the grid. Returns whether it has seen every node. */
  explore(): boolean {
    const nodes = this.axes.reduce((count, { cells }) => count * cells, 1);
    for (let index = 0; index < Math.min(nodes, SCATTERED); index++) {
      let rest = index;
      this.#look(this.axes.map(({ cells }, k) => {
        if (nodes > SCATTERED) return Math.floor(scatter(index, k) * cells);
        const at = rest % cells;
        rest = (rest - at) / cells;
        return at;
      }));
    }
    return nodes <= SCATTERED;
  }

  /** The nodes of a line along `axis`, and those at each end that must be faded out. */
  extent(axis: number): { length: number; taper: number; isWhole: boolean } {
    const { cells, side } = this.axes[axis];
    const longest = this.axes.length === 1 ? LONGEST.alone : LONGEST.amongMany;
    if (cells > longest) return { length: longest, taper: longest / 4, isWhole: false };
    const taper = side === "periodic" ? 0 : Math.max(LEAST_TAPER, cells >> 2);
    return { length: cells + 2 * taper, taper, isWhole: true };
  }

  line(axis: number, through: readonly number[]): number[][] {
    const { cells, side } = this.axes[axis];
    const { length, taper, isWhole } = this.extent(axis);
    const first = isWhole ? -taper : through[axis] - length / 2;
    return Array.from({ length }, (_, j) => {
      const at = side === "periodic" ? (first + j + cells) % cells : first + j;
      const node = through.with(axis, at);
      return at >= 0 && at < cells ? this.#look(node) : this.at(node);
    });
  }

  /** At most `count` of the nodes seen, taken evenly from those where the field is above `share` of its peak. */
  pick(count: number, share: number): Sample[] {
    const lit = this.seen.filter(({ size }) => size > share * this.best.size);
    const length = Math.min(count, lit.length);
    return Array.from({ length }, (_, k) => lit[Math.floor((k + 0.5) * lit.length / length)]);
  }

  #look(node: readonly number[]): number[] {
    const field = this.at(node);
    const size = Math.max(Portable.hypot(field[0], field[1], field[2]), Portable.hypot(field[3], field[4], field[5]));
    this.seen.push({ node, size });
    if (size > this.best.size) this.best = { node, size };
    return field;
  }
}
