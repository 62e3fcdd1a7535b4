// Checks a block's settings against the table of keys.
import type { Span } from "../diagnostics.ts";
import { keyFor, synonymOf } from "../elsewhere.ts";
import type { Placed, Vector } from "../model/mod.ts";
import { type Dependence, type Key, SCHEMA } from "../schema/mod.ts";
import { didYouMean, listing, nearest } from "../suggest.ts";
import type * as Ast from "../syntax/ast.ts";
import type { Term } from "../term.ts";
import * as D from "../units/dimension.ts";
import { CONSTANTS } from "../units/units.ts";
import { countDimension, SPACE, SPACETIME } from "../vocabulary.ts";
import type { Context } from "./context.ts";
import type { Evaluator } from "./evaluator.ts";
import { type Scope, variablesOf } from "./scope.ts";
import { attempt, dimensionOf, type Operand, Slip, slip } from "./value.ts";

/** What a key of each type holds once it is checked. */
interface Readings {
  number: Term;
  vector: Vector;
  interval: { readonly low: Term; readonly high: Term };
  counts: readonly Term[];
  complex: readonly { readonly re: Term; readonly im: Term }[];
  flag: boolean;
  text: string;
  choice: readonly string[];
}

export type Setting<Type extends keyof Readings> = Placed<Readings[Type]> & { readonly span: Span };

/** A block whose kind is known, with those of its settings that are sound. */
export class CheckedBlock {
  readonly sound = new Map<string, Setting<keyof Readings>>();
  /** Every key that is written, or that an unknown one is taken to mean. */
  readonly written = new Map<string, Span>();

  constructor(readonly syntax: Ast.Block, readonly kind: string) {}

  /** The word to underline for a fault of the whole block. */
  get head(): Span {
    return this.syntax.name ?? this.syntax.variant ?? this.syntax.keyword;
  }

  get<Type extends keyof Readings>(key: string, _type: Type): Setting<Type> | undefined {
    return this.sound.get(key) as Setting<Type> | undefined;
  }

  word<Word extends string>(key: string): Word | undefined {
    return this.get(key, "choice")?.value[0] as Word | undefined;
  }

  /** Whether `key` is certainly not there: text that could not be read might hold it. */
  lacks(key: string): boolean {
    return !this.written.has(key) && !this.syntax.damaged;
  }
}

/** The kinds of simulation that have a block, or a key of it. */
function coresWith(family: Ast.BlockFamily, kind: string, key?: string): string[] {
  return Object.entries(SCHEMA).flatMap(([core, { blocks }]) => {
    const own = family === "simulation" ? core : kind;
    return Object.hasOwn(blocks[family], own) && (!key || Object.hasOwn(blocks[family][own].keys, key)) ? [core] : [];
  });
}

function foreign(
  { core }: Context,
  span: Span,
  what: string,
  cores: readonly string[],
  own: readonly string[] = [],
): Slip {
  const message = `A \`${core}\` simulation cannot honour ${what}, which belongs to ${listing(cores, "and")}`;
  const instead = own.length > 0 ? `. Here it can be ${listing(own)}` : "";
  return slip(span, "wrong-simulation", message, `Remove it, or change the kind of simulation${instead}`);
}

