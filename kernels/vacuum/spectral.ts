// Maxwell's equations for the waves of W = E + iB. They read ∂W/∂ct = k × W, so each wave turns about its k.
import { argument, type ArrayKernels, intArgument } from "../arrays/kernels.ts";
import type { NodeGrid } from "../arrays/node_grid.ts";
import { call, type Int, type Real, TINY } from "../ir/expr.ts";
import { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Field } from "./field.ts";
import type { PackedStorage } from "./storage.ts";

/** k times a `length` that the host knows. */
export function wavevector({ axes }: NodeGrid, mode: readonly Int[], length: Real): Vec3 {
  return Vec3.ZERO.map((zero, k) =>
    k < axes.length ? mode[k].toReal().mul(length.mul(2 * Math.PI).div(axes[k].cells.mul(axes[k].spacing))) : zero
  );
}

export function spectralKernels(grid: NodeGrid, storage: PackedStorage): ArrayKernels {
  const { offset, mode } = storage.site();
  // The wave of two nodes goes both ways at once, so it has no slope.
  const sloped = mode.map((m, k) => m.add(m).add(grid.axes[k].cells.toInt()).eq(0).selectInt(0, m));
  const turn = wavevector(grid, sloped, argument("length"));
  const load = (builder: Builder, name: string): Field => storage.loadWave(builder, intArgument(name).add(offset));
  return {
    /** to = base + length × L from. */
    sweep: Builder.build((builder) => {
      const { E, B } = load(builder, "from");
      const sum = load(builder, "base").add(new Field(turn.cross(E), turn.cross(B)));
      storage.save(builder, intArgument("to").add(offset), sum);
    }),
    /** exp(length × L), by Rodrigues' formula in half angles, which keeps a small turn's digits. */
    rotate: Builder.build((builder) => {
      const angle = turn.norm();
      const half = turn.scale(call("sin", angle.mul(0.5)).div(angle.max(TINY)));
      const cosine = call("cos", angle.mul(0.5));
      const rotate = (vector: Vec3): Vec3 => {
        const across = half.cross(vector).scale(2);
        return vector.add(across.scale(cosine).add(half.cross(across)));
      };
      const { E, B } = load(builder, "at");
      storage.save(builder, intArgument("at").add(offset), new Field(rotate(E), rotate(B)));
    }),
  };
}
