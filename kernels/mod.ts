/**
 * The kernel compiler: from a checked model to a program.
 * @module
 */
import { CompileError, type Model, siUnit, type Term, UNITS } from "../dsl/mod.ts";
import {
  type BackendName,
  type Param,
  type Precision,
  type Program,
  PROGRAM_VERSION,
} from "../runtime/program/program.ts";
import { real } from "./ir/expr.ts";
import { FormulaTable, UniformTable } from "./ir/formulas.ts";
import { changeOf, compilePic, Measurements, PicContext, picWarnings, Recordings } from "./pic/mod.ts";
import { variableOf } from "./script/translate.ts";
import { assemble, type ModuleCache } from "./targets/assemblyscript/assemble.ts";
import { emitPicModule } from "./targets/assemblyscript/pic/module.ts";
import { emitPicShader } from "./targets/wgsl/pic/module.ts";

export type { ModuleCache };

/** A program whose AssemblyScript is still to be compiled. Enough to plan a run, and quick to make. */
export interface Draft {
  readonly program: Program;
  readonly wasm?: ReturnType<typeof emitPicModule>;
}

/** @throws {CompileError} If a backend lacks the precision. */
export function draftProgram(
  model: Model,
  precision: Precision = model.pic.precision,
  backends: readonly BackendName[] = ["wasm"],
): Draft {
  if (precision === "f64" && backends.includes("webgpu")) {
    throw new CompileError([{
      severity: "error",
      code: "no-f64-on-gpu",
      message: "WebGPU has no f64",
      help: "Set the precision to f32, or run in f64 with the backend `wasm`",
      line: 0,
      column: 0,
      length: 0,
    }]);
  }
  const formulas = new FormulaTable();
  const context = new PicContext(model, formulas);
  const measurements = new Measurements(context);
  const constant = (term: Term): number => formulas.add(context.constants.host(term));

  const outputs = model.outputs.map((output) => {
    const { name, place, shape, complex, unit, unitSize, every } = output;
    return {
      name,
      place,
      shape,
      complex,
      unit,
      unitSize: constant(unitSize),
      every: every && constant(every),
      ...measurements.compile(output),
    };
  });
  const recordings = new Recordings(measurements);
  const dumps = model.dumps.map((output) => recordings.compile(output));
  const expectations = model.expectations.map((expectation) => {
    const { text, place, relation, dimension } = expectation;
    const { unit = siUnit(dimension), unitSize = formulas.add(real(1)) } = outputs.find(({ name }) =>
      name === expectation.output
    ) ?? {};
    return { text, place, relation, unit, unitSize, ...measurements.compile(expectation) };
  });
  const params = model.params.map(({ components, ...param }): Param => ({
    ...param,
    unit: siUnit(param.dimension),
    components: components.map(({ leaf, initial }) => ({ variable: variableOf(leaf), initial: constant(initial) })),
  }));
  const requirements = model.requirements.map(({ holds, shown, place, ...complaint }) => ({
    holds: constant(holds),
    shown: constant(shown),
    diagnostic: { severity: "error" as const, ...complaint, ...place },
  }));
  const { kernels, plan } = compilePic(context, measurements, recordings.kernels, precision);
  const notices = context.notices.list;
  const uniforms = (): UniformTable => new UniformTable(formulas, changeOf);
  const wasm = backends.includes("wasm") ? emitPicModule(kernels, notices, uniforms()) : undefined;
  const webgpu = backends.includes("webgpu") ? emitPicShader(kernels, notices.length, uniforms()) : undefined;
  const units = params.length === 0
    ? []
    : [...UNITS].map(([name, { value, dimension }]) => [name, [value, ...dimension]]);
  return {
    wasm,
    program: {
      version: PROGRAM_VERSION,
      source: model.source,
      precision,
      formulas: formulas.nodes,
      params,
      units: Object.fromEntries(units),
      requirements,
      notices,
      reductions: measurements.reductions,
      outputs,
      dumps,
      expectations,
      warnings: [...model.warnings, ...picWarnings(context)],
      pic: plan,
      webgpu,
    },
  };
}

export async function finishProgram({ program, wasm }: Draft, cache?: ModuleCache): Promise<Program> {
  return { ...program, wasm: wasm && { ...wasm.layout, module: await assemble(wasm.source, cache) } };
}