/** The block's kind, if the script's kind of simulation has it. */
export function kindOf(context: Context, block: Ast.Block): string | undefined {
  const { family, variant = family === "grid" ? { ...block.keyword, name: "" } : undefined } = block;
  if (variant === undefined) return undefined;
  const kinds = family === "simulation" ? SCHEMA : context.schema.blocks[family];
  const help = Object.keys(kinds).length > 0 ? `It can be ${listing(Object.keys(kinds))}` : "Remove it";
  return attempt(context.report, () => {
    if (Object.hasOwn(kinds, variant.name)) return variant.name;
    const cores = family === "simulation" ? [] : coresWith(family, variant.name);
    if (cores.length > 0) {
      throw foreign(
        context,
        variant,
        variant.name ? `the ${family} \`${variant.name}\`` : "a grid",
        cores,
        Object.keys(kinds),
      );
    }
    if (family === "species" && variant.name === "proton") {
      throw slip(variant, "unknown-kind", "Unknown kind of species `proton`", "Write `ion { Z = 1; mass = m_p }`");
    }
    const guess = didYouMean(variant.name, Object.keys(kinds), synonymOf(variant.name, Object.keys(kinds)));
    throw slip(variant, "unknown-kind", `Unknown kind of ${family} \`${variant.name}\`${guess}`, help);
  });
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

export class BlockChecker {
  readonly #context: Context;

  /**
   * @param kinds The kind of each block; none where it is faulty.
   * @param species The same for each species, by name.
   */
  constructor(
    readonly evaluator: Evaluator,
    readonly kinds: ReadonlyMap<Ast.Block, string | undefined>,
    readonly species: ReadonlyMap<string, string | undefined>,
  ) {
    this.#context = evaluator.context;
  }

  /** Checks the settings of every block of a family. */
  family(wanted: Ast.BlockFamily): CheckedBlock[] {
    return [...this.kinds].flatMap(([block, kind]) =>
      block.family === wanted && kind !== undefined ? [this.#check(block, kind)] : []
    );
  }

  /** What `read` makes of each block, unless it slips. */
  readAll<Result>(blocks: readonly CheckedBlock[], read: (block: CheckedBlock) => Result): Result[] {
    return blocks.flatMap((block) => attempt(this.#context.report, () => [read(block)]) ?? []);
  }

  #check(syntax: Ast.Block, kind: string): CheckedBlock {
    const { report } = this.#context;
    const block = new CheckedBlock(syntax, kind);
    const { keys, refusedKeys = {} } = this.#context.schema.blocks[syntax.family][kind];
    const title = `\`${kind || syntax.family}\``;
    const guessed: [string, Span][] = [];
    for (const { key, value } of syntax.settings) {
      attempt(report, () => {
        const earlier = block.written.get(key.name);
        if (earlier) {
          throw slip(
            key,
            "duplicate-key",
            `\`${key.name}\` is already set on line ${report.place(earlier).line}`,
            "Remove one of the two",
          );
        }
        block.written.set(key.name, key);
        if (Object.hasOwn(refusedKeys, key.name)) {
          const { reason, help } = refusedKeys[key.name];
          // It stands in for the key that the block then lacks.
          syntax.damaged = true;
          const message = `A \`${this.#context.core}\` simulation cannot honour \`${key.name}\`: ${reason}`;
          throw slip(key, "wrong-simulation", message, help);
        }
        if (!Object.hasOwn(keys, key.name)) {
          const cores = coresWith(syntax.family, kind, key.name);
          if (cores.length > 0) throw foreign(this.#context, key, `the key \`${key.name}\``, cores);
          const candidates = Object.keys(keys);
          const meant = keyFor(key.name, candidates);
          // `x_min` and `x_max` are one slip.
          const isRepeated = guessed.some(([name]) => name === meant?.key);
          guessed.push([meant?.key ?? nearest(key.name, candidates) ?? "", key]);
          // A syntax error on this line has had its say.
          if (isRepeated || (value.kind === "broken" && value.start < 0)) throw new Slip();
          const message = `Unknown key \`${key.name}\`${didYouMean(key.name, candidates, meant?.key)}`;
          // What stands for a key in another code need not belong with this block's other keys.
          if (meant) syntax.damaged = true;
          throw slip(key, "unknown-key", message, meant?.help ?? `${title} takes ${listing(candidates, "and")}`);
        }
        const reading = this.#read(`\`${key.name}\``, keys[key.name], value);
        block.sound.set(key.name, { value: reading, span: value, place: report.place(value) });
      });
    }
    for (const [name, span] of guessed) {
      // With no guess, the unknown key may be any that seems to be missing.
      if (name === "") syntax.damaged = true;
      else if (!block.written.has(name) && !syntax.damaged) block.written.set(name, span);
    }
    const missing = Object.keys(keys).filter((name) => keys[name].required && block.lacks(name));
    if (missing.length > 0) {
      report.error(block.head, {
        code: "missing-key",
        message: `${title} needs ${listing(missing, "and")}`,
        help: `Add \`${missing[0]} = ...\`: ${keys[missing[0]].about.toLowerCase()}`,
      });
    }
    return block;
  }

  #scope(who: string, dependence?: Dependence): Scope {
    const draws = dependence === "draw" || dependence === "source";
    if (dependence === undefined || dependence === "draw") return { who, draws };
    const ofPlace = dependence === "spacetime" ? SPACETIME : SPACE;
    const vocabulary = dependence === "particle" ? this.#context.schema.attributes : ofPlace;
    return { who, draws, variables: variablesOf(this.#context, vocabulary) };
  }

  #read(who: string, key: Key, expression: Ast.Expression): Readings[keyof Readings] {
    const context = this.#context;
    const { need } = context;
    const scope = key.type === "choice"
      ? { who, words: key.words, wantsSpecies: !key.words }
      : { ...this.#scope(who, "of" in key ? key.of : undefined), words: "words" in key ? key.words : undefined };
    const takes = isBareWord(expression) ? FORMS[key.type] : undefined;
    const word = key.type === "choice" && hyphenated(expression);
    const operand = this.evaluator.operand(word || expression, { scope: takes ? { ...scope, takes } : scope });
    const { value, span } = operand;
    const items = (value.kind === "list" ? value.items : [value]).map((value): Operand => ({ value, span }));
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
    const isZero = value.kind === "scalar" && dimensionOf(value) === null;
    const [x, y, z] = (isZero ? [value, value, value] : need.vector(who, operand)).map((part) => {
      const term = need.fit(who, need.real(who, { value: part, span }), key.dimension as D.Dimension, operand);
      return context.bounded(who, term, span);
    });
    if (key.bound === "polarization") {
      const length = terms.apply(
        "sqrt",
        [x, y, z].reduce((sum, part) => terms.apply("add", sum, terms.apply("mul", part, part)), terms.zero),
      );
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

/** Leaves room for a unit vector that is typed with five digits. */
export const MAX_POLARIZATION = 1.0001;
