// What is checked of a stored program: the parts that every core has. Its plan and its kernels are code, and trusted as such.
import { OPERATIONS } from "../program/operations.ts";
import type { Program } from "../program/program.ts";
import { DIAGNOSTIC, isCount, isReal, isText, misfit, type Shape } from "./shape.ts";

const CORES = ["pic", "vacuum", "dirac", "worldline"];

/** A formula rests only on earlier ones, so working it out comes to an end. */
function isFormulaList(nodes: unknown): boolean {
  return Array.isArray(nodes) && nodes.every((node, index) =>
    typeof node === "number" || isText(node) ||
    (Array.isArray(node) && isText(node[0]) && Object.hasOwn(OPERATIONS, node[0]) && node.length > 1 &&
      node.every((argument, k) => k === 0 || (isCount(argument) && argument < index)))
  );
}

/** The path of the first part that is not as a program has it. */
export function programMisfit(program: Program): string | undefined {
  const formula: Shape = (index) => isCount(index) && (index as number) < program.formulas.length;
  const place: Shape = { line: isCount, column: isCount, length: isCount };
  const named = { name: isText, unit: isText };
  const axes: Shape = [{ ...named, low: formula, high: formula, count: formula }];
  const measurement = { components: [formula], axes, reductions: [isCount], place, unitSize: formula } as const;
  const found = misfit(program, {
    core: (core) => CORES.includes(core as string) && !misfit(program, { [core as string]: {} }),
    source: isText,
    precision: (value) => value === "f32" || value === "f64",
    formulas: isFormulaList,
    params: [{ ...named, dimension: [isReal], components: [{ variable: isText, initial: formula }] }],
    units: { "*": [isReal] },
    requirements: [{ holds: formula, shown: formula, diagnostic: DIAGNOSTIC }],
    notices: [{ diagnostic: DIAGNOSTIC, figures: [{ scale: formula, unit: isText }] }],
    reductions: [{ bins: axes, results: [{ variable: isText, scale: formula }], needs: [isCount] }],
    outputs: [{ ...named, ...measurement, shape: [isCount], "every?": formula }],
    dumps: [{ ...named, place, unitSize: formula, "every?": formula }],
    expectations: [{ text: isText, ...measurement }],
    warnings: [DIAGNOSTIC],
    seed: formula,
    axes: [{ low: formula, spacing: formula, cells: formula }],
    "gpuVariant?": {},
  });
  return found ?? (program.gpuVariant && programMisfit(program.gpuVariant));
}
