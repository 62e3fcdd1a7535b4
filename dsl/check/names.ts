// The names that a script declares, and what to say of a name that is not in scope.
import type { Report } from "../diagnostics.ts";
import { WORDS } from "../schema.ts";
import { didYouMean, listing } from "../suggest.ts";
import type * as Ast from "../syntax/ast.ts";
import { CONSTANTS, UNITS } from "../units/units.ts";
import { ATTRIBUTES, GRID_VALUES, SPACETIME, TOTALS } from "../vocabulary.ts";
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

/** Explains why `name` means nothing in `scope`. `visible` holds the script's names that could be meant. */
export function unknownName(name: Ast.Name, scope: Scope, visible: Iterable<string>): Slip {
  const word = name.name;
  const misplaced = (message: string, help: string): Slip => slip(name, "out-of-scope", message, help);
  const inScope = [...scope.variables?.keys() ?? [], ...scope.builtins?.keys() ?? []];
  if (scope.words?.length) {
    const message = `Unknown choice \`${word}\`${didYouMean(word, [...scope.words, ...visible])}`;
    return slip(name, "unknown-word", message, `${scope.who} takes ${listing(scope.words)}`);
  }
  if (scope.position === "unit") {
    return slip(
      name,
      "unknown-unit",
      `Unknown unit \`${word}\`${didYouMean(word, UNITS.keys())}`,
      "Write one such as `MeV` or `V/m`",
    );
  }
  const isAttribute = Object.hasOwn(ATTRIBUTES, word);
  if (isAttribute || Object.hasOwn(GRID_VALUES, word) || Object.hasOwn(TOTALS, word)) {
    const sort = Object.hasOwn(SPACETIME, word) ? "coordinate" : isAttribute ? "particle attribute" : "grid value";
    const message = `${scope.who} cannot use the ${Object.hasOwn(TOTALS, word) ? "total" : sort} \`${word}\``;
    if (scope.position === "outside") {
      return misplaced(
        `\`${word}\` has many values`,
        `Reduce them to one, as in \`mean(${word} of ${isAttribute ? "SPECIES" : "grid"})\``,
      );
    }
    return misplaced(message, inScope.length > 0 ? `It may use ${listing(inScope, "and")}` : "It must be a constant");
  }
  if (FUNCTIONS.has(word)) return misplaced(`\`${word}\` is a function`, `Call it: \`${word}(...)\``);
  const guess = didYouMean(word, [...visible, ...inScope, ...CONSTANTS.keys(), "true", "false", "grid", ...WORDS]);
  if (UNITS.has(word) && (guess === "" || word.length > 1)) {
    return misplaced(
      `The unit \`${word}\` must follow a number`,
      `Write \`1 ${word}\`; a unit has no spaces inside, as in \`2 V/m\``,
    );
  }
  const help = word === "e"
    ? "The elementary charge is `q_e`, and Euler's number is `exp(1)`"
    : `Declare it with \`let ${word} = ...\``;
  return slip(name, "unknown-name", `Unknown name \`${word}\`${guess}`, help);
}
