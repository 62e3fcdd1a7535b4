import { formatQuantity } from "./format.ts";
import type { Diagnostic, Notice } from "./program/program.ts";

/** A notice as a kernel reported it. `step` counts from 0, and is −1 for the start. */
export interface Report {
  readonly notice: number;
  readonly step: number;
  /** Where several ranks report it in one step, the lowest counts. */
  readonly item?: number;
  /** In the kernel's units. */
  readonly figures: readonly number[];
}

/** A notice's diagnostic with its figures, given in SI, filled in, and `suffix` added. */
export function fillNotice({ diagnostic, figures }: Notice, values: readonly number[], suffix = ""): Diagnostic {
  const message = diagnostic.message.replace(/\{(\d)\}/g, (_, k) => formatQuantity(values[k], figures[k].unit));
  return { ...diagnostic, message: message + suffix };
}
