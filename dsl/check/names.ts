// The names that a script declares, and what to say of a name that is not in scope.
import type { Report } from "../diagnostics.ts";
import { adviceOn, synonymOf } from "../elsewhere.ts";
import { type CoreSchema, SCHEMA, WORDS } from "../schema/mod.ts";
import { didYouMean, listing, nearest } from "../suggest.ts";
import type * as Ast from "../syntax/ast.ts";
import { nearestUnit } from "../units/spelling.ts";
import { CONSTANTS, UNITS } from "../units/units.ts";
import { SPACETIME } from "../vocabulary.ts";
import { FUNCTIONS } from "./functions.ts";
import type { Scope } from "./scope.ts";
import { type Slip, slip } from "./value.ts";

export type Named = Ast.Definition | Ast.Output | Ast.Block;

/** Every declaration that has a name. Of two with one name, the first stands. */
export function collectNames(script: Ast.Script, report: Report): ReadonlyMap<string, Named> {
  const names = new Map<string, Named>();
  for (const declaration of script.declarations) {
    if (declaration.kind === "expect" || declaration.name === undefined) continue;
    const { name } = declaration.name;
    const earlier = names.get(name);
    if (earlier === undefined) names.set(name, declaration);
    else {
      report.error(declaration.name, {
        code: "duplicate-name",
        message: `\`${name}\` is already declared on line ${report.place(earlier.name!).line}`,
        help: "Rename or remove one of the two",
      });
    }
  }
  return names;
}

