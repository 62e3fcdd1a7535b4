// What an expression evaluates to while a script is checked, and how a check gives up.
import type { Complaint, Report, Span } from "../diagnostics.ts";
import type { Axis, Recording } from "../model/mod.ts";
import type { Term } from "../term.ts";
import * as D from "../units/dimension.ts";

export interface Scalar {
  readonly kind: "scalar";
  readonly re: Term;
  readonly im?: Term;
  /** Written in `%`, which makes a tolerance relative. */
  readonly percent?: boolean;
}

export type Value =
  | Scalar
  | { readonly kind: "list"; readonly items: readonly Value[] }
  | { readonly kind: "range"; readonly low: Term; readonly high: Term }
  | { readonly kind: "word" | "species" | "text"; readonly name: string }
  | { readonly kind: "axis"; readonly axis: Axis }
  | { readonly kind: "dump"; readonly recording: Recording };

/** A value and the text that it came from. */
export interface Operand {
  readonly value: Value;
  readonly span: Span;
}

/** Ends the check of one expression. Without a complaint, the cause has been reported already. */
export class Slip extends Error {
  constructor(readonly span?: Span, readonly complaint?: Complaint) {
    super(complaint?.message);
  }
}

export function slip(span: Span, code: string, message: string, help: string): Slip {
  return new Slip(span, { code, message, help });
}

/** Runs one check. If it slips, that is reported and there is no result. */
export function attempt<Result>(report: Report, check: () => Result): Result | undefined {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof Slip)) throw error;
    if (error.span && error.complaint) report.error(error.span, error.complaint);
    return undefined;
  }
}

export function real(re: Term): Scalar {
  return { kind: "scalar", re };
}

export function list(items: readonly Value[]): Value {
  return { kind: "list", items };
}

export function dimensionOf(scalar: Scalar): D.Dimension | null {
  return scalar.re.dimension ?? scalar.im?.dimension ?? null;
}

/** How many numbers a value holds, and how deep its lists and terms go. */
export function extentOf(value: Value): { size: number; depth: number } {
  if (value.kind === "scalar") return { size: 1, depth: Math.max(value.re.depth, value.im?.depth ?? 0) };
  const extent = { size: 1, depth: 0 };
  for (const { size, depth } of value.kind === "list" ? value.items.map(extentOf) : []) {
    extent.size += size;
    extent.depth = Math.max(extent.depth, depth + 1);
  }
  return extent;
}

export function describe(value: Value): string {
  switch (value.kind) {
    case "scalar":
      return value.re.truth ? "a truth value" : D.describeDimension(dimensionOf(value) ?? D.PURE);
    case "list":
      return value.items.length === 3 ? "a vector" : `a list of ${value.items.length}`;
    case "axis":
      return value.axis.kind === "points" ? "a set of points" : "a set of bins";
    case "dump":
      return `a \`${value.recording.kind}\` output, which goes to a file`;
    default:
      return `a ${value.kind}`;
  }
}

/** Whether it is a plain `0`, which stands for a zero of any dimension and any shape. */
export function isPlainZero(value: Value): boolean {
  return value.kind === "scalar" && dimensionOf(value) === null;
}

/** Those of a list. Any other value counts as a list of one. */
export function itemsOf(value: Value): readonly Value[] {
  return value.kind === "list" ? value.items : [value];
}
