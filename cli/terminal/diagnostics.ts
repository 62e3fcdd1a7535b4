import type { Diagnostic } from "../../runtime/mod.ts";
import type { Script } from "../script.ts";
import { inert, type Paint, paintFor } from "./style.ts";

/** Of a longer line, only the part round the fault is shown. */
const WIDTH = 140;
/** A table given in place of a script has an error on every line. */
const MAX_SHOWN = 100;

/** A diagnostic with its line of the script, the token underlined, and the cure. */
export function renderDiagnostic(
  { severity, message, help, line, column, length }: Diagnostic,
  script: Script | undefined,
  paint: Paint,
): string {
  const colour = severity === "error" ? "red" : "yellow";
  const lines = [`${paint(colour, severity)}: ${paint("bold", inert(message))}`];
  const text = line > 0 ? script?.source.split(/\r\n?|\n/)[line - 1] : undefined;
  const margin = " ".repeat(String(line).length);
  if (text !== undefined) {
    const start = text.length > WIDTH ? Math.max(0, column - WIDTH / 2) : 0;
    const lead = [...text.slice(start, column - 1).replace(/\p{M}/gu, "")].length;
    lines.push(
      `${margin}--> ${inert(script!.file)}:${line}:${column}`,
      `${line} | ${inert(text.slice(start, start + WIDTH))}`,
      `${margin} | ${" ".repeat(lead)}${paint(colour, "^".repeat(Math.min(length, WIDTH - lead)))}`,
    );
  }
  if (help) lines.push(`${margin} ${paint("cyan", "help")}: ${inert(help)}`);
  return `${lines.join("\n")}\n`;
}

function keyOf({ message, line, column }: Diagnostic): string {
  return `${line} ${column} ${message}`;
}

/** Writes diagnostics to standard error, each only once. */
export class DiagnosticLog {
  readonly shown: Diagnostic[] = [];
  readonly #keys = new Set<string>();
  script?: Script;

  isNew(diagnostic: Diagnostic): boolean {
    return !this.#keys.has(keyOf(diagnostic));
  }

  show(diagnostics: readonly Diagnostic[]): void {
    let count = 0;
    for (const diagnostic of diagnostics) {
      if (!this.isNew(diagnostic)) continue;
      this.#keys.add(keyOf(diagnostic));
      this.shown.push(diagnostic);
      if (++count <= MAX_SHOWN) console.error("%s", renderDiagnostic(diagnostic, this.script, paintFor(Deno.stderr)));
    }
    if (count > MAX_SHOWN) {
      console.error(`... and ${count - MAX_SHOWN} more, which --json lists. Is this file a script?`);
    }
  }
}
