// Checks a script, and says what its formulas come to.
import type { Evaluator } from "../../dsl/check/evaluator.ts";
import { checkScript } from "../../dsl/check/script.ts";
import { attempt, dimensionOf, type Value } from "../../dsl/check/value.ts";
import { Report } from "../../dsl/diagnostics.ts";
import { type Diagnostic, leavesOf, type Model, siUnit } from "../../dsl/mod.ts";
import type { Declaration, Expression } from "../../dsl/syntax/ast.ts";
import { parse } from "../../dsl/syntax/parser.ts";
import { typesetUnit } from "../../io/report/model.ts";
import { readableUnit, showQuantity } from "../../io/report/units.ts";

/** The value of the formula that ends at `at`, or its unit if it varies. */
export interface Hint {
  readonly at: number;
  readonly text: string;
}

export interface Inspection {
  readonly diagnostics: readonly Diagnostic[];
  readonly hints: readonly Hint[];
  /** Absent if the script has errors. */
  readonly model?: Model;
}

function describe({ context }: Evaluator, value: Value | undefined): string {
  const parts = value?.kind === "list" ? value.items : [value];
  const dimension = parts.map((part) => part?.kind === "scalar" && !part.re.truth && dimensionOf(part)).find(Boolean);
  if (!dimension) return "";
  const number = value?.kind === "scalar" && !value.im ? context.valueOf(value.re) : undefined;
  const unit = siUnit(dimension);
  return number === undefined
    ? typesetUnit(unit)
    : `= ${showQuantity(number, readableUnit(Math.abs(number), unit), 4)}`;
}

/** The reader needs no help with these. */
function isPlain(expression: Expression): boolean {
  return expression.kind === "literal" || (expression.kind === "unary" && isPlain(expression.operand));
}

function hintsOf(evaluator: Evaluator, declaration: Declaration): Hint[] {
  const hint = (formula: Expression, value: Value | undefined): Hint[] =>
    isPlain(formula) ? [] : [{ at: formula.end, text: describe(evaluator, value) }];
  if (declaration.kind === "expect" || (declaration.kind === "output" && declaration.unit)) return [];
  if (declaration.kind !== "block") return hint(declaration.value, evaluator.declarations.outcomeOf(declaration));
  // A key has a fixed dimension, so only a constant's value is news.
  return declaration.settings.flatMap(({ value }) => {
    const constant = attempt(evaluator.context.report, () => evaluator.operand(value, { scope: { who: "It" } }).value);
    return constant?.kind === "scalar" && value.kind !== "name" ? hint(value, constant) : [];
  });
}

export function inspect(text: string): Inspection {
  const report = new Report(text);
  const script = parse(report);
  let evaluator: Evaluator | undefined;
  const model = checkScript(script, report, new Map(), (used) => evaluator = used);
  // Taken first, since trying formulas as constants adds complaints that are not the script's.
  const { diagnostics, failed } = report;
  const hints = script.declarations.flatMap((declaration) => evaluator ? hintsOf(evaluator, declaration) : []);
  return { diagnostics, hints: hints.filter(({ text }) => text !== ""), model: failed ? undefined : model };
}

/** The params that must stay whole numbers, since they count something. */
export function wholeParams({ params, requirements }: Model): string[] {
  const counts = new Set(
    leavesOf(requirements.filter(({ message }) => message.includes("whole number")).map(({ shown }) => shown)),
  );
  return params.filter(({ components, fixed }) => fixed || components.some(({ leaf }) => counts.has(leaf))).map((
    { name },
  ) => name);
}
