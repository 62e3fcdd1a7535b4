// One item of an integrand's kernel: a unit loop y at one proper time T, so that the loop itself is x0 + √T y.
import type { WorldlineSetup } from "../../dsl/mod.ts";
import { BLOCKS, NODE, SUMS } from "../../runtime/program/worldline_plan.ts";
import { argument, intArgument, ROW } from "../arrays/kernels.ts";
import { type Int, type Real, real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { loopAddress, POINTS, sumAddress } from "./loops.ts";
import type { Shape } from "./methods.ts";
import type { Potential } from "./potential.ts";
import { Shelf, Tally, tallyOver } from "./tally.ts";

/** The weight of every point, every second point and so on, in the limit of many points and in that limit's bias. */
export interface Extrapolation {
  readonly value: readonly number[];
  readonly bias: readonly number[];
}

/** From Richardson's weights. The same weights on half the points have 8 times the bias, or 7 times more. */
export function extrapolation(weights: readonly number[]): Extrapolation {
  const value = [...weights, 0];
  return { value, bias: value.map((weight, level) => ((value[level - 1] ?? 0) - weight) / 7) };
}

/** Every `stride`-th point of the loop. */
export class Level {
  /** @param share 1 over their number. */
  constructor(readonly builder: Builder, readonly shelf: Shelf, readonly stride: Int, readonly share: Real) {}

  /** Visits them in order, from the `stride`-th to the last. `kept` is what `Item.survey` kept there. */
  tally(body: (tally: Tally, kept: Tally, point: Int, builder: Builder) => void): Tally {
    return tallyOver(this.builder, POINTS.div(this.stride), (tally, turn, builder) => {
      const point = turn.mul(this.stride).add(this.stride);
      body(tally, this.shelf.take(builder, point), point, builder);
    });
  }

  /** For use in the body of a `tallyOver`. */
  within(builder: Builder): Level {
    return new Level(builder, this.shelf, this.stride, this.share);
  }
}

/** The launch's `name_0`, `name_1`... along `axes`, and 0 along the others. */
export function vectorArgument(name: string, axes: readonly number[], length = 3): Real[] {
  return Array.from({ length }, (_, axis) => axes.includes(axis) ? argument(`${name}_${axis}`) : real(0));
}

export class Item {
  readonly time: Real;
  readonly root: Real;
  /** The field at the loop's centre; for the control variate of a photon, its average round there. */
  readonly centralField: Vec3;
  readonly shelf: Shelf = new Shelf();
  readonly #weight: Real;
  readonly #round: Int;

  constructor(
    readonly builder: Builder,
    readonly setup: WorldlineSetup,
    readonly potential: Potential,
    readonly shape: Shape,
  ) {
    const nodes = intArgument("nodes");
    this.#round = ROW.div(nodes);
    const entry = intArgument("rule").add(ROW.mod(nodes).mul(NODE.end));
    [this.time, this.#weight] = [NODE.time, NODE.weight].map((part) => builder.load(entry.add(part)));
    this.root = builder.settle(this.time.sqrt());
    this.centralField = new Vec3(vectorArgument("field", potential.fieldComponents));
  }

  /** The four coordinates of a point of the unit loop; 0 along the axes that are integrated out. */
  point(builder: Builder, point: Int): Real[] {
    return [0, 1, 2, 3].map((axis) =>
      this.shape.sampled.includes(axis)
        ? builder.load(loopAddress(intArgument(`loops_${axis}`), this.#round).add(point.mul(BLOCKS)))
        : real(0)
    );
  }

  /** Works out the potential once at each point, and keeps there what `keep` sets. */
  survey(keep: (kept: Tally, here: { y: Real[]; a: Vec3; b: Vec3 }) => void): void {
    const { builder, potential } = this;
    const centre = new Vec3(vectorArgument("centre", [0, 1, 2]));
    builder.times(POINTS, (turn) => {
      const point = turn.add(1);
      const y = this.point(builder, point);
      const { a, b } = potential.at(centre, new Vec3(y.slice(0, 3)).scale(this.root));
      const kept = new Tally();
      const gain = argument("gain");
      keep(kept, { y, a: a.scale(gain), b: potential.isUniform ? this.centralField : b.scale(gain) });
      this.shelf.put(builder, point, kept);
    });
  }

  /** Extrapolates `integrand` over the levels, and saves the item's terms. */
  integrate(weights: Extrapolation, integrand: (level: Level) => { value: Real; control?: Real }): void {
    const sums = tallyOver(this.builder, weights.value.length, (sums, level, builder) => {
      const pick = (list: readonly number[]): Real => list.reduce((rest, x, k) => level.eq(k).select(x, rest), real(0));
      // 1, 2, 4, 8, in operations that addresses are worked out with.
      const stride = level.mul(2).max(1).add(level.shr(1).and(level).mul(2));
      const share = builder.settle(stride.toReal().div(argument("points")));
      const { value, control = real(0) } = integrand(new Level(builder, this.shelf, stride, share));
      sums.add("value", value.sub(control).mul(pick(weights.value)));
      sums.add("control", control.mul(pick(weights.value)));
      sums.add("bias", value.sub(control).mul(pick(weights.bias)));
    });
    for (const name of ["value", "control", "bias"] as const) {
      this.builder.save(sumAddress(intArgument("terms"), ROW, SUMS[name]), sums.get(name).mul(this.#weight));
    }
  }
}

export function setVector(tally: Tally, name: string, { parts }: Vec3): void {
  parts.forEach((part, axis) => tally.set(`${name}${axis}`, part));
}

export function getVector(tally: Tally, name: string): Vec3 {
  return Vec3.ZERO.map((_, axis) => tally.get(`${name}${axis}`));
}

export function addVector(tally: Tally, name: string, vector: Vec3): void {
  setVector(tally, name, getVector(tally, name).add(vector));
}

/** The unit vector along one that the host knows; any unit vector if that is 0. */
export function hostDirection(vector: Vec3): Vec3 {
  const axes = vector.parts.flatMap((part, axis) => part.value === 0 ? [] : [axis]);
  const fallback = vector.map((_, axis) => real(+(axis === (axes[0] ?? 0))));
  return axes.length > 1 ? vector.scale(vector.norm().inverse()).where(vector.norm().gt(0), fallback) : fallback;
}
