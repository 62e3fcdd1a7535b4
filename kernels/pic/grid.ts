// The routines for one point of the grid.
import { input, real } from "../ir/expr.ts";
import { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import type { PicContext } from "./context.ts";
import { cutTail, describePoint, scriptField } from "./felt_field.ts";
import { gridInputName, type GridKernels } from "./kernels.ts";
import { isStaggered, Yee } from "./physics/maxwell.ts";

export function yeeOf({ geometry }: PicContext): Yee {
  return new Yee((array, shift) => input(gridInputName(array, shift)), geometry.gridAxes.map(({ courant }) => courant));
}

export function gridKernels(context: PicContext): GridKernels {
  const { geometry } = context;
  const yee = yeeOf(context);
  return {
    initial: Builder.build((builder) => {
      const pointOf = (array: string): ReturnType<typeof geometry.gridPoint> =>
        geometry.gridPoint((axis) => real(isStaggered(array, axis) ? 0 : -0.5));
      const { E, B } = scriptField(context, "initial", pointOf, builder);
      builder.store({ ...E.map(cutTail).entries("E"), ...B.map(cutTail).entries("B") });
    }),
    halfStepB: Builder.build((builder) => builder.store(yee.halfStepB().entries("B"))),
    stepE: Builder.build((builder) => {
      const E = yee.stepE(yee.vector("J"));
      const [where, figures] = describePoint(context, geometry.gridPoint(() => real(-0.5)));
      context.notices.raise(builder, E.squared().isFinite().not(), {
        effect: "fail",
        code: "non-finite",
        message: `The electric field on the grid is not finite at ${where}`,
        help: "Check that the step resolves the plasma frequency; `--precision f64` has a wider range",
        place: context.setup.grid!.place,
      }, figures);
      builder.store({ ...E.entries("E"), ...Vec3.ZERO.entries("J") });
    }),
  };
}
