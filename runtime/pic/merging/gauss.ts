// Merging moves charge within a cell. E takes up the current of that move, so that Gauss's law holds as before.
import { AXES } from "../../constants.ts";
import type { Columns, EngineState } from "../../engine.ts";
import { type FilterAxis, filterCurrent } from "./filter.ts";

/** A particle touches the nodes from one before its cell to two after it. */
const REACH = 4;

/** Its weights on those nodes: the kernels' quadratic shape, as a function of the distance. */
function setShape(weights: Float64Array, offset: number): void {
  for (let node = 0; node < REACH; node++) {
    const distance = Math.abs(offset + 1.5 - node);
    weights[node] = distance < 0.5 ? 0.75 - distance ** 2 : Math.max(0, 1.5 - distance) ** 2 / 2;
  }
}

/** The weight that has crossed each gap between two nodes, laid out like the component of E that sits there. */
export class Crossings {
  readonly #flows: Float64Array[];
  /** Along each axis, where each stored point lies in a flow. */
  readonly #places: Int32Array[];
  /** Along each axis, the shape of the particle on its way, and at its goal. */
  readonly #shapes: Float64Array[] = AXES.map(() => Float64Array.of(1, 0, 0, 0));
  readonly #goals: Float64Array[] = AXES.map(() => new Float64Array(REACH));
  readonly #nodes: Int32Array[] = AXES.map(() => new Int32Array(REACH));

  constructor(readonly axes: readonly FilterAxis[], readonly smoothing: number) {
    let stride = 1;
    this.#places = axes.map(({ stored, held }) => {
      const places = new Int32Array(stored);
      held.forEach((point, k) => places[point] = k * stride);
      stride *= held.length;
      return places;
    });
    this.#flows = axes.map(() => new Float64Array(stride));
  }

  /** Moves `members` of `columns` to particle `goal` of `merged`, which is in their cell, along one axis after another. */
  gather(columns: Columns, members: Int32Array, merged: Columns, goal: number): void {
    const offsets = this.#places.map((places, axis) => {
      const count = places.length;
      const cell = merged[`cell.${AXES[axis]}`][goal];
      for (let node = 0; node < REACH; node++) this.#nodes[axis][node] = places[(cell - 1 + node + count) % count];
      setShape(this.#goals[axis], merged[`offset.${AXES[axis]}`][goal]);
      return columns[`offset.${AXES[axis]}`];
    });
    for (const member of members) {
      for (let axis = 0; axis < offsets.length; axis++) setShape(this.#shapes[axis], offsets[axis][member]);
      for (let axis = 0; axis < offsets.length; axis++) this.#moveAlong(axis, columns.weight[member]);
    }
  }

  /**
   * Ampère's law for what has crossed. The arrays may be a slab's, which are the first of the points that are held.
   *
   * @param fieldPerWeight Along each axis, the field that a weight of 1 takes from a gap by crossing it.
   */
  applyTo(arrays: EngineState["arrays"], fieldPerWeight: readonly number[]): void {
    this.#flows.forEach((flow, axis) => {
      filterCurrent(flow, axis, this.axes, this.smoothing);
      const field = arrays[`E.${AXES[axis]}`];
      for (let k = 0; k < field.length; k++) field[k] -= fieldPerWeight[axis] * flow[k];
    });
  }

  #moveAlong(axis: number, weight: number): void {
    const [shape, goal, flow] = [this.#shapes[axis], this.#goals[axis], this.#flows[axis]];
    for (let node = 0, crossed = 0; node < REACH; node++) {
      shape[node] = crossed += weight * (shape[node] - goal[node]);
    }
    shape[REACH - 1] = 0;
    const [[x, y, z], [xs, ys, zs]] = [this.#shapes, this.#nodes];
    for (let k = 0; k < REACH; k++) {
      for (let j = 0; j < REACH && z[k] !== 0; j++) {
        for (let i = 0; i < REACH && y[j] !== 0; i++) flow[xs[i] + ys[j] + zs[k]] += x[i] * y[j] * z[k];
      }
    }
    shape.set(goal);
  }
}
