import assert from "node:assert/strict";
import { analyse, CompileError } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { outputValue } from "../../runtime/outputs/results.ts";
import { bindParams } from "../../runtime/params.ts";

export const SIMULATION = "simulation pic { duration = 10 fs }\n";
export const BEAM = "species beam: electron { particles = 10; momentum = [1 GeV/c, 0, 0] }\n";

/** The outputs of a script that reduces nothing, worked out by the host with no kernel compiled. */
export function outputsOf(source, overrides = {}) {
  const { program } = draftProgram(analyse(source, overrides));
  const formulas = bindParams(program);
  return Object.fromEntries(program.outputs.map((output) => {
    const numbers = Float64Array.from(output.components, (formula) => formulas.get(formula));
    return [output.name, { value: outputValue(output, numbers, formulas), unit: output.unit }];
  }));
}

/** The value and SI unit of a formula, after the declarations in `prelude`. */
export function evaluate(formula, prelude = "") {
  return outputsOf(`${SIMULATION}${prelude}\noutput it = ${formula}`).it;
}

function numbersOf(value) {
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(numbersOf) : [value];
}

/** The default tolerance is a few dozen roundings of f64. */
export function assertValue(formula, expected, { unit = "", prelude, tolerance = 1e-14 } = {}) {
  const result = evaluate(formula, prelude);
  const [got, wanted] = [result.value, expected].map(numbersOf);
  const size = Math.hypot(...wanted);
  const fits = got.length === wanted.length &&
    got.every((number, k) => number !== null && Math.abs(number - wanted[k]) <= tolerance * size);
  assert.ok(fits, `${formula} gives ${JSON.stringify(result.value)}, not ${JSON.stringify(expected)}`);
  assert.equal(result.unit, unit, `the unit of ${formula}`);
}

export function diagnosticsOf(source, overrides) {
  try {
    return analyse(source, overrides).warnings;
  } catch (error) {
    if (error instanceof CompileError) return error.diagnostics;
    throw error;
  }
}

export function codesOf(source, overrides) {
  return diagnosticsOf(source, overrides).map(({ code }) => code);
}
