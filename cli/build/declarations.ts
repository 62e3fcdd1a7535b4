// The types of a built program: its own params and outputs, then those of the runtime.
import type { Output, Param, Program } from "../../runtime/program/program.ts";
import { declaredDumps } from "../../runtime/program/storage.ts";
import RUNTIME_TYPES from "./runtime_types.txt" with { type: "text" };

/** One member of an interface. A script's text can end neither the comment nor the key. */
function member(name: string, type: string, comment: string): string {
  const doc = comment && `  /** ${comment.replace(/\s+/g, " ").replaceAll("*/", "* /")} */\n`;
  return `${doc}  readonly ${JSON.stringify(name)}${type};\n`;
}

function paramMember({ name, shape, unit, components }: Param): string {
  const one = unit ? "string | 0" : "number | string";
  const type = { truth: "boolean", number: one, list: `readonly [${components.map(() => one).join(", ")}] | string` };
  return member(name, `?: ${type[shape]}`, unit && `With a unit, such as "2 ${unit}".`);
}

function outputMember({ name, shape, axes, complex, unit, every }: Output): string {
  const value = [...axes, ...shape].reduce((inner: string) => `ReadonlyArray<${inner}>`, complex ? "Complex" : "Real");
  const parts = [
    `Output<${value}>`,
    ...axes.length > 0 ? ["WithAxes"] : [],
    ...every === undefined ? [] : [`WithSeries<${value}>`],
  ];
  return member(name, `: ${parts.join(" & ")}`, unit && `In ${unit}.`);
}

export function declarationsOf(program: Program): string {
  const readable = (kind: string): string =>
    program.dumps.filter((dump) => dump.onRequest && dump.kind === kind).map(({ name }) => JSON.stringify(name))
      .join(" | ") || "never";
  const dumps = declaredDumps(program).map(({ name, set }) =>
    member(name, set === "grid" ? ": MeshDump" : ": ParticlesDump", "")
  );
  return [
    `export interface Params {\n${program.params.filter(({ fixed }) => !fixed).map(paramMember).join("")}}`,
    `export interface Outputs {\n${program.outputs.map(outputMember).join("")}}`,
    `export interface Dumps {\n${dumps.join("")}}`,
    `export type GridValue = ${readable("mesh")};`,
    `export type Species = ${readable("particles")};`,
    RUNTIME_TYPES,
  ].join("\n\n");
}
