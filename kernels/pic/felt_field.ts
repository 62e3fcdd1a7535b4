// The field that a particle feels: the grid's, plus the prescribed ones and, without a grid, the lasers.
import { input } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { cutTail } from "../math/tails.ts";
import type { Figure } from "../script/notices.ts";
import { type Point, Scaled } from "../script/scaled.ts";
import type { PicContext } from "./context.ts";
import type { Field } from "./physics/kinematics.ts";
import { B_UNIT, E_UNIT, TIME } from "./units.ts";

/** A point for a message: its text, with figures numbered from `first`, and those figures. */
export function describePoint({ geometry }: PicContext, point: Point, first = 0): [string, Figure[]] {
  const axes = point.axes.flatMap((at, k) => at ? [k] : []);
  const text = axes.map((axis, k) => `${AXES[axis]} = {${first + k}}`).join(", ");
  return [text, axes.map((axis) => [geometry.coordinate(point, axis), "m"])];
}

/**
 * The sum of the script's fields of one kind, as component `k` of `E` or `B` at `pointOf` it.
 *
 * @param builder Where to report a value that is not finite, if anywhere.
 */
export function scriptField(
  context: PicContext,
  kind: "prescribed" | "initial",
  pointOf: (array: string) => Point,
  builder?: Builder,
): Field {
  const translators = new Map<Point, ReturnType<PicContext["at"]>>();
  const total = { E: Vec3.ZERO, B: Vec3.ZERO };
  for (const field of context.setup.fields.filter((field) => field.kind === kind)) {
    for (const name of ["E", "B"] as const) {
      const setting = field[name];
      if (setting === undefined) continue;
      const value = Vec3.ZERO.map((_, k) => {
        const point = pointOf(`${name}.${AXES[k]}`);
        if (!translators.has(point)) translators.set(point, context.at(point));
        return translators.get(point)!.value(setting.value[k]).over(name === "E" ? E_UNIT : B_UNIT);
      });
      total[name] = total[name].add(value);
      if (builder === undefined) continue;
      const [where, figures] = describePoint(context, pointOf(`${name}.x`));
      context.notices.raise(builder, value.dot(new Vec3([1, 1, 1])).isFinite().not(), {
        effect: "fail",
        code: "non-finite",
        message: `\`${name}\` of the field \`${field.name}\` is not finite near ${where}`,
        help: "Look in its formula for a division by 0, a root of a negative number, or an overflow",
        place: setting.place,
      }, figures);
    }
  }
  return total;
}

function withLasers({ lasers, geometry, setup }: PicContext, field: Field, point: Point): Field {
  return (setup.grid ? [] : lasers).reduce((total, laser) => {
    const { E, B } = laser.field(geometry.position(point), Scaled.of(TIME));
    const size = laser.amplitude.div(E_UNIT);
    return { E: total.E.add(E.scale(size)), B: total.B.add(B.scale(size)) };
  }, field);
}

export interface FeltField extends Field {
  /** The part of E that is not the grid's. */
  readonly prescribedE: Vec3;
}

/**
 * Writes the routine that stores the prescribed field at `point`, and returns the whole field as later routines read it.
 *
 * @param checked Whether to report a value that is not finite.
 */
export function feltField(context: PicContext, builder: Builder, point: Point, checked: boolean): FeltField {
  const scripted = scriptField(context, "prescribed", () => point, checked ? builder : undefined);
  const prescribed = withLasers(context, scripted, point);
  const [prescribedE, prescribedB] = (["E", "B"] as const).map((name) =>
    prescribed[name].map((value, k) => {
      if (value.isHost) return value;
      builder.store({ [`prescribed.${name}.${AXES[k]}`]: cutTail(value) });
      return input(`prescribed.${name}.${AXES[k]}`);
    })
  );
  const ofGrid = (name: string): Vec3 => context.setup.grid ? Vec3.input(`grid.${name}`) : Vec3.ZERO;
  return { E: ofGrid("E").add(prescribedE).named("E"), B: ofGrid("B").add(prescribedB).named("B"), prescribedE };
}
