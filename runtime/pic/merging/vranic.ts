// Turns each group of particles into two of equal weight and energy, which have the group's weight, momentum and energy.
// Vranic et al., Comput. Phys. Commun. 191, 65 (2015).
import { AXES } from "../../constants.ts";
import type { Columns } from "../../engine.ts";
import type { Groups } from "./groups.ts";

/** A square of a momentum this far below the group's is rounding. */
const ROUNDING = 2 ** -48;

type Values = Columns[string];

function dot(a: readonly number[], b: readonly number[]): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** What is left of `vector` across `axis`, which may be zero. */
function across(vector: readonly number[], axis: readonly number[]): number[] {
  const share = dot(vector, axis) / (dot(axis, axis) || 1);
  return [vector[0] - share * axis[0], vector[1] - share * axis[1], vector[2] - share * axis[2]];
}

class Group {
  readonly weight: number = 0;

  constructor(readonly members: Int32Array, readonly weights: Values) {
    for (let k = 0; k < members.length; k++) this.weight += weights[members[k]];
  }

  /** Taken about the first member's, so that equal values stay as they are. */
  mean(values: ArrayLike<number>): number {
    const { members, weights } = this;
    let sum = 0;
    for (let k = 1; k < members.length; k++) sum += weights[members[k]] * (values[members[k]] - values[members[0]]);
    return values[members[0]] + sum / this.weight;
  }

  /** The centre of weight along one axis, as a cell and an offset. */
  centre(cells: Values, offsets: Values): [number, number] {
    const [mean, offset] = [this.mean(cells), this.mean(offsets)];
    let [lowest, highest] = [Infinity, -Infinity];
    for (let k = 0; k < this.members.length; k++) {
      lowest = Math.min(lowest, cells[this.members[k]]);
      highest = Math.max(highest, cells[this.members[k]]);
    }
    // Rounding must not carry it out of the cells that the members are in.
    const cell = Math.max(lowest, Math.min(highest, Math.round(mean + offset)));
    return [cell, mean - cell + offset];
  }

  /** The rms distance from the centre along one axis, in cells. It is positive where those ahead lean towards `spread`. */
  width(cells: Values, offsets: Values, u: readonly Values[], spread: readonly number[]): number {
    const [cell, offset] = [this.mean(cells), this.mean(offsets)];
    let [squares, leaning] = [0, 0];
    for (const k of this.members) {
      const distance = cells[k] - cell + (offsets[k] - offset);
      squares += this.weights[k] * distance * distance;
      leaning += this.weights[k] * distance * dot([u[0][k], u[1][k], u[2][k]], spread);
    }
    return Math.sqrt(squares / this.weight) * (leaning < 0 ? -1 : 1);
  }

  /**
   * The two momenta are `mean` ± this. It points to the member that strays most from the mean's direction, so that motion
   * in a plane stays in it.
   */
  spread(u: readonly Values[], mean: readonly number[], squared: number): number[] {
    const spare = squared - dot(mean, mean);
    if (spare <= ROUNDING * squared) return [0, 0, 0];
    let direction = [0, 0, 0];
    for (const k of this.members) {
      const stray = across([u[0][k], u[1][k], u[2][k]], mean);
      if (dot(stray, stray) > dot(direction, direction)) direction = stray;
    }
    // Massive particles along one line have energy to spare too.
    if (dot(direction, direction) <= ROUNDING * squared) {
      direction = Math.abs(mean[1]) <= Math.abs(mean[0]) ? [0, 1, 0] : [1, 0, 0];
    }
    direction = across(direction, mean);
    const scale = Math.sqrt(spare / dot(direction, direction));
    return direction.map((part) => part * scale);
  }
}

export function pick(values: Values, indices: ArrayLike<number>): Values {
  const picked = values.slice(0, indices.length);
  for (let k = 0; k < indices.length; k++) picked[k] = values[indices[k]];
  return picked;
}

/** In the particles' own mc². */
function kineticEnergies([x, y, z]: readonly Values[], isMassless: boolean): Float64Array {
  const energies = new Float64Array(x.length);
  for (let k = 0; k < x.length; k++) {
    const squared = x[k] * x[k] + y[k] * y[k] + z[k] * z[k];
    energies[k] = isMassless ? Math.sqrt(squared) : squared / (1 + Math.sqrt(1 + squared));
  }
  return energies;
}

/**
 * The two particles of a group have its mean polarization, and take the ids and the histories of its first two members.
 * They sit at its centre along the grid's axes. Along any other, where no cell bounds a group, they keep its width too.
 *
 * @param onMerge Is told each group's members, and where the first of its two particles is among those that are returned.
 */
export function mergeGroups(
  columns: Columns,
  { order, starts, left }: Groups,
  { isMassless, gridAxes }: { readonly isMassless: boolean; readonly gridAxes: number },
  onMerge?: (members: Int32Array, merged: Columns, index: number) => void,
): Columns {
  const kept = new Int32Array(left);
  for (let group = 0, next = 0; group + 1 < starts.length; group++) {
    for (let k = starts[group]; k < Math.min(starts[group] + 2, starts[group + 1]); k++) kept[next++] = order[k];
  }
  const merged = Object.fromEntries(
    Object.entries(columns).map(([name, values]) => [name, pick(values, kept)]),
  );
  const partsOf = (name: string, of = columns): Values[] => AXES.map((axis) => of[`${name}.${axis}`]).filter(Boolean);
  const [[u, polarization, cells, offsets], [newU, newPolarization, newCells, newOffsets]] = [columns, merged].map((
    of,
  ) => ["u", "polarization", "cell", "offset"].map((name) => partsOf(name, of)));
  const kinetic = kineticEnergies(u, isMassless);

  for (let index = 0, next = 0; index + 1 < starts.length; index++) {
    const [at, size] = [next, starts[index + 1] - starts[index]];
    next += Math.min(2, size);
    if (size <= 2) continue;
    const group = new Group(order.subarray(starts[index], starts[index + 1]), columns.weight);
    const set = (values: Values, both: number, apart = 0): void => {
      values[at] = both + apart;
      values[at + 1] = both - apart;
    };
    const [mean, energy] = [u.map((part) => group.mean(part)), group.mean(kinetic)];
    const spread = group.spread(u, mean, energy * (isMassless ? energy : energy + 2));
    set(merged.weight, group.weight / 2);
    mean.forEach((part, axis) => set(newU[axis], part, spread[axis]));
    polarization.forEach((part, axis) => set(newPolarization[axis], group.mean(part)));
    cells.forEach((part, axis) => {
      const [cell, offset] = group.centre(part, offsets[axis]);
      const width = axis < gridAxes ? 0 : group.width(part, offsets[axis], u, spread);
      for (const [k, shifted] of [[at, offset + width], [at + 1, offset - width]]) {
        const jump = width === 0 ? 0 : Math.round(shifted);
        [newCells[axis][k], newOffsets[axis][k]] = [cell + jump, shifted - jump];
      }
    });
    onMerge?.(group.members, merged, at);
  }
  return merged;
}
