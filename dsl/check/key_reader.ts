// Reads the value of one setting, as the table of keys describes it.
import { MAX_POLARIZATION } from "../../math/constants.ts";
import type { Vector } from "../model/mod.ts";
import type { Dependence, Key } from "../schema/mod.ts";
import { listing } from "../suggest.ts";
import type * as Ast from "../syntax/ast.ts";
import type { Term } from "../term.ts";
import * as D from "../units/dimension.ts";
import { CONSTANTS } from "../units/units.ts";
import { countDimension, SPACE, SPACETIME } from "../vocabulary.ts";
import type { Context } from "./context.ts";
import type { Evaluator } from "./evaluator.ts";
import { type Scope, variablesOf } from "./scope.ts";
import { isPlainZero, itemsOf, type Operand, Slip, slip } from "./value.ts";

/** What a key of each type holds once it is checked. */
export interface Readings {
  number: Term;
  vector: Vector;
  interval: { readonly low: Term; readonly high: Term };
  counts: readonly Term[];
  complex: readonly { readonly re: Term; readonly im: Term }[];
  flag: boolean;
  text: string;
  choice: readonly string[];
}

/** What to say of `polarization = circular` or `file = beam.csv`, where declaring the word would be no cure. */
const FORMS: Partial<Record<Key["type"], string>> = {
  number: "a number",
  vector: "a vector, such as `[0, 1, 0]`",
  flag: "`true` or `false`",
  text: 'a file\'s name in quotes: `"beam.csv"`',
};

function isBareWord(expression: Ast.Expression): boolean {
  if (expression.kind === "unary") return isBareWord(expression.operand);
  return expression.kind === "name" || (expression.kind === "member" && expression.object.kind === "name");
}

/** `higuera-cary` as the one word that it is meant to be. */
function hyphenated(expression: Ast.Expression): Ast.Expression | undefined {
  if (expression.kind !== "binary" || expression.operator !== "-") return undefined;
  const { left, right, start, end } = expression;
  if (left.kind === "name" && right.kind === "name") {
    return { kind: "name", name: `${left.name}-${right.name}`, start, end };
  }
}

export class KeyReader {
  readonly #context: Context;

  /** @param species The kind of each, by name; none where it is faulty. */
  constructor(readonly evaluator: Evaluator, readonly species: ReadonlyMap<string, string | undefined>) {
    this.#context = evaluator.context;
  }

