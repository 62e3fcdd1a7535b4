import type { Span } from "../diagnostics.ts";
import type { Quantity } from "../units/units.ts";

export interface Name extends Span {
  readonly name: string;
}

export type BinaryOperator = "+" | "-" | "*" | "/" | "^" | "and" | "or" | "..";
export type Comparison = "<" | "<=" | ">" | ">=" | "==" | "!=";

/** A number with the unit that follows it. `unit` is as written, and empty for a bare number. */
export interface Literal extends Quantity {
  readonly unit: string;
}

/** A function call. A reduction also has clauses. */
export interface Call extends Span {
  readonly kind: "call";
  readonly callee: Name;
  readonly args: readonly Expression[];
  readonly of?: Expression;
  readonly where?: Expression;
  readonly by?: Expression;
}

export type Expression =
  | Call
  | Span
    & (
      | { readonly kind: "literal"; readonly literal: Literal }
      | { readonly kind: "text"; readonly text: string }
      | { readonly kind: "name"; readonly name: string }
      | { readonly kind: "list"; readonly items: readonly Expression[] }
      | { readonly kind: "member"; readonly object: Expression; readonly member: Name }
      | { readonly kind: "unary"; readonly operator: "-" | "+" | "not"; readonly operand: Expression }
      | {
        readonly kind: "binary";
        readonly operator: BinaryOperator;
        readonly left: Expression;
        readonly right: Expression;
      }
      | {
        readonly kind: "compare";
        readonly operators: readonly Comparison[];
        readonly operands: readonly Expression[];
      }
      // Its error has been reported. It stands in so that what uses it raises no second one.
      | { readonly kind: "broken" }
    );

export interface Setting {
  readonly key: Name;
  readonly value: Expression;
}

export type BlockFamily = "simulation" | "grid" | "field" | "species" | "process";

export interface Block {
  readonly kind: "block";
  readonly family: BlockFamily;
  readonly keyword: Span;
  name?: Name;
  /** What follows the colon or the keyword: `electron`, `pic`. */
  variant?: Name;
  readonly settings: Setting[];
  /** Part of the block could not be read, so a key that seems to be missing may be there. */
  damaged: boolean;
}

export interface Definition {
  readonly kind: "param" | "let";
  readonly name: Name;
  parameters?: readonly Name[];
  value: Expression;
}

export interface Output {
  readonly kind: "output";
  readonly name: Name;
  value: Expression;
  sweep?: { readonly variable: Name; readonly points: Expression };
  unit?: Expression;
  every?: Expression;
}

export interface Expectation extends Span {
  readonly kind: "expect";
  readonly subject: Expression;
  readonly target?: Expression;
  readonly tolerance?: Expression;
}

export type Declaration = Block | Definition | Output | Expectation;

export interface Script {
  readonly declarations: readonly Declaration[];
  /** Names in declarations that could not be read at all. Using one is no further error. */
  readonly lostNames: ReadonlySet<string>;
}
