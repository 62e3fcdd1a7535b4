// The vacuum's answer (P, M) to the field at each node.
import { STRONGEST_FIELD, VACUUM_VARIABLES } from "../../runtime/program/vacuum_plan.ts";
import { argument, intArgument } from "../arrays/kernels.ts";
import { host, type Int, sum } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { cutTail } from "../math/tails.ts";
import { Scaled } from "../script/scaled.ts";
import { UNIT, type VacuumContext } from "./context.ts";
import { Field } from "./field.ts";

/** The field of one of the sets that the runtime names. */
export function loadSet(
  { storage }: VacuumContext,
  builder: Builder,
  set: "strong" | "weak" | "deviation" | "response",
  offset: Int,
): Field {
  return storage.load(builder, host(VACUUM_VARIABLES[set]).toInt().add(offset));
}

/** The linear field of the strong sources, and that of the weak ones. */
export function loadLinear(context: VacuumContext, builder: Builder, offset: Int): [Field, Field] {
  const weak = context.splitsWeak ? loadSet(context, builder, "weak", offset) : Field.ZERO;
  return [loadSet(context, builder, "strong", offset), weak.scale(host(VACUUM_VARIABLES.hasWeak))];
}

function raiseNotices(context: VacuumContext, builder: Builder, linear: Field, response: Field): void {
  const { notices, setup: { grid: { place } } } = context;
  const { E, B } = context.background.add(linear);
  const square = E.squared().max(B.squared());
  notices.raise(builder, square.gt(host(VACUUM_VARIABLES.alarm).div(UNIT).square()), {
    effect: "warn",
    code: "strong-field",
    message: `The fields add up to {0} E_S, and the weak-field expansion fails above ${STRONGEST_FIELD} E_S`,
    help: "Use weaker fields, and scale the signal by the power of its term",
    place,
  }, [[Scaled.of(square.sqrt(), UNIT), ""]]);
  notices.raise(builder, sum(response.parts).isFinite().not(), {
    effect: "fail",
    code: "non-finite",
    message: "The nonlinear field is not finite",
    help: `Keep the fields below ${STRONGEST_FIELD} E_S, where the weak-field expansion holds`,
    place,
  });
}

/**
 * Saves (P, M) of the linear field plus the deviation δ that is at `from`, by sweeps of E ← D − P(E, B).
 * With `evolved` = 0 it gives δ at the start instead, which is (P, 0) of the linear field alone.
 */
export function respond(context: VacuumContext): Routine {
  const { storage, lagrangian, precision } = context;
  return Builder.build((builder) => {
    const { offset } = storage.site();
    const [strong, weak] = loadLinear(context, builder, offset);
    const deviation = storage.load(builder, intArgument("from").add(offset));
    const evolved = argument("evolved");
    const { E, B } = builder.loop(host(VACUUM_VARIABLES.sweeps).toInt(), { ...Field.ZERO }, ({ E }) => {
      const signal = Field.sparse(
        context.components,
        (k) => (k < 3 ? deviation.parts[k].sub(E.parts[k]) : deviation.parts[k]).mul(lagrangian!.gain.mul(evolved)),
      );
      return { ...lagrangian!.response(precision === "f32" ? [strong, weak.add(signal)] : [strong.add(signal)]) };
    });
    const response = Field.sparse(context.components, (k) => k < 3 ? E.parts[k] : B.parts[k - 3].mul(evolved));
    storage.save(builder, intArgument("to").add(offset), response.map(cutTail));
    raiseNotices(context, builder, strong.add(weak), response);
  });
}
