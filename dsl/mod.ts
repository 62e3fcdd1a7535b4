/**
 * The language front end: from a script's text to a checked model.
 * @module
 */
import { checkScript } from "./check/script.ts";
import { decodeScript } from "./decode.ts";
import { CompileError, Report } from "./diagnostics.ts";
import { requireShort, SCRIPT_LIMITS } from "./limits.ts";
import type { Model } from "./model/mod.ts";
import { type Checker, type Readable, withReadable } from "./readable.ts";
import { parse } from "./syntax/parser.ts";
import { normalName } from "./syntax/tokens.ts";

export { decodeScript } from "./decode.ts";
export { CompileError, type Diagnostic, type Place } from "./diagnostics.ts";
export type * from "./model/mod.ts";
export type { Readable };
export { didYouMean } from "./suggest.ts";
export { leavesOf, type Term } from "./term.ts";
export { type Dimension, siUnit } from "./units/dimension.ts";
export { SI, UNITS } from "./units/units.ts";

/**
 * Parses and checks a script.
 *
 * @param source Its text, or the bytes of its file.
 * @param params New defaults for params, each written as in a script: `{ delay: "20 fs" }`.
 * @param readable What an app may read between steps; see `withReadable`.
 * @throws {CompileError} With every error of the script.
 */
export function analyse(
  source: string | Uint8Array,
  params: Readonly<Record<string, string>> = {},
  readable: Readable = [],
): Model {
  requireShort(source);
  const text = typeof source === "string" ? source.replace(/^\uFEFF/, "") : decodeScript(source);
  const report = new Report(text, SCRIPT_LIMITS.errors);
  const overrides = new Map(Object.entries(params).map(([name, text]) => [normalName(name), text]));
  const check: Checker = (report) => checkScript(parse(report), report, overrides);
  const model = check(report);
  if (model === undefined || report.failed) throw new CompileError(report.diagnostics);
  return withReadable(model, readable, check);
}