/** Explains why `name` means nothing in `scope`. `locals` are the arguments of the `let` that holds it. */
export function unknownName(
  schema: CoreSchema,
  name: Ast.Name,
  scope: Scope,
  names: ReadonlyMap<string, Named>,
  locals: string[],
): Slip {
  const word = name.name;
  const visible = [...names.keys(), ...locals, ...scope.sweep ? [scope.sweep.name] : []];
  const misplaced = (message: string, help: string): Slip => slip(name, "out-of-scope", message, help);
  const inScope = [...scope.variables?.keys() ?? [], ...scope.builtins?.keys() ?? []];
  if (scope.words?.length) {
    const message = `Unknown choice \`${word}\`${
      didYouMean(word, [...scope.words, ...visible], synonymOf(word, scope.words))
    }`;
    return slip(name, "unknown-word", message, `${scope.who} takes ${listing(scope.words)}`);
  }
  if (scope.wantsSpecies) {
    const species = [...names].flatMap(([name, own]) => own.kind === "block" && own.family === "species" ? [name] : []);
    const help = Object.keys(schema.attributes).length === 0
      ? `This kind of simulation has no particles. ${insteadOfParticles(schema)}`
      : species.length > 0
      ? `The script has ${listing(species, "and")}`
      : "Declare one with `species`";
    return slip(name, "unknown-name", `Unknown species \`${word}\`${didYouMean(word, [...species, "grid"])}`, help);
  }
  const unit = nearestUnit(word);
  if (scope.position === "unit" || (unit?.includes("^") && !nearest(word, visible))) {
    const guess = unit ?? nearest(word, visible);
    const message = `Unknown unit \`${word}\`${guess ? `; did you mean \`${guess}\`?` : ""}`;
    return slip(name, "unknown-unit", message, guess ? `Write \`${guess}\`` : "Write one such as `MeV` or `V/m`");
  }
  if (word === "t" && schema.timeless) {
    const message = `${scope.who} cannot depend on time in this kind of simulation: ${schema.timeless}`;
    return misplaced(message, "Remove `t`, or use a `dirac` simulation");
  }
  const isAttribute = Object.hasOwn(schema.attributes, word);
  if (
    isAttribute || Object.hasOwn(SPACETIME, word) || Object.hasOwn(schema.gridValues, word) ||
    Object.hasOwn(schema.totals, word)
  ) {
    const sort = Object.hasOwn(SPACETIME, word) ? "coordinate" : isAttribute ? "particle attribute" : "grid value";
    const message = `${scope.who} cannot use the ${Object.hasOwn(schema.totals, word) ? "total" : sort} \`${word}\``;
    if (scope.position === "outside" && schema.timeless) {
      return misplaced(
        `\`${word}\` has no value here`,
        `Give a number, or add \`for ${word} in points(low..high, n)\``,
      );
    }
    if (scope.position === "outside") {
      return misplaced(
        `\`${word}\` has many values`,
        `Reduce them to one, as in \`mean(${word} of ${isAttribute ? "SPECIES" : "grid"})\``,
      );
    }
    const allowed = inScope.length > 0 ? `It may use ${listing(inScope, "and")}` : "It must be a constant";
    return misplaced(message, scope.takes && inScope.length === 0 ? `${allowed}, and takes ${scope.takes}` : allowed);
  }
  if (FUNCTIONS.has(word)) return misplaced(`\`${word}\` is a function`, `Call it: \`${word}(...)\``);
  const cores = Object.entries(SCHEMA).flatMap(([core, { gridValues, totals }]) =>
    Object.hasOwn(scope.position === "grid" ? gridValues : scope.position ? totals : {}, word) ? [core] : []
  );
  if (cores.length > 0) {
    const message = `This kind of simulation has no \`${word}\`, which belongs to ${listing(cores, "and")}`;
    return misplaced(message, `Here a formula may use ${listing(inScope, "and") || "the script's own names"}`);
  }
  const [, stem, axis] = /^(p|[EBJ])_?([xyz])$/.exec(word) ?? [];
  const vector = stem === "p" ? "momentum" : stem;
  if (inScope.includes(vector)) {
    return unknown("name", name, `${vector}.${axis}`, `declare it with \`let ${word} = ...\``);
  }
  const guess = nearest(word, [...visible, ...inScope, ...CONSTANTS.keys(), "true", "false", "grid"]) ??
    (word.length > 3 ? nearest(word, WORDS) : undefined);
  if (scope.takes && guess === undefined && !adviceOn("name", word)) {
    return slip(
      name,
      "unknown-name",
      `Unknown name \`${word}\``,
      `${scope.who} takes ${scope.takes}; to use a name, declare it with \`let ${word} = ...\``,
    );
  }
  if (UNITS.has(word) && (guess === undefined || word.length > 1)) {
    return misplaced(
      `The unit \`${word}\` must follow a number`,
      `Write \`1 ${word}\`; a unit has no spaces inside, as in \`2 V/m\``,
    );
  }
  if (guess === undefined && unit && word.length > 4 && !adviceOn("name", word)) {
    return slip(
      name,
      "unknown-name",
      `Unknown name \`${word}\``,
      `A unit follows its number, with no \`*\`: \`10 ${unit}\``,
    );
  }
  const others = inScope.length > 0 ? `. Here a formula may use ${listing(inScope, "and")}` : "";
  return unknown("name", name, guess, `declare it with \`let ${word} = ...\`${guess ? "" : others}`);
}

export function unknownFunction(name: Ast.Name, candidates: Iterable<string>): Slip {
  const own = `declare it with \`let ${name.name}(a) = ...\``;
  return unknown("function", name, nearest(name.name, candidates), own);
}

/** What to ask for in a kind of simulation that has no particles. */
export function insteadOfParticles({ gridValues, totals }: CoreSchema): string {
  if (Object.keys(gridValues).length === 0) return "Use `lagrangian`, `velocity_shift` or `polarization_tensor`";
  const example = gridValues.density ? "integral(x * density of grid)" : "max(norm(E) of grid)";
  return `Reduce over \`grid\`, as in \`${example}\`, or use ${listing(Object.keys(totals))}`;
}

function unknown(sort: "name" | "function", name: Ast.Name, guess: string | undefined, declare: string): Slip {
  const known = adviceOn(sort, name.name);
  const message = `Unknown ${sort} \`${name.name}\`${guess && !known ? `; did you mean \`${guess}\`?` : ""}`;
  return slip(
    name,
    "unknown-name",
    message,
    known ?? (guess ? `Write \`${guess}\`, or ${declare}` : `First ${declare}`),
  );
}
