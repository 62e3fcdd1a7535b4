// Writes keys.md from the table that the checker uses: `deno task docs`.
import { type BlockKind, type Bound, type Dependence, type Key, SCHEMA } from "../dsl/schema/mod.ts";
import { listing } from "../dsl/suggest.ts";
import { describeDimension, PURE, sameDimension } from "../dsl/units/dimension.ts";

const USES: Readonly<Record<Dependence, string>> = {
  space: "x, y, z",
  spacetime: "x, y, z, t",
  source: "x, y, z, draws",
  draw: "draws",
};

const BOUNDS: Readonly<Record<Bound | "polarization", string>> = {
  positive: "above 0",
  nonnegative: "0 or more",
  count: "whole, 1 or more",
  whole: "whole",
  nonzero: "not 0",
  polarization: "of length 1 at most",
};

const PLAIN_TYPES: Readonly<Record<string, string>> = {
  interval: "a range of lengths",
  counts: "a list of whole numbers",
  flag: "`true` or `false`",
};

function describeValue(key: Key): string {
  if (key.type === "choice") {
    const choices = [listing(key.words ?? []), key.kinds ? `a species of kind ${listing(key.kinds)}` : ""];
    return [...choices, key.many ? "a list of them" : ""].filter((choice) => choice).join("; or ");
  }
  if (key.type !== "number" && key.type !== "vector") return PLAIN_TYPES[key.type] ?? `a ${key.type}`;
  const { dimension, kelvin, bound } = key;
  const quantity = dimension === "count"
    ? "a number: per area in 1D, per length in 2D"
    : describeDimension(dimension) + (kelvin ? " or a temperature" : "");
  const isPure = dimension !== "count" && sameDimension(dimension, PURE);
  const value = key.type === "number" ? quantity : isPure ? "a vector" : `${quantity} vector`;
  return bound ? `${value}, ${BOUNDS[bound]}` : value;
}

function section(family: string, names: readonly string[], { about, keys }: BlockKind): string[] {
  const isNamed = family === "field" || family === "species";
  const heads = names.map((name) => `${family}${isNamed ? " NAME:" : ""} ${name}`.trim());
  const rows = Object.entries(keys).map(([name, key]) => {
    const uses = "of" in key && key.of ? USES[key.of] : "";
    return `| \`${name}\`${key.required ? " (required)" : ""} | ${describeValue(key)} | ${uses} | ${key.about} |`;
  });
  return [
    `### ${listing(heads, "and")}`,
    "",
    `${about}.`,
    "",
    "| Key | Value | May use | Meaning |",
    "|---|---|---|---|",
  ]
    .concat(rows, "");
}

export function keyReference(): string {
  const sections = Object.entries(SCHEMA).flatMap(([core, { blocks }]) => [
    `## In a \`${core}\` script`,
    "",
    ...Object.entries(blocks).flatMap(([family, kinds]) =>
      [...Map.groupBy(Object.keys(kinds), (name) => kinds[name])].flatMap(([kind, names]) =>
        section(family, names, kind)
      )
    ),
  ]);
  return [
    "<!-- deno-fmt-ignore-file -->",
    "<!-- Written by `deno task docs` from dsl/schema/. Edit those files. -->",
    "",
    "# Blocks and keys",
    "",
    "Every value may be a formula of constants, params and lets. The column _May use_ lists what else is in scope;",
    "_draws_ are `normal` and `uniform`. [The language](language.md) explains how the blocks fit together.",
    "",
    ...sections,
  ].join("\n");
}

if (import.meta.main) Deno.writeTextFileSync(new URL("keys.md", import.meta.url), keyReference());
