// The functions whose values the loops give.
import type { Estimate } from "../../model/mod.ts";
import type * as Ast from "../../syntax/ast.ts";
import { leavesOf, type Term } from "../../term.ts";
import * as D from "../../units/dimension.ts";
import type { Context } from "../context.ts";
import type { CoreChecker, Tools } from "../core.ts";
import { DUMP_NAMES } from "../dumps.ts";
import type { Frame } from "../evaluator.ts";
import { isPlainZero, type Operand, real, slip, type Value } from "../value.ts";

/** An argument's name, its number of components, and their dimension. */
type Parameter = readonly [string, 3 | 4, D.Dimension];

const POSITION: Parameter = ["position", 3, D.LENGTH];

const PARAMETERS: Readonly<Record<Estimate["quantity"], readonly Parameter[]>> = {
  lagrangian: [POSITION],
  velocity_shift: [POSITION, ["photon_momentum", 3, D.MOMENTUM], ["polarization", 3, D.PURE]],
  polarization_tensor: [POSITION, ["k", 4, D.MOMENTUM], ["e1", 4, D.PURE], ["e2", 4, D.PURE]],
};

/** They need particles or a grid. */
const REFUSED = ["count", "macroparticles", "sum", "mean", "std", "integral", "density", ...DUMP_NAMES];

function readVector(context: Context, who: string, [, length, dimension]: Parameter, operand: Operand): Term[] {
  const { need } = context;
  const { value, span } = operand;
  const isZero = isPlainZero(value);
  if (!isZero && length === 4 && !(value.kind === "list" && value.items.length === 4)) {
    throw need.mismatch(who, "a 4-vector", operand, "Write four components in brackets, the last along Euclidean time");
  }
  const items = isZero
    ? Array<Value>(length).fill(value)
    : value.kind === "list" && length === 4
    ? value.items
    : need.vector(who, operand);
  const parts = items.map((item) => need.fit(who, need.real(who, { value: item, span }), dimension, operand));
  if (leavesOf(parts).some(({ op }) => op === "result")) {
    const help = "Use numbers, params and the variable of a `for`";
    throw slip(span, "not-constant", `${who} cannot rest on what the loops give`, help);
  }
  return parts.map((part) => context.bounded(who, part, span));
}

function estimate(quantity: Estimate["quantity"], call: Ast.Call, frame: Frame, { evaluator, setup }: Tools): Value {
  const { context } = evaluator;
  const parameters = PARAMETERS[quantity];
  const names = parameters.map(([name]) => name);
  const usage = `${quantity}(${names.join(", ")})`;
  if (frame.scope.position !== "outside") {
    const help = `It belongs in an output: \`output NAME = ${usage}\``;
    throw slip(call.callee, "out-of-scope", `${frame.scope.who} cannot use \`${quantity}\``, help);
  }
  if (call.of ?? call.where ?? call.by) {
    throw slip(call, "wrong-arguments", `\`${quantity}\` takes no \`of\`, \`where\` or \`by\``, `Write \`${usage}\``);
  }
  evaluator.checkArity(call, names);
  const vectors = evaluator.operands(call.args, frame).map((operand, k) =>
    readVector(context, `The \`${names[k]}\` of \`${quantity}\``, parameters[k], operand)
  );
  const dimension = quantity === "lagrangian" ? D.times(D.ENERGY, D.DENSITY) : D.PURE;
  const result = context.terms.leaf("result", `${quantity}.${vectors.flat().map(({ id }) => id)}`, dimension);
  context.arguments.set(result, vectors.flat());
  if (setup?.core === "worldline" && !setup.estimates.has(result)) {
    const [position, momentum = [], ...polarizations] = vectors;
    const place = context.report.place(call);
    setup.estimates.set(result, { quantity, place, position, momentum, polarizations });
  }
  return real(result);
}

function refuse({ callee }: Ast.Call): never {
  const message = `A \`worldline\` simulation has no particles and no grid, so it has no \`${callee.name}\``;
  const help = "Use `lagrangian`, `velocity_shift` or `polarization_tensor`, with `for` to take it at many points";
  throw slip(callee, "wrong-simulation", message, help);
}

export const WORLDLINE_CALLS: CoreChecker["calls"] = {
  ...Object.fromEntries(REFUSED.map((name) => [name, refuse])),
  lagrangian: (...given) => estimate("lagrangian", ...given),
  velocity_shift: (...given) => estimate("velocity_shift", ...given),
  polarization_tensor: (...given) => estimate("polarization_tensor", ...given),
};
