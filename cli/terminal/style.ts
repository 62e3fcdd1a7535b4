const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

/** Colours text, or leaves it plain. */
export type Paint = (style: keyof typeof CODES, text: string) => string;

export function paintFor(stream: { isTerminal(): boolean }): Paint {
  return stream.isTerminal() && !Deno.noColor
    ? (style, text) => `\x1b[${CODES[style]}m${text}\x1b[0m`
    : (_, text) => text;
}

/** A user's text with nothing in it that a terminal would obey. Each character keeps its column. */
export function inert(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => control === "\t" ? " " : "\ufffd");
}

/** Rows as lines, with each column as wide as its widest cell. */
export function tabulate(rows: readonly (readonly string[])[]): string[] {
  const widths = rows.reduce(
    (widths: number[], row) => row.map((cell, k) => Math.max(cell.length, widths[k] ?? 0)),
    [],
  );
  return rows.map((row) => row.map((cell, k) => cell.padEnd(widths[k])).join("   ").trimEnd());
}

export function formatSeconds(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60
    ? `${minutes} min ${Math.floor(seconds % 60)} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
