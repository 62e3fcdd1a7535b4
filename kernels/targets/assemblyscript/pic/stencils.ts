// Passes between a page of particles and their tile's part of the grid. Weights are worked out for a vector of particles
// at a time; the grid is then read or written for one particle at a time, a whole row of its footprint in each vector.
import { STORED_FIELDS } from "../../../../runtime/program/pic_plan.ts";
import { input, type Int, intInput, type Real, real, sum } from "../../../ir/expr.ts";
import { Builder, type Routine } from "../../../ir/routine.ts";
import { AXES } from "../../../ir/vec3.ts";
import type { Column, Current } from "../../../pic/kernels.ts";
import { isStaggered } from "../../../pic/physics/maxwell.ts";
import { currentAt, type Footprint, footprint, wideFootprint } from "../../../pic/physics/shape.ts";
import type { Passes } from "./passes.ts";
import type { Sums } from "./scratch.ts";
import { Shuffles } from "./shuffles.ts";

/** One particle's share of a vector of a row: the entry for a point, from those along an axis. */
type Picker = (entries: readonly Real[], axis: number) => Real;

type Write = (shuffles: Shuffles, ahead: (addresses: Int) => Int) => void;

const ZERO = real(0);

function range(count: number): number[] {
  return Array.from({ length: count }, (_, k) => k);
}

/** Along x, a row holds four points anyway, so both staggerings start at the same one. */
function footprintOf(axis: number, staggered: boolean): Footprint {
  const offset = input(`offset.${AXES[axis]}`);
  const { first, weights } = axis === 0 && !staggered ? wideFootprint(offset) : footprint(offset, staggered);
  return { first: intInput(`cell.${AXES[axis]}`).add(first), weights };
}

/** Where a point lies in a part of the scratch memory that starts `margin` points before the tile. */
function addressOf(point: readonly Int[], strides: readonly number[], margin: number): Int {
  const bytes = (cells: readonly Int[]): Int =>
    cells.map((cell, axis) => cell.mul(strides[axis])).reduce((a, b) => a.add(b));
  const start = bytes(point.map((_, axis) => intInput(`tile.origin.${AXES[axis]}`).sub(margin)));
  return bytes(point).add(intInput("tile.scratch").sub(start));
}

export class Stencils {
  readonly #axes: number[];

  constructor(readonly passes: Passes, readonly columns: readonly Column[]) {
    this.#axes = range(passes.kernels.dimensions);
  }

