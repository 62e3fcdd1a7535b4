// Passes between a page of particles and their tile's part of the grid. Weights are worked out for a vector of particles
// at a time; the grid is then read or written for one particle at a time, a whole row of its footprint in each vector.
import { STORED_FIELDS } from "../../../../runtime/program/pic_plan.ts";
import { input, type Int, int, intInput, type Real, real, sum } from "../../../ir/expr.ts";
import { Builder, type Routine } from "../../../ir/routine.ts";
import { AXES } from "../../../ir/vec3.ts";
import type { Column, Current } from "../../../pic/kernels.ts";
import { isStaggered } from "../../../pic/physics/maxwell.ts";
import { currentAt, type Footprint, footprint } from "../../../pic/physics/shape.ts";
import type { Passes } from "./passes.ts";
import type { Sums } from "./scratch.ts";

function range(count: number): number[] {
  return Array.from({ length: count }, (_, k) => k);
}

function inTile(node: Int, axis: number): Int {
  return node.sub(intInput(`tile.origin.${AXES[axis]}`));
}

function footprintOf(axis: number, staggered: boolean): Footprint {
  const { first, weights } = footprint(input(`offset.${AXES[axis]}`), staggered);
  return { first: inTile(intInput(`cell.${AXES[axis]}`), axis).add(first), weights };
}

function row(entries: readonly Real[]): Record<string, Real> {
  return Object.fromEntries(range(4).map((k) => [`entry.${k}`, entries[k] ?? real(0)]));
}

export class Stencils {
  readonly #axes: number[];

  constructor(readonly passes: Passes, readonly columns: readonly Column[]) {
    this.#axes = range(passes.kernels.dimensions);
  }

