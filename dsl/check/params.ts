// Params: their defaults, and the values that the caller of the compiler puts in their place.
import { OUTSIDE, Report } from "../diagnostics.ts";
import type { Param } from "../model/mod.ts";
import { didYouMean, listing } from "../suggest.ts";
import type * as Ast from "../syntax/ast.ts";
import { parse } from "../syntax/parser.ts";
import * as D from "../units/dimension.ts";
import { Context } from "./context.ts";
import { Evaluator } from "./evaluator.ts";
import type { Named } from "./names.ts";
import { attempt, describe, dimensionOf, itemsOf, list, real, type Scalar, slip, type Value } from "./value.ts";

/** New values for params, each a constant formula as a script would have it: `{ delay: "20 fs" }`. */
export type Overrides = ReadonlyMap<string, string>;

export function checkOverrideNames(report: Report, names: ReadonlyMap<string, Named>, overrides: Overrides): void {
  const params = [...names].flatMap(([name, declaration]) => declaration.kind === "param" ? [name] : []);
  for (const name of overrides.keys()) {
    if (params.includes(name)) continue;
    report.error(OUTSIDE, {
      code: "unknown-param",
      message: `The script has no param \`${name}\`${didYouMean(name, params)}`,
      help: names.get(name)?.kind === "let" || params.length === 0
        ? `Declare it in the script with \`param ${name} = ...\``
        : `It has ${listing(params, "and")}`,
    });
  }
}

/** The numbers of a real scalar or a flat list of them. Only those can be set after compiling. */
function realParts(value: Value): Scalar[] | undefined {
  const parts = itemsOf(value);
  return parts.length > 0 && parts.every((part) => part.kind === "scalar" && !part.im) ? parts as Scalar[] : undefined;
}

function readOverride(outer: Context, definition: Ast.Definition, original: Value, text: string): Value {
  const refuse = (reason: string, help = "Correct the value"): Error =>
    slip(OUTSIDE, "bad-param", `Cannot set \`${definition.name.name}\` to \`${text}\`: ${reason}`, help);
  const context = new Context(new Report(`let _ = ${text}`), outer.terms);
  const { declarations } = parse(context.report);
  const { value: expression } = declarations[0] as Ast.Definition;
  const value = attempt(
    context.report,
    () => new Evaluator(context).operand(expression, { scope: { who: "A param" } }).value,
  );
  const [fault] = context.report.diagnostics.filter(({ severity }) => severity === "error");
  if (fault) throw refuse(fault.message[0].toLowerCase() + fault.message.slice(1), fault.help);
  if (value === undefined || declarations.length > 1) throw refuse("that is not one value");

  const help = `Write it like its default, ${outer.report.quote(definition.value)}`;
  const [wanted, found] = [original, value].map((side) => realParts(side)?.[0]);
  const isZero = found !== undefined && dimensionOf(found) === null;
  if (
    describe(original) !== describe(value) &&
    !(isZero && value.kind === "scalar" && wanted && original.kind === "scalar")
  ) {
    throw refuse(`it needs ${describe(original)}, but that is ${describe(value)}`, help);
  }
  if (!wanted || !found) return value;
  const dimension = dimensionOf(wanted) ?? D.PURE;
  if (!isZero && !D.sameDimension(dimension, dimensionOf(found)!)) {
    throw refuse(`each component needs to be ${D.describeDimension(dimension)}`, help);
  }
  const parts = realParts(value)!.map((part) =>
    isZero ? real(outer.terms.constant(0, dimension, wanted.re.truth)) : part
  );
  return value.kind === "list" ? list(parts) : parts[0];
}

/** Checks a `param`, and gives the value that stands for it in formulas. */
export function checkParam(evaluator: Evaluator, definition: Ast.Definition, overrides: Overrides): Value {
  const { context } = evaluator;
  const { name } = definition.name;
  if (definition.parameters) {
    throw slip(definition.name, "wrong-arguments", "A param takes no arguments", "Declare a function with `let`");
  }
  let { value } = evaluator.operand(definition.value, { scope: { who: `The param \`${name}\`` } });
  // A tolerance that the script gives in % stays relative when it is set to 0.05.
  const isPercentage = value.kind === "scalar" && value.percent;
  const text = overrides.get(name);
  if (text !== undefined) value = readOverride(context, definition, value, text);

  const parts = realParts(value);
  if (parts === undefined) {
    const written = text?.trim() ?? context.report.text(definition.value);
    context.addParam({ name, dimension: D.PURE, shape: "number", components: [], fixed: true, text: written });
    return value;
  }
  const dimension = dimensionOf(parts[0]) ?? D.PURE;
  const components = parts.map(({ re }, k) => ({
    leaf: context.terms.leaf("param", `${context.params.length}.${k}`, dimension, re.truth),
    initial: context.bounded(`\`${name}\``, re, definition.value),
  }));
  const shape: Param["shape"] = value.kind === "list" ? "list" : parts[0].re.truth ? "truth" : "number";
  context.addParam({ name, dimension, shape, components, fixed: false });
  const leaves = components.map(({ leaf }, k): Scalar => ({
    ...real(leaf),
    percent: isPercentage || parts[k].percent,
  }));
  return value.kind === "list" ? list(leaves) : leaves[0];
}