  /** Stores `grid.E.x`... at each particle. */
  gather(): string[] {
    const { fields, fieldStrides, lanes: { count } } = this.passes.scratch;
    // Components that are staggered alike across x share their weights there, and their address.
    const kindOf = (array: string): string => `${this.#axes.slice(1).map((axis) => isStaggered(array, axis))}`;
    const kinds = [...new Set(STORED_FIELDS.map(kindOf))];
    return this.#loop("Gather", (shuffles, ahead) => {
      for (const arrays of kinds.map((kind) => STORED_FIELDS.filter((array) => kindOf(array) === kind))) {
        const shapes = this.#axes.map((axis) => footprintOf(axis, axis === 0 || isStaggered(arrays[0], axis)));
        const corner = ahead(addressOf(shapes.map(({ first }) => first), fieldStrides, 1));
        const rowAt = (lane: number, offset: number, axis = this.#axes.length - 1): Real =>
          axis === 0 ? shuffles.load(corner, lane, offset) : sum(
            shapes[axis].weights.map((weight, k) =>
              rowAt(lane, offset + k * fieldStrides[axis], axis - 1).mul(shuffles.splat(weight, lane))
            ),
          );
        const starts = arrays.map((array) => fields + STORED_FIELDS.indexOf(array) * fieldStrides[3]);
        const rows = range(count).map((lane) =>
          starts.map((start) => range(4 / count).map((half) => shuffles.builder.settle(rowAt(lane, start + 16 * half))))
        );
        arrays.forEach((array, index) => {
          const points = range(4 / count).flatMap((half) => shuffles.transpose(rows.map((row) => row[index][half])));
          const { weights } = footprintOf(0, isStaggered(array, 0));
          shuffles.builder.store({ [`grid.${array}`]: sum(weights.map((weight, k) => weight.mul(points[k]))) });
        });
      }
    });
  }

  /** Adds each particle's current to the tile's sums. */
  deposit({ sweeps, drifts }: Current): string[] {
    return this.#adding("Deposit", "density", (shuffles, ahead) => {
      const { sums } = this.passes.scratch;
      const leads = [...new Set(sums.map(({ lead }) => lead))];
      const corners = leads.map((lead) =>
        ahead(addressOf(sweeps.map(({ first }) => first), sums.find((entry) => entry.lead === lead)!.strides, 2))
      );
      sums.forEach((entry, component) => {
        const drift = drifts[component];
        // The current is linear in each axis's factors, so the last one's can carry a drift for all lanes at once.
        const across = sweeps.flatMap(({ mean, change }, axis) => {
          const scaled = (parts: readonly Real[]): Real[] =>
            parts.map((part) => drift && axis === sweeps.length - 1 ? part.mul(drift) : part);
          return axis === component ? [] : { axis, mean: scaled(mean), change: scaled(change) };
        });
        const widths = this.#axes.map((axis) => axis === component ? 3 : 4);
        this.#addRows(shuffles, entry, corners[leads.indexOf(entry.lead)], widths, (pick) =>
          currentAt(
            drift ? real(1) : pick(sweeps[component].crossing, component),
            across.map(({ axis, mean, change }) => ({ mean: pick(mean, axis), change: pick(change, axis) })),
          ));
      });
    });
  }

  /** Adds each particle's `amount` to the last of the tile's sums, with the shape on the nodes. */
  spread(): string[] {
    const sums = this.passes.scratch.sums[2];
    const shapes = this.#axes.map((axis) => footprintOf(axis, false));
    const factors = shapes.map(({ weights }, axis) => weights.map((part) => axis ? part : part.mul(input("amount"))));
    const corner = addressOf(shapes.map(({ first }) => first), sums.strides, 2);
    return this.#adding(
      "Spread",
      "amount",
      (shuffles) =>
        this.#addRows(
          shuffles,
          sums,
          corner,
          factors.map(({ length }) => length),
          (pick) => factors.map(pick).reduce((a, b) => a.mul(b)),
        ),
    );
  }

  /** Marks the particles whose cell is no longer in the tile. */
  markLeavers(): Routine {
    return Builder.build((builder) => {
      const outside = this.#axes.map((axis) => {
        const [cell, first] = [intInput(`cell.${AXES[axis]}`), intInput(`tile.origin.${AXES[axis]}`)];
        return cell.lt(first).or(first.add(intInput(`tile.extent.${AXES[axis]}`)).sub(1).lt(cell));
      });
      builder.emit("leaving", { only: outside.reduce((a, b) => a.or(b)) });
    });
  }

  /** Adds `value` to each row of a footprint that has `widths` points along the axes. */
  #addRows(
    shuffles: Shuffles,
    sums: Sums,
    corner: Int,
    widths: readonly number[],
    value: (pick: Picker) => Real,
  ): void {
    const { count } = shuffles.lanes;
    let points = [[0, 0, 0]];
    for (const axis of this.#axes.filter((axis) => axis !== sums.lead).sort((a, b) => widths[b] - widths[a])) {
      points = points.flatMap((point) => range(widths[axis]).map((k) => point.with(axis, k)));
    }
    for (const lane of range(count)) {
      for (const point of points) {
        for (const half of range(4 / count)) {
          const offset = point.reduce((bytes, k, axis) => bytes + k * sums.strides[axis], sums.address + 16 * half);
          const pick: Picker = (entries, axis) =>
            axis === sums.lead
              ? shuffles.transpose(range(count).map((k) => entries[half * count + k] ?? ZERO))[lane]
              : shuffles.splat(entries[point[axis]], lane);
          shuffles.addTo(corner, lane, offset, value(pick));
        }
      }
    }
  }

  /** The lanes past the page's end get an `amount` of 0, and so add nothing. */
  #adding(title: string, amount: string, write: Write): string[] {
    const column = this.passes.scratch.reserve(amount);
    return [
      `for (let i = bytes; i % 16; i += WORD) store<word>(s + i, 0, ${column});`,
      ...this.#loop(title, write),
    ];
  }

  /**
   * @param write What it passes through `ahead` is worked out in a loop before the main one, which would otherwise wait
   * at the start of each turn.
   */
  #loop(title: string, write: Write): string[] {
    const [first, main] = [new Builder(), new Builder()];
    const shuffles = new Shuffles(main, this.passes.scratch.lanes);
    let count = 0;
    write(shuffles, (addresses) => {
      first.store({ [`corner.${++count}`]: addresses });
      return intInput(`corner.${count}`);
    });
    return [
      ...this.passes.overVectors(`${title}: addresses`, first.routine, this.columns),
      ...this.passes.overVectors(`${title}: rows`, main.routine, this.columns, { shuffles }),
    ];
  }
}