  /** Stores `grid.E.x`... at each particle. */
  gather(): string[] {
    const { fields, fieldStrides } = this.passes.scratch;
    const across = this.#axes.slice(1);
    const weightName = (axis: number, array: string, k: number): string =>
      `shape.${axis}.${+isStaggered(array, axis)}.${k}`;
    const locate = Builder.build((builder) => {
      STORED_FIELDS.forEach((array, index) => {
        const offsets = this.#axes.map((axis) =>
          footprintOf(axis, isStaggered(array, axis)).first.add(1).mul(fieldStrides[axis])
        );
        builder.store({ [`at.${array}`]: offsets.reduce((a, b) => a.add(b), int(fields + index * fieldStrides[3])) });
      });
      for (const axis of across) {
        for (const array of [`E.${AXES[axis]}`, `B.${AXES[axis]}`]) {
          footprintOf(axis, isStaggered(array, axis)).weights.forEach((weight, k) =>
            builder.store({ [weightName(axis, array, k)]: weight })
          );
        }
      }
    });
    const sumAcross = (array: string, [axis, ...rest]: readonly number[], offset: number): Real =>
      axis === undefined ? input(`at.${array}+${offset}`) : sum(
        range(3).map((k) =>
          sumAcross(array, rest, offset + k * fieldStrides[axis]).mul(input(weightName(axis, array, k)))
        ),
      );
    const rows = Builder.build((builder) => {
      for (const array of STORED_FIELDS) builder.store({ [`${array}#`]: sumAcross(array, across.toReversed(), 0) });
    });
    const along = Builder.build((builder) => {
      for (const array of STORED_FIELDS) {
        const { weights } = footprintOf(0, isStaggered(array, 0));
        builder.store({ [`grid.${array}`]: sum(weights.map((weight, k) => weight.mul(input(`${array}#${k}`)))) });
      }
    });
    return [
      ...this.#vectors("Gather: where each footprint starts, and its weights across x", locate),
      ...this.#particles("Gather: sum the footprint's rows", rows),
      ...this.#vectors("Gather: sum along x", along),
    ];
  }

  /** Adds each particle's current to the tile's sums. */
  deposit({ sweeps, drifts }: Current): string[] {
    const { sums } = this.passes.scratch;
    const isLead = (axis: number): boolean => sums.some(({ lead }) => lead === axis);
    const weigh = Builder.build((builder) => {
      for (const [axis, { mean, change, crossing }] of sweeps.entries()) {
        const factors = { mean, change, crossing };
        for (const [name, entries] of Object.entries(factors)) {
          const isRow = name === "crossing" ? sums[axis].lead === axis : isLead(axis);
          if (name === "change" && sweeps.length === 1) continue;
          if (isRow) builder.emit(`row.${name}.${axis}`, row(entries));
          else entries.forEach((entry, k) => builder.store({ [`${name}.${axis}.${k}`]: entry }));
        }
      }
      drifts.forEach((drift, axis) => drift && builder.store({ [`drift.${axis}`]: drift }));
      for (const lead of new Set(sums.map(({ lead }) => lead))) {
        this.#storeCorner(
          builder,
          sums.find((entry) => entry.lead === lead)!,
          sweeps.map(({ first }, axis) => inTile(first, axis)),
        );
      }
    });
    const add = (component: number): Routine =>
      Builder.build((builder) => {
        const { lead } = sums[component];
        this.#addRows(builder, sums[component], (axis) => axis === component ? 3 : 4, (point) => {
          const factor = (name: string, axis: number): Real => {
            const isRow = name === "crossing" ? sums[axis].lead === axis : isLead(axis);
            return input(axis === lead ? `${name}.${axis}#` : `${name}.${axis}${isRow ? "#" : "."}${point[axis]}`);
          };
          const flow = drifts[component] ? input(`drift.${component}`) : factor("crossing", component);
          const across = this.#axes.filter((axis) => axis !== component);
          return currentAt(
            flow,
            across.map((axis) => ({ mean: factor("mean", axis), change: factor("change", axis) })),
          );
        });
      });
    const adds = range(3).map(add);
    return [
      ...this.#vectors("Deposit: the weights of each move", weigh),
      // In 3D one loop for all three would run out of registers.
      ...(sweeps.length === 3 ? adds : [adds.flat()]).flatMap((routine) =>
        this.#particles("Deposit: add rows of current", routine)
      ),
    ];
  }

  /** Adds each particle's `amount` to the last of the tile's sums, with the shape on the nodes. */
  spread(): string[] {
    const sums = this.passes.scratch.sums[2];
    const weigh = Builder.build((builder) => {
      const footprints = this.#axes.map((axis) => footprintOf(axis, false));
      builder.emit("row.mean.0", row(footprints[0].weights.map((weight) => weight.mul(input("amount")))));
      for (const axis of this.#axes.slice(1)) {
        footprints[axis].weights.forEach((weight, k) => builder.store({ [`shape.${axis}.0.${k}`]: weight }));
      }
      this.#storeCorner(builder, sums, footprints.map(({ first }) => first));
    });
    const add = Builder.build((builder) =>
      this.#addRows(
        builder,
        sums,
        () => 3,
        (point) =>
          this.#axes.slice(1).reduce(
            (value, axis) => value.mul(input(`shape.${axis}.0.${point[axis]}`)),
            input("mean.0#"),
          ),
      )
    );
    return [...this.#vectors("Spread: weights", weigh), ...this.#particles("Spread: add rows", add)];
  }

  /** Marks the particles whose cell is no longer in the tile. */
  markLeavers(): Routine {
    return Builder.build((builder) => {
      const outside = this.#axes.map((axis) => {
        const cell = inTile(intInput(`cell.${AXES[axis]}`), axis);
        return cell.lt(0).or(cell.lt(intInput(`tile.extent.${AXES[axis]}`)).not());
      });
      builder.emit("leaving", {}, outside.reduce((a, b) => a.or(b)));
    });
  }

  #storeCorner(builder: Builder, { lead, strides }: Sums, firsts: readonly Int[]): void {
    builder.store({
      [`corner.${lead}`]: firsts.map((first, axis) => first.add(2).mul(strides[axis])).reduce((a, b) => a.add(b)),
    });
  }

  /** Adds `value` to each row of a footprint that is `width` points wide along each axis but the leading one. */
  #addRows(
    builder: Builder,
    sums: Sums,
    width: (axis: number) => number,
    value: (point: readonly number[]) => Real,
  ): void {
    let points = [[0, 0, 0]];
    for (const axis of this.#axes.filter((axis) => axis !== sums.lead).sort((a, b) => width(b) - width(a))) {
      points = points.flatMap((point) => range(width(axis)).map((k) => point.with(axis, k)));
    }
    for (const point of points) {
      const name = `corner.${sums.lead}+` +
        `${point.reduce((offset, k, axis) => offset + k * sums.strides[axis], sums.address)}`;
      builder.store({ [name]: value(point).add(input(name)) });
    }
  }

  #vectors(title: string, routine: Routine): string[] {
    return this.passes.overVectors(title, routine, this.columns);
  }

  #particles(title: string, routine: Routine): string[] {
    return this.passes.overParticles(title, routine, this.columns);
  }
}
