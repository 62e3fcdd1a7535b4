// Checks a block's settings against the table of keys.
import type { Span } from "../diagnostics.ts";
import { keyFor, synonymOf } from "../elsewhere.ts";
import type { Placed } from "../model/mod.ts";
import { SCHEMA } from "../schema/mod.ts";
import { didYouMean, listing, nearest } from "../suggest.ts";
import type * as Ast from "../syntax/ast.ts";
import type { Context } from "./context.ts";
import type { Evaluator } from "./evaluator.ts";
import { KeyReader, type Readings } from "./key_reader.ts";
import { attempt, Slip, slip } from "./value.ts";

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

export class BlockChecker {
  readonly #context: Context;
  readonly #reader: KeyReader;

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
    this.#reader = new KeyReader(evaluator, species);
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
        const reading = this.#reader.read(`\`${key.name}\``, keys[key.name], value);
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
}
