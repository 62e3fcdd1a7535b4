import type { Span } from "../diagnostics.ts";
import type { Reduction } from "../model/mod.ts";
import type { Term } from "../term.ts";
import * as D from "../units/dimension.ts";
import { countDimension, RESTRICTED_ATTRIBUTES, type Vocabulary } from "../vocabulary.ts";
import type { Context } from "./context.ts";
import { list, real, slip, type Value } from "./value.ts";

/** What a formula may use where it stands, besides constants and the script's params and lets. */
export interface Scope {
  /** How a message names the place: "`duration`". */
  readonly who: string;
  /** Coordinates, attributes or grid values. A name of the script's own that meets one is an error. */
  readonly variables?: Variables;
  /** Values that a name of the script's own simply hides. */
  readonly builtins?: Variables;
  /** The variable of an output's `for`. */
  readonly sweep?: { readonly name: string; readonly value: Value | undefined };
  /** Words that the key takes. They come before any other name. */
  readonly words?: readonly string[];
  /** Only a species makes sense here. */
  readonly wantsSpecies?: boolean;
  /** What the key takes, if it is given a bare word: "a vector, such as `[0, 1, 0]`". */
  readonly takes?: string;
  readonly draws?: boolean;
  /** Outputs are seen only `outside` reductions. `unit` is the `in` of an output. */
  readonly position?: "outside" | "particles" | "grid" | "unit";
  /** Checks a `let` that nothing uses, with every name allowed that might be in scope somewhere. */
  readonly lenient?: boolean;
}

/** A name without a value is one whose dimension a faulty grid block leaves open. */
export type Variables = ReadonlyMap<string, Value | undefined>;

export function variablesOf(
  context: Context,
  vocabulary: Vocabulary,
  op: "variable" | "total" = "variable",
): Variables {
  const { terms, gridAxes } = context;
  return new Map(
    Object.entries(vocabulary).map(([name, { dimension, vector, extensive, complex, perExtent = 0 }]) => {
      if ((extensive || perExtent > 0) && gridAxes === undefined) return [name, undefined];
      const whole = D.times(
        dimension,
        extensive ? countDimension(gridAxes!) : D.power(D.LENGTH, -perExtent * (gridAxes ?? 0)),
      );
      const leaf = (name: string): Term => terms.leaf(op, name, whole);
      if (complex) return [name, { ...real(leaf(`${name}.re`)), im: leaf(`${name}.im`) }];
      if (!vector) return [name, real(leaf(name))];
      return [name, list(["x", "y", "z"].map((axis) => real(leaf(name === "position" ? axis : `${name}.${axis}`))))];
    }),
  );
}

/** The names that a formula of each item of `set` sees. */
export function vocabularyOf({ schema }: Context, set: Reduction["set"]): Vocabulary {
  return set === "grid" ? schema.gridValues : schema.attributes;
}

/** Slips unless the species `name`, of this kind, has `attribute`. */
export function requireAttribute(span: Span, attribute: string, name: string, kind: string | undefined): void {
  const rule = RESTRICTED_ATTRIBUTES[attribute];
  if (!rule || kind === undefined || rule.kinds.includes(kind)) return;
  throw slip(span, "wrong-attribute", `The ${kind}s of \`${name}\` have no \`${attribute}\``, rule.help);
}
