// What the compiler of each core gives, and the part of it that is the same for all.
import { type DumpOutput as Dump, siUnit, UNITS } from "../dsl/mod.ts";
import { type CommonProgram, type Param, type Program, PROGRAM_VERSION } from "../runtime/program/program.ts";
import type { DumpOutput } from "../runtime/program/storage.ts";
import type { Measurements } from "./script/measurements.ts";
import { variableOf } from "./script/translate.ts";

/** A program whose AssemblyScript is still to be compiled. Enough to plan a run, and quick to make. */
export interface Draft<Own extends Program = Program> {
  readonly program: Own;
  readonly wasm?: { readonly source: string; readonly layout: Omit<NonNullable<Own["wasm"]>, "module"> };
}

/** Its lists of formulas, notices and reductions are the compilation's own, and grow with it. */
export function commonProgram(
  measurements: Measurements,
  dump: (output: Dump) => DumpOutput,
): Omit<CommonProgram, "axes"> {
  const { context } = measurements;
  const { model, precision, formulas, notices } = context;
  const params = model.params.map(({ components, ...param }): Param => ({
    ...param,
    unit: siUnit(param.dimension),
    components: components.map(({ leaf, initial }) => ({
      variable: variableOf(leaf),
      initial: context.constant(initial),
    })),
  }));
  const requirements = model.requirements.map(({ holds, shown, place, ...complaint }) => ({
    holds: context.constant(holds),
    shown: context.constant(shown),
    diagnostic: { severity: "error" as const, ...complaint, ...place },
  }));
  const units = params.length === 0
    ? []
    : [...UNITS].map(([name, { value, dimension }]) => [name, [value, ...dimension]]);
  return {
    version: PROGRAM_VERSION,
    source: model.source,
    precision,
    formulas: formulas.nodes,
    params,
    units: Object.fromEntries(units),
    requirements,
    notices: notices.list,
    reductions: measurements.reductions,
    outputs: measurements.outputs(),
    dumps: model.dumps.map((output) => ({ ...dump(output), ...output.onRequest && { onRequest: true } })),
    expectations: measurements.expectations(),
    warnings: model.warnings,
    seed: context.constant(model.setup.seed),
  };
}
