// What a table of blocks and keys is made of.
import type { SpeciesKind } from "../model/particles.ts";
import type { BlockFamily } from "../syntax/ast.ts";
import type * as D from "../units/dimension.ts";
import type { Vocabulary } from "../vocabulary.ts";

/**
 * What a formula may use besides params and constants. A `source` formula is one of position, which may also draw
 * random numbers; a `draw` formula may only draw; a `particle` formula sees a particle's attributes.
 */
export type Dependence = "space" | "spacetime" | "source" | "draw" | "particle";

export type Bound = "positive" | "nonnegative" | "count" | "whole" | "nonzero";

export type KeyType =
  | {
    readonly type: "number" | "vector";
    /** `"count"` is a number of real particles: per area on a 1D grid, per length on a 2D one. */
    readonly dimension: D.Dimension | "count";
    readonly of?: Dependence;
    /** For a vector, `"polarization"` limits the length to 1. */
    readonly bound?: Bound | "polarization";
    /** A temperature in kelvin serves for an energy. */
    readonly kelvin?: boolean;
    /** Words that may stand in place of the number. */
    readonly words?: readonly string[];
  }
  /** One complex number of any dimension, or a list of them. */
  | { readonly type: "complex"; readonly of: Dependence; readonly many?: boolean }
  | { readonly type: "interval" | "counts" | "flag" | "text" }
  | {
    readonly type: "choice";
    readonly words?: readonly string[];
    /** Species of these kinds are choices too. */
    readonly kinds?: readonly SpeciesKind[];
    readonly many?: boolean;
  };

export type Key = KeyType & { readonly about: string; readonly required?: boolean };

export interface BlockKind {
  readonly about: string;
  readonly keys: Readonly<Record<string, Key>>;
  /** Keys of the language that this kind of simulation can never honour. */
  readonly refusedKeys?: Readonly<Record<string, { readonly reason: string; readonly help: string }>>;
}

/** All that a script of one kind of simulation may say. A grid block has no kind, so it is filed under the empty one. */
export interface CoreSchema {
  readonly blocks: Readonly<Record<BlockFamily, Readonly<Record<string, BlockKind>>>>;
  /** Why it has no time, if it has none. */
  readonly timeless?: string;
  /** Empty where there are no particles to reduce over. */
  readonly attributes: Vocabulary;
  readonly gridValues: Vocabulary;
  readonly totals: Vocabulary;
}
