// The nodes that stencils work on: the script's, then absorbing layers, then ghosts. See runtime/vacuum/lattice.ts.
import type { Grid } from "../../dsl/mod.ts";
import { ABSORPTION, axisVariable, VACUUM_VARIABLES } from "../../runtime/program/vacuum_plan.ts";
import { LANE, ROW } from "../arrays/kernels.ts";
import type { NodeGrid } from "../arrays/node_grid.ts";
import { host, type Int, int, polynomial, type Real, real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Field } from "./field.ts";
import type { Site, Storage } from "./storage.ts";

/** A step from 0 to 1 over 0..1, whose first four derivatives vanish at both ends, and its slope. */
function smoothStep(x: Real): [value: Real, slope: Real] {
  return [x.pow(5).mul(polynomial(x, [126, -420, 540, -315, 70])), x.mul(real(1).sub(x)).pow(4).mul(630)];
}

export class Lattice implements Storage {
  constructor(readonly grid: NodeGrid, readonly block: Grid, readonly components: readonly number[]) {}

  /** Stored nodes along an axis, without ghosts. */
  count(axis: number): Int {
    return host(axisVariable("count", axis)).toInt();
  }

  stride(axis: number): Int {
    return axis === 0 ? int(1) : host(axisVariable("stride", axis)).toInt();
  }

  /** Cells of one absorbing layer. */
  layer(axis: number): Real {
    return this.block.axes[axis].boundary === "absorbing" ? host(axisVariable("layer", axis)) : real(0);
  }

  site(): Site {
    const { length } = this.grid.axes;
    const item = length < 3 ? [LANE, ROW].slice(0, length) : [LANE, ROW.mod(this.count(1)), ROW.div(this.count(1))];
    const index = item.with(-1, item.at(-1)!.add(host(VACUUM_VARIABLES.plane).toInt()));
    return { node: index.map((at, axis) => at.sub(this.#lead(axis))), offset: this.offsetOfIndex(index) };
  }

  /** For indices that count from the first node that is held. */
  offsetOfIndex(index: readonly Int[]): Int {
    return index.reduceRight((offset, at, axis) => offset.add(at.mul(this.stride(axis))), int(0));
  }

  offsetOf(node: readonly Int[]): Int {
    return this.offsetOfIndex(node.map((at, axis) => at.add(this.#lead(axis))));
  }

  /** The address of one component of the node at `address`. */
  component(address: Int, component: number): Int {
    return address.add(host(VACUUM_VARIABLES.apart).mul(this.components.indexOf(component)).toInt());
  }

  load(builder: Builder, address: Int): Field {
    return Field.sparse(this.components, (k) => builder.load(this.component(address, k)));
  }

  save(builder: Builder, address: Int, { parts }: Field): void {
    for (const k of this.components) builder.save(this.component(address, k), parts[k]);
  }

  /** σ times `length`, which the host knows. Subtracting σu from ∂u/∂ct reflects nothing of a wave that comes head-on. */
  absorption(node: readonly Int[], length: Real): Real {
    const rates = this.#depths(node).map(({ axis, depth }) =>
      depth.pow(3).mul(length.mul(ABSORPTION).div(this.#width(axis)))
    );
    return rates.length > 0 ? rates.reduce((a, b) => a.max(b)) : real(0);
  }

  /** χ, which is 1 on the script's grid and falls to 0 through the layers, and its gradient times `length`. */
  fade(node: readonly Int[], length: Real = real(0)): { value: Real; gradient: Vec3 } {
    let [value, gradient] = [real(1), Vec3.ZERO];
    for (const { axis, depth } of this.#depths(node)) {
      const [fall, slope] = smoothStep(depth);
      const own = real(1).sub(fall);
      const inwards = node[axis].lt(0).select(slope, slope.neg()).mul(length.div(this.#width(axis)));
      gradient = gradient.map((part, k) => k === axis ? value.mul(inwards) : part.mul(own));
      value = value.mul(own);
    }
    return { value, gradient };
  }

  /** The index of the script's first node. */
  #lead(axis: number): Int {
    return this.layer(axis).sub(axis === this.grid.axes.length - 1 ? host(VACUUM_VARIABLES.slab) : 0).toInt();
  }

  #width(axis: number): Real {
    return this.layer(axis).mul(this.grid.axes[axis].spacing);
  }

  /** Along each axis that has layers: how far into one the node lies, from 0 to 1. */
  #depths(node: readonly Int[]): { axis: number; depth: Real }[] {
    return node.flatMap((at, axis) => {
      if (this.layer(axis).value === 0) return [];
      const cells = int(0).sub(at).max(at.sub(this.grid.axes[axis].cells.toInt())).max(0);
      return [{ axis, depth: cells.toReal().div(this.layer(axis)).min(1) }];
    });
  }
}
