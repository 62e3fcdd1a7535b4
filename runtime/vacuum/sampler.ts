// Evaluates one `field` block on the host, at a few thousand points at most.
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
  /** Every point of the grid that has been looked at. */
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

  /** Looks all over the grid. Returns whether no node can be missed. */
  explore(): boolean {
    const nodes = this.axes.reduce((count, { cells }) => count * cells, 1);
    // The one line of a 1D grid will see it all.
    if (this.axes.length === 1 && this.extent(0).isWhole) return true;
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

  /**
   * A line along `axis`: the cells that it spans, the share at each end that must be faded out, and whether it takes in
   * the whole axis.
   */
  extent(axis: number): { span: number; taper: number; isWhole: boolean } {
    const { cells, side } = this.axes[axis];
    const longest = this.axes.length === 1 ? LONGEST.alone : LONGEST.amongMany;
    if (cells > longest) return { span: longest, taper: 1 / 4, isWhole: false };
    const beyond = side === "periodic" ? 0 : Math.max(LEAST_TAPER, cells >> 2);
    return { span: cells + 2 * beyond, taper: beyond / (cells + 2 * beyond), isWhole: true };
  }

  /** A formula can be sampled between the nodes too, so a line has a power of two of points, for a quick transform. */
  line(axis: number, through: readonly number[]): number[][] {
    const { cells, side } = this.axes[axis];
    const { span, taper, isWhole } = this.extent(axis);
    const first = isWhole ? -taper * span : through[axis] - span / 2;
    const length = 1 << (32 - Math.clz32(span - 1));
    return Array.from({ length }, (_, j) => {
      const along = first + j * span / length;
      const at = side === "periodic" ? (along + cells) % cells : along;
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
    const square = (k: number): number => field[k] ** 2 + field[k + 1] ** 2 + field[k + 2] ** 2;
    const size = Math.sqrt(Math.max(square(0), square(3)));
    this.seen.push({ node, size });
    if (size > this.best.size) this.best = { node, size };
    return field;
  }
}
