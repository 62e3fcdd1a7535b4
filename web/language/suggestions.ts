// What may be written at a place of a script, from the tables that the checker uses.
import { FUNCTIONS } from "../../dsl/check/functions.ts";
import { callNames } from "../../dsl/check/script.ts";
import { Report } from "../../dsl/diagnostics.ts";
import type { Setup } from "../../dsl/mod.ts";
import { describeValue } from "../../dsl/schema/describe.ts";
import { type BlockKind, type CoreSchema, type Key, SCHEMA } from "../../dsl/schema/mod.ts";
import type { BlockFamily, Declaration } from "../../dsl/syntax/ast.ts";
import { parse } from "../../dsl/syntax/parser.ts";
import * as T from "../../dsl/syntax/tokens.ts";
import { describeDimension, sameDimension, siUnit } from "../../dsl/units/dimension.ts";
import { CONSTANTS, type Quantity, UNITS } from "../../dsl/units/units.ts";
import { SPACE, SPACETIME, type Vocabulary } from "../../dsl/vocabulary.ts";
import { typesetUnit } from "../../io/report/model.ts";
import { formatNumber } from "../../runtime/format.ts";
import { surroundingsOf } from "./surroundings.ts";

export interface Suggestion {
  readonly label: string;
  /** What sort of thing it is, in a few words. */
  readonly detail?: string;
  /** A sentence, with code in backticks. */
  readonly about?: string;
  /** What follows it when it is chosen. */
  readonly tail?: string;
  /** Higher ones come first. */
  readonly boost?: number;
}

type Core = Setup["core"];

const CLAUSES = ["of", "where", "by", "for", "in", "every", "within", "and", "or"];
/** Such as dam and Ym, which nobody writes. */
const RARE_PREFIX = /^(?:da|[dhyYZµ])(?=\p{L})/u;

function words(labels: readonly string[], tail?: string): Suggestion[] {
  return labels.map((label) => ({ label, tail }));
}

function kinds(table: Readonly<Record<string, BlockKind>>): Suggestion[] {
  return Object.entries(table).map(([label, { about }]) => ({ label, about }));
}

function quantity([label, { value, dimension }]: readonly [string, Quantity]): Suggestion {
  return { label, detail: `${formatNumber(value, 6)} ${typesetUnit(siUnit(dimension))}`.trim() };
}

function units(key: Key | undefined): Suggestion[] {
  const wanted = key && "dimension" in key && key.dimension !== "count" ? key.dimension : undefined;
  return [...UNITS].filter(([name]) => !UNITS.has(name.replace(RARE_PREFIX, "")) || !RARE_PREFIX.test(name))
    .map((entry) => ({ ...quantity(entry), boost: wanted && sameDimension(wanted, entry[1].dimension) ? 50 : 0 }));
}

function variables(vocabulary: Vocabulary): Suggestion[] {
  return Object.entries(vocabulary).map(([label, { dimension, vector }]) => (
    { label, detail: describeDimension(dimension) + (vector ? " vector" : ""), boost: 1 }
  ));
}

function ownNames(declarations: readonly Declaration[], sorts: readonly string[]): Suggestion[] {
  return declarations.flatMap((own) => {
    const sort = own.kind === "block" ? own.family : own.kind;
    return own.kind !== "expect" && own.name && sorts.includes(sort)
      ? [{ label: own.name.name, detail: sort, boost: 2 }]
      : [];
  });
}

function inAnyFormula(declarations: readonly Declaration[]): Suggestion[] {
  return [
    ...ownNames(declarations, ["param", "let"]),
    ...[...FUNCTIONS].map(([label, { parameters }]) => ({ label, detail: `(${parameters.join(", ")})` })),
    ...[...CONSTANTS].map(quantity),
  ];
}

function valuesOf(key: Key, schema: CoreSchema, declarations: readonly Declaration[]): Suggestion[] {
  if (key.type === "flag") return words(["true", "false"]);
  if (key.type === "choice") {
    const fitting = declarations.filter((own) =>
      own.kind === "block" && key.kinds?.some((kind) => kind === own.variant?.name)
    );
    return [...words(key.words ?? []), ...ownNames(fitting, ["species"])];
  }
  const of = "of" in key ? key.of : undefined;
  const scope = of && { space: SPACE, source: SPACE, spacetime: SPACETIME, draw: {}, particle: schema.attributes }[of];
  const draws = words(of === "source" || of === "draw" ? ["normal", "uniform"] : []);
  return [...variables(scope ?? {}), ...draws, ...inAnyFormula(declarations)];
}

function inOutputs(core: Core, declarations: readonly Declaration[]): Suggestion[] {
  const { attributes, gridValues, totals } = SCHEMA[core];
  return [
    ...ownNames(declarations, ["output", "species"]),
    ...variables({ ...attributes, ...gridValues, ...totals }),
    ...words([...callNames(core), "grid", ...CLAUSES]),
    ...inAnyFormula(declarations),
  ];
}

function keysOf({ keys }: BlockKind, taken: readonly string[]): Suggestion[] {
  return Object.entries(keys).filter(([name]) => !taken.includes(name)).map(([label, key]) => (
    {
      label,
      detail: describeValue(key).replaceAll("`", ""),
      about: key.about,
      tail: " = ",
      boost: key.required ? 1 : 0,
    }
  ));
}

/** @param at Where the word that is being typed starts. */
export function suggestionsAt(text: string, at: number): Suggestion[] {
  const before = text.slice(0, at);
  if (/[#"]/.test(before.slice(before.lastIndexOf("\n") + 1).replace(/"[^"]*"/g, ""))) return [];
  const { declarations } = parse(new Report(text));
  const named = /^\s*simulation\s+(\w+)/m.exec(text)?.[1] ?? "";
  const core = Object.hasOwn(SCHEMA, named) ? named as Core : "pic";
  const schema = SCHEMA[core];
  const { block, statement } = surroundingsOf(before);
  const [first, last] = [statement[0]?.image, statement.at(-1)?.tokenType];
  const kindsOf = (family: string): Readonly<Record<string, BlockKind>> =>
    Object.hasOwn(schema.blocks, family) ? schema.blocks[family as BlockFamily] : {};
  const kind = block && Object.entries(kindsOf(block.family)).find(([name]) => name === block.kind)?.[1];
  const key = Object.entries(kind?.keys ?? {}).find(([name]) => name === first)?.[1];

  if (statement.length === 0) return block ? kind ? keysOf(kind, block.keys) : [] : words(T.STARTERS, " ");
  if (last === T.Dot) return words(["x", "y", "z"]);
  if (last === T.Numeral || last === T.In) return [...units(key), ...words(block ? [] : CLAUSES)];
  if (last === T.Of) return [...ownNames(declarations, ["species"]), ...words(["grid"])];
  if (block) return key ? valuesOf(key, schema, declarations) : [];
  if (first === "simulation" && statement.length === 1) {
    return Object.values(SCHEMA).flatMap(({ blocks }) => kinds(blocks.simulation));
  }
  if (first === "process" ? statement.length === 1 : last === T.Colon) return kinds(kindsOf(first));
  if (first !== "expect" && !statement.some(({ tokenType }) => tokenType === T.Equals)) return [];
  const all = first === "param" ? inAnyFormula(declarations) : inOutputs(core, declarations);
  return all.filter(({ label }, k) => all.findIndex((other) => other.label === label) === k);
}
