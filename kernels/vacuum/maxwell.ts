// Maxwell's operator L by stencils, and the ghosts that it reads.
import { GHOSTS, type Stencil } from "../../runtime/program/vacuum_plan.ts";
import { argument, type ArrayKernels, intArgument, LANE, ROW } from "../arrays/kernels.ts";
import { type Int, int, type Real, real } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { cutTail } from "../math/tails.ts";
import { Field } from "./field.ts";
import type { Lattice } from "./lattice.ts";

/** The odd and the even part of the stencil, applied to the words that `read` gives by their distance. */
function differences(builder: Builder, stencil: Stencil, read: (k: number) => Real): [odd: Real, even: Real] {
  let [odd, even] = [real(0), real(0)];
  for (let k = stencil.odd.length - 1; k > 0; k--) {
    const [ahead, behind] = [read(k), read(-k)];
    odd = builder.settle(odd.add(ahead.sub(behind).mul(stencil.odd[k])));
    even = builder.settle(even.add(ahead.add(behind).mul(stencil.even[k])));
  }
  return [odd, builder.settle(even.add(read(0).mul(stencil.even[0])))];
}

/**
 * to = base + length × L from. Upwinding both waves along an axis comes to this: the odd part takes the curls, and the even
 * part damps each component across that axis.
 */
function sweep(lattice: Lattice, stencil: Stencil): Routine {
  return Builder.build((builder) => {
    const { node, offset } = lattice.site();
    const length = argument("length");
    // Constant offsets that are not negative cost nothing.
    const start = argument("from").sub(GHOSTS.margin).toInt().add(offset);
    const word = (k: number, axis: number, distance: number): Real =>
      builder.load(lattice.component(start, k).add(lattice.stride(axis).mul(distance)).add(GHOSTS.margin));
    const own = Field.sparse(lattice.components, (k) => word(k, 0, 0));
    let change = own.scale(lattice.absorption(node, length).neg());
    lattice.grid.axes.forEach(({ spacing }, axis) => {
      const across = lattice.components.filter((k) => k % 3 !== axis);
      const parts = across.map((k) => differences(builder, stencil, (j) => j === 0 ? own.parts[k] : word(k, axis, j)));
      const [odd, even] = [0, 1].map((part) => Field.sparse(across, (_, slot) => parts[slot][part]));
      const courant = length.div(spacing);
      const along = odd.curls(Vec3.ZERO.map((zero, k) => k === axis ? courant : zero))
        .add(even.scale(courant.mul(-stencil.damping)));
      change = change.add(along).map((part) => builder.settle(part));
    });
    const sum = lattice.load(builder, intArgument("base").add(offset)).add(change);
    lattice.save(builder, intArgument("to").add(offset), sum.map(cutTail));
  });
}

/**
 * Fills the ghosts of one axis. A table gives each one's index, that of the node that it copies, and the factor for the
 * components that a conducting wall turns over: E along it, and B across it.
 */
function ghosts(lattice: Lattice, axis: number): Routine {
  return Builder.build((builder) => {
    const axes = lattice.grid.axes.map((_, k) => k);
    const others = axes.filter((k) => k > 0 && k !== axis);
    const [entry, line] = axis === 0 ? [LANE, ROW] : [ROW.and(GHOSTS.entries - 1), ROW.div(GHOSTS.entries)];
    const rest = others.length > 1 ? [line.mod(lattice.count(1)), line.div(lattice.count(1))] : [line];
    const offset = lattice.offsetOfIndex(axes.map((k) => k === axis ? int(0) : rest[others.indexOf(k)] ?? LANE));
    const column = (k: number): Int => builder.loadInt(intArgument("table").add(entry).add(k * GHOSTS.entries));
    const [to, from] = [0, 1].map((k) => intArgument("at").add(offset).add(column(k).mul(lattice.stride(axis))));
    const sign = lattice.block.axes[axis].boundary === "reflecting" ? column(2).toReal() : real(1);
    const isOdd = (k: number): boolean => (k < 3) !== (k % 3 === axis);
    lattice.save(builder, to, lattice.load(builder, from).map((part, k) => isOdd(k) ? part.mul(sign) : part));
  });
}

export function stencilKernels(lattice: Lattice, stencil: Stencil): ArrayKernels {
  const closed = lattice.block.axes.flatMap(({ boundary }, axis) => boundary === "absorbing" ? [] : [axis]);
  return {
    sweep: sweep(lattice, stencil),
    ...Object.fromEntries(closed.map((axis) => [`ghosts${axis}`, ghosts(lattice, axis)])),
  };
}
