// Dumps that a script does not declare, so that an app can read a run's state between steps.
import { CompileError, OUTSIDE, Report } from "./diagnostics.ts";
import type { DumpOutput, Model } from "./model/mod.ts";
import { SCHEMA } from "./schema/mod.ts";

/** Grid values that are the state itself. The others would cost each run memory or time. */
const STATE_VALUES = /^(E|B|psi\d|(electron|positron)_density)$/;

/** Species, and formulas of the grid; or `"state"` for as much of the state as the script lets one read. */
export type Readable = readonly string[] | "state";

/** Checks a script's text. The model is whole only if the report has no error. */
export type Checker = (report: Report) => Model | undefined;

function speciesOf({ setup }: Model): string[] {
  const hasParticles = Object.keys(SCHEMA[setup.core].attributes).length > 0 && "species" in setup;
  return hasParticles ? (setup.species as readonly { name: string }[]).map(({ name }) => name) : [];
}

/** The fields or the wave function, and every species of particles. */
function stateOf(model: Model): string[] {
  const values = Object.keys(SCHEMA[model.setup.core].gridValues).filter((name) => STATE_VALUES.test(name));
  return [...model.setup.grid ? values : [], ...speciesOf(model)];
}

function isUnbalanced(formula: string): boolean {
  let depth = 0;
  return [...formula].some((sign) => (depth += sign === "(" ? 1 : sign === ")" ? -1 : 0) < 0) || depth > 0;
}

/** The model of the script with one more output for each subject, or else the first fault that they cause. */
function extend(model: Model, subjects: readonly string[], check: Checker): Model | string {
  // Such a text could close the call, and go on with more of the script.
  if (subjects.some(isUnbalanced)) return "Its brackets do not match";
  const species = speciesOf(model);
  let stem = "readable";
  while (model.source.includes(stem)) stem += "_";
  const lines = subjects.map((subject, k) =>
    `\noutput ${stem}${k} = ${species.includes(subject) ? "particles" : "mesh"}(${subject.replace(/\s+/g, " ")})`
  );
  const report = new Report(model.source + lines.join(""));
  const extended = check(report);
  if (report.failed) return report.diagnostics.find(({ severity }) => severity === "error")!.message;
  const dumps = extended!.dumps.map((dump): DumpOutput => {
    if (!dump.name.startsWith(stem)) return dump;
    const name = subjects[Number(dump.name.slice(stem.length))];
    return { ...dump, name, place: report.place(OUTSIDE), onRequest: true };
  });
  return { ...extended!, dumps, source: model.source, warnings: model.warnings };
}

/** @throws {CompileError} If one that is listed cannot be read. */
export function withReadable(model: Model, readable: Readable, check: Checker): Model {
  const subjects = readable === "state" ? stateOf(model) : [...new Set(readable)];
  const extended = subjects.length > 0 ? extend(model, subjects, check) : model;
  if (typeof extended !== "string") return extended;
  const trials = subjects.map((subject) => extend(model, [subject], check));
  if (readable === "state") return withReadable(model, subjects.filter((_, k) => typeof trials[k] !== "string"), check);
  const report = new Report("");
  trials.forEach((fault, k) =>
    typeof fault === "string" && report.error(OUTSIDE, {
      code: "bad-option",
      message: `Cannot make \`${subjects[k]}\` readable. ${fault}`,
      help: "List species, and formulas that `mesh` takes",
    })
  );
  throw new CompileError(report.diagnostics);
}