  read(who: string, key: Key, expression: Ast.Expression): Readings[keyof Readings] {
    const context = this.#context;
    const { need } = context;
    const scope = key.type === "choice"
      ? { who, words: key.words, wantsSpecies: !key.words }
      : { ...this.#scope(who, "of" in key ? key.of : undefined), words: "words" in key ? key.words : undefined };
    const takes = isBareWord(expression) ? FORMS[key.type] : undefined;
    const word = key.type === "choice" && hyphenated(expression);
    const operand = this.evaluator.operand(word || expression, { scope: takes ? { ...scope, takes } : scope });
    const { value, span } = operand;
    const items = itemsOf(value).map((value): Operand => ({ value, span }));
    switch (key.type) {
      case "number":
        if (value.kind === "word" && key.words?.includes(value.name)) return [value.name];
        return context.bounded(
          who,
          this.#number(who, key, operand),
          span,
          key.bound === "polarization" ? undefined : key.bound,
        );
      case "vector":
        return this.#vector(who, key, operand);
      case "flag":
        return context.settle(who, need.truth(who, operand), span) !== 0;
      case "text":
        if (value.kind === "text" && value.name !== "") return value.name;
        throw slip(span, "wrong-type", `${who} needs a file's name`, 'Write it in quotes: `"beam.csv"`');
      case "counts":
        return items.map((item) => context.bounded(who, need.real(who, item, D.PURE), span, "count"));
      case "complex":
        return (key.many ? items : [operand]).map((item) => {
          const { re, im = context.terms.zero } = need.scalar(who, item);
          return { re: context.bounded(who, re, span), im: context.bounded(who, im, span) };
        });
      case "interval": {
        if (value.kind !== "range") throw need.mismatch(who, "a range", operand, "Write `low..high`, as in `0..10 um`");
        need.fit(who, value.low, D.LENGTH, operand);
        context.rising(who, value, span);
        return value;
      }
      case "choice":
        return (key.many && items.length > 0 ? items : [operand]).map((item) => this.#choice(who, key, item));
    }
  }

  #scope(who: string, dependence?: Dependence): Scope {
    const draws = dependence === "draw" || dependence === "source";
    if (dependence === undefined || dependence === "draw") return { who, draws };
    const ofPlace = dependence === "spacetime" ? SPACETIME : SPACE;
    const vocabulary = dependence === "particle" ? this.#context.schema.attributes : ofPlace;
    return { who, draws, variables: variablesOf(this.#context, vocabulary) };
  }

  #number(who: string, key: Key & { type: "number" | "vector" }, operand: Operand): Term {
    const { need, terms, report, gridAxes } = this.#context;
    const term = need.real(who, operand);
    const has = (dimension: D.Dimension): boolean =>
      term.dimension !== null && D.sameDimension(term.dimension, dimension);
    if (key.kelvin && has(D.TEMPERATURE)) {
      const { value, dimension } = CONSTANTS.get("k_B")!;
      return terms.apply("mul", term, terms.constant(value, dimension));
    }
    if (key.dimension !== "count") return need.fit(who, term, key.dimension, operand);
    if (gridAxes === undefined) throw new Slip();
    const dimension = countDimension(gridAxes);
    if (!has(D.PURE) || has(dimension)) return need.fit(who, term, dimension, operand);
    report.warn(operand.span, {
      code: "number-per-extent",
      message: `On a ${gridAxes}D grid ${who} is ${D.describeDimension(dimension)}, so this is taken in ` +
        `${D.siUnit(dimension)}`,
      help: `Divide it by the bunch's ${gridAxes === 1 ? "cross-section" : "extent along z"}`,
    });
    return terms.apply("mul", term, terms.constant(1, dimension));
  }

  #vector(who: string, key: Key & { type: "number" | "vector" }, operand: Operand): Vector {
    const context = this.#context;
    const { need, terms } = context;
    const { value, span } = operand;
    const isZero = isPlainZero(value);
    const [x, y, z] = (isZero ? [value, value, value] : need.vector(who, operand)).map((part) => {
      const term = need.fit(who, need.real(who, { value: part, span }), key.dimension as D.Dimension, operand);
      return context.bounded(who, term, span);
    });
    if (key.bound === "polarization") {
      const length = context.algebra.length([x, y, z]);
      context.require(terms.apply("le", length, terms.constant(MAX_POLARIZATION)), length, span, {
        code: "out-of-range",
        message: `${who} is a mean polarization, so its length must be 1 at most, but is {}`,
        help: "Divide it by its `norm(...)`",
      });
    }
    return [x, y, z];
  }

  #choice(who: string, key: Key & { type: "choice" }, operand: Operand): string {
    const { value, span } = operand;
    const { words = [], kinds = [] } = key;
    const fitting = [...this.species].flatMap(([name, kind]) => kinds.some((wanted) => wanted === kind) ? [name] : []);
    const choices = [...words, ...fitting];
    const help = choices.length > 0
      ? `Here it can be ${listing(choices)}`
      : `Declare a species of kind ${listing(kinds)}`;
    if (value.kind === "word" && words.includes(value.name)) return value.name;
    const wanted = words.length > 0 ? "one of its words" : `a species of kind ${listing(kinds)}`;
    if (value.kind !== "species" || kinds.length === 0) {
      throw this.#context.need.mismatch(
        who,
        wanted,
        operand,
        value.kind === "text" ? `Drop the quotes. ${help}` : help,
      );
    }
    const kind = this.species.get(value.name);
    if (kind === undefined) throw new Slip();
    if (fitting.includes(value.name)) return value.name;
    throw slip(span, "wrong-species", `${who} needs ${wanted}, but \`${value.name}\` holds ${kind}s`, help);
  }
}
