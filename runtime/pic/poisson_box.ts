// The periodic box in which a bunch's field is solved. Beside a conductor it holds the grid's mirror image, and beside an
// absorbing side empty space.
import type { Reals } from "../outputs/dumps.ts";
import type { Side } from "../program/pic_plan.ts";

interface GridAxis {
  readonly side: Side;
  readonly cells: number;
  readonly margin: number;
  /** Cells that light crosses in a step. */
  readonly courant: number;
}

export interface BoxAxis extends GridAxis {
  readonly count: number;
  /** The box's point for each that the grid stores. */
  readonly places: Int32Array;
}

const ABSENT: GridAxis = { side: "periodic", cells: 1, margin: 0, courant: 0 };
/** An open axis is this many times as long as the grid's, by the grid's dimensions, and rounded up to a power of two. */
const ROOM = [0, 2, 2, 1];
/** Above this momentum over mc, a bunch's field is a stack of slices that hardly know of each other. */
const FAST = 2;

/** The box's points along one axis of a grid. */
export function boxLength({ side, cells, margin }: Omit<GridAxis, "courant">, dimensions: number): number {
  const open = 2 ** (32 - Math.clz32(Math.max(cells + 2 * margin, ROOM[dimensions] * cells) - 1));
  return { periodic: cells, reflecting: 2 * cells, absorbing: open }[side];
}

export class PoissonBox {
  /** Three, with one point along an absent axis. */
  readonly axes: readonly BoxAxis[];
  /** From the last axis to the first, which runs fastest. */
  readonly counts: readonly number[];
  readonly points: number;

  constructor(axes: readonly GridAxis[]) {
    this.axes = [0, 1, 2].map((k) => {
      const axis = axes[k] ?? ABSENT;
      const { cells, margin } = axis;
      const stored = cells + 2 * margin;
      const count = boxLength(axis, axes.length);
      const places = Int32Array.from(
        { length: stored },
        (_, at) => (at < cells + margin ? at : at - stored + count) % count,
      );
      return { ...axis, count, places };
    });
    this.counts = this.axes.map(({ count }) => count).reverse();
    this.points = this.counts.reduce((a, b) => a * b);
  }

  get isClosed(): boolean {
    return this.axes.every(({ side }) => side === "periodic");
  }

  each(visit: (at: number, i: number, j: number, k: number) => void): void {
    const [nz, ny, nx] = this.counts;
    for (let k = 0, at = 0; k < nz; k++) for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) visit(at++, i, j, k);
  }

  /** A stored array of charge on the box's nodes, with its images, and its opposite far away. `u` is its momentum. */
  chargeOf(stored: Reals, u: readonly number[]): Float64Array {
    const charge = new Float64Array(this.points);
    // What is stored beyond a conductor is no charge.
    const isNode = this.axes.map(({ side, cells }) => side === "reflecting" ? cells : Infinity);
    this.#eachStored((from, to, i, j, k) => {
      if (i < isNode[0] && j < isNode[1] && k < isNode[2]) charge[to] = stored[from];
    });
    this.axes.forEach(({ side, cells, count }, axis) => {
      const stride = this.#stride(axis);
      if (side !== "reflecting") return;
      this.each((at, ...node) => {
        if (node[axis] > cells) charge[at] = -charge[at + (count - 2 * node[axis]) * stride];
      });
    });
    this.#balance(charge, u);
    return charge;
  }

  addTo(stored: Reals, values: Float64Array, factor: number): void {
    this.#eachStored((from, to) => stored[from] += factor * values[to]);
  }

  /**
   * Spreads the opposite of the charge over the planes that lie farthest from it along the open axes, where its field
   * would have left the box. A fast bunch's field leaves sideways, so each slice across its motion is balanced alone.
   */
  #balance(charge: Float64Array, u: readonly number[]): void {
    const open = [0, 1, 2].filter((axis) => this.axes[axis].side === "absorbing");
    const across = open.filter((axis) => Math.abs(u[axis]) < Math.max(FAST, ...u.map(Math.abs)));
    const exits = across.length > 0 ? across : open;
    if (exits.length === 0) return;
    const strides = [0, 1, 2].map((axis) => exits.includes(axis) ? 0 : this.#stride(axis));
    const sliceOf = (i: number, j: number, k: number): number => i * strides[0] + j * strides[1] + k * strides[2];
    const totals = new Float64Array(this.points);
    this.each((at, i, j, k) => totals[sliceOf(i, j, k)] += charge[at]);

    const nearness = exits.map((axis) => (this.axes[axis].courant / this.axes[axis].count) ** 2);
    const slicePoints = exits.reduce((product, axis) => product * this.axes[axis].count, 1);
    const planes = exits.map((axis) => this.#farthest(charge, axis));
    exits.forEach((axis, exit) => {
      const share = nearness[exit] / nearness.reduce((a, b) => a + b) * this.axes[axis].count / slicePoints;
      const [plane, beyond] = [Math.floor(planes[exit]), planes[exit] % 1];
      this.each((at, i, j, k) => {
        const distance = (axis === 0 ? i : axis === 1 ? j : k) - plane;
        if (distance === 0 || distance === 1) {
          charge[at] -= totals[sliceOf(i, j, k)] * share * (distance ? beyond : 1 - beyond);
        }
      });
    });
  }

  /** Half the box from the middle of the charge along an axis, or as near to that as lies well outside the grid. */
  #farthest(charge: Float64Array, axis: number): number {
    const { cells, count, margin } = this.axes[axis];
    let [total, moment] = [0, 0];
    this.each((at, i, j, k) => {
      const node = axis === 0 ? i : axis === 1 ? j : k;
      total += Math.abs(charge[at]);
      moment += Math.abs(charge[at]) * (node < cells + margin ? node : node - count);
    });
    return Math.max(cells + margin / 2, Math.min(count - margin / 2, (moment / total || 0) + count / 2));
  }

  #stride(axis: number): number {
    return this.axes.slice(0, axis).reduce((product, { count }) => product * count, 1);
  }

  #eachStored(visit: (from: number, to: number, i: number, j: number, k: number) => void): void {
    const [xs, ys, zs] = this.axes.map(({ places }) => places);
    const [, ny, nx] = this.counts;
    for (let k = 0, from = 0; k < zs.length; k++) {
      for (let j = 0; j < ys.length; j++) {
        for (let i = 0; i < xs.length; i++) visit(from++, xs[i] + nx * (ys[j] + ny * zs[k]), i, j, k);
      }
    }
  }
}
