/**
 * The kernel compiler: from a checked model to a program.
 * @module
 */
import { CompileError, type Model, type Setup } from "../dsl/mod.ts";
import type { BackendName, Precision, Program } from "../runtime/program/program.ts";
import { compileDirac } from "./dirac/mod.ts";
import type { Draft } from "./draft.ts";
import { compilePic } from "./pic/mod.ts";
import { withinSize } from "./size.ts";
import { assemble, type ModuleCache } from "./targets/assemblyscript/assemble.ts";
import { compileVacuum } from "./vacuum/mod.ts";
import { compileWorldline } from "./worldline/mod.ts";

export { isAssembled } from "./targets/assemblyscript/assemble.ts";
export type { Draft, ModuleCache };

interface CoreCompiler {
  /** Where the script and the caller name none, and WebGPU is not among the backends. */
  readonly precision: Precision;
  compile(model: Model, precision: Precision, backends: readonly BackendName[]): Draft;
}

const COMPILERS: Readonly<Record<Setup["core"], CoreCompiler>> = {
  pic: { precision: "f32", compile: compilePic },
  vacuum: { precision: "f64", compile: compileVacuum },
  dirac: { precision: "f64", compile: compileDirac },
  worldline: { precision: "f64", compile: compileWorldline },
};

/** @throws {CompileError} If a backend lacks the precision. */
export function draftProgram(model: Model, asked?: Precision, backends: readonly BackendName[] = ["wasm"]): Draft {
  const compiler = COMPILERS[model.setup.core];
  const precision = asked ?? model.setup.precision ?? (backends.includes("webgpu") ? "f32" : compiler.precision);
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
  return withinSize(model, backends.length, () => compiler.compile(model, precision, backends));
}

/** The program of a draft, good for a plan but not for a run. */
export function toPlan({ program, wasm }: Draft): Program {
  return { ...program, wasm: wasm && { ...wasm.layout, module: new Uint8Array(0) } } as Program;
}

export async function finishProgram(
  { program, wasm }: Draft,
  cache?: ModuleCache,
  isCompact?: boolean,
): Promise<Program> {
  return {
    ...program,
    wasm: wasm && { ...wasm.layout, module: await assemble(wasm.source, cache, isCompact) },
  } as Program;
}
