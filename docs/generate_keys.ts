// Writes keys.md from the table that the checker uses: `deno task docs`.
import { describeValue } from "../dsl/schema/describe.ts";
import { type BlockKind, type Dependence, SCHEMA } from "../dsl/schema/mod.ts";
import { listing } from "../dsl/suggest.ts";

const USES: Readonly<Record<Dependence, string>> = {
  space: "x, y, z",
  spacetime: "x, y, z, t",
  source: "x, y, z, draws",
  draw: "draws",
  particle: "attributes, t",
};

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
