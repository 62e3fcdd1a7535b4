/** A stretch of the script, as offsets into its text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A stretch of one line of the script, as a reader counts: from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

/** A fault or a doubt: where it is, what causes it, and what cures it. */
export interface Diagnostic extends Place {
  readonly severity: "error" | "warning";
  readonly code: string;
  readonly message: string;
  readonly help?: string;
}

/** What is wrong, before it is tied to a place. */
export type Complaint = Pick<Diagnostic, "code" | "message" | "help">;

/** A script with errors. `diagnostics` holds all of them, and its warnings. */
export class CompileError extends Error {
  override readonly name = "CompileError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter((entry) => entry.severity === "error");
    super(errors.map((entry) => (entry.line > 0 ? `line ${entry.line}: ` : "") + entry.message).join("\n"));
  }
}

/** Stands for what lies outside the script, such as a parameter given on the command line. Its line is 0. */
export const OUTSIDE: Span = { start: -1, end: -1 };

export function joinSpans(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}

/** Collects the diagnostics of one script. */
export class Report {
  readonly #entries = new Map<string, Diagnostic>();
  #errors = 0;
  readonly #lineStarts: number[] = [0];
  /** The call of a `let` function that is being checked. A fault in the function may lie in its arguments. */
  call?: Span;

  /** @param mostErrors At one more, `error` gives up on the script and throws a `CompileError`. */
  constructor(readonly source: string, readonly mostErrors: number = Infinity) {
    for (const match of source.matchAll(/\r\n?|\n/g)) this.#lineStarts.push(match.index + match[0].length);
  }

  get diagnostics(): Diagnostic[] {
    return [...this.#entries.values()].sort((a, b) => a.line - b.line || a.column - b.column);
  }

  get failed(): boolean {
    return this.#errors > 0;
  }

  error(span: Span, complaint: Complaint): void {
    const where = this.call && ` (in ${this.quote(this.call)} on line ${this.place(this.call).line})`;
    const isTypeError = complaint.code.startsWith("wrong-");
    this.#add("error", span, where && isTypeError ? { ...complaint, message: complaint.message + where } : complaint);
  }

  /** Adds a sentence to the help of the error at `span`. */
  amend(span: Span, sentence: string): void {
    const key = `error ${span.start}`;
    const entry = this.#entries.get(key);
    if (entry && !entry.help?.includes(sentence)) {
      this.#entries.set(key, { ...entry, help: `${entry.help}. ${sentence}` });
    }
  }

  warn(span: Span, complaint: Complaint): void {
    this.#add("warning", span, complaint);
  }

  /** The text at `span`, on one line. */
  text(span: Span): string {
    return this.source.slice(span.start, span.end).replace(/#.*/g, "").replace(/\s+/g, " ");
  }

  /** The text at `span`, shortened and in backticks, for a message. */
  quote(span: Span): string {
    if (span.start < 0) return "the value given";
    const text = this.text(span);
    return `\`${text.length > 48 ? `${text.slice(0, 45)}...` : text}\``;
  }

  place(span: Span): Place {
    if (span.start < 0) return { line: 0, column: 0, length: 0 };
    let index = 0;
    for (let high = this.#lineStarts.length - 1; index < high;) {
      const middle = (index + high + 1) >> 1;
      if (this.#lineStarts[middle] <= span.start) index = middle;
      else high = middle - 1;
    }
    const firstLine = this.source.slice(span.start, span.end).split(/[\r\n]/, 1)[0];
    return { line: index + 1, column: span.start - this.#lineStarts[index] + 1, length: Math.max(1, firstLine.length) };
  }

  // A `let` is checked wherever it is used, so one slip can be met many times. Each place speaks once.
  #add(severity: Diagnostic["severity"], span: Span, complaint: Complaint): void {
    const key = `${severity} ${span.start < 0 ? complaint.message : span.start}`;
    if (this.#entries.has(key)) return;
    const entry = { severity, ...complaint, ...this.place(span) };
    if (severity === "error" && ++this.#errors > this.mostErrors) {
      const message = `The script has more than ${this.mostErrors} errors, and the rest of it is not checked`;
      const last = { ...entry, code: "too-many-errors", message, help: "Mend these first" };
      throw new CompileError([...this.diagnostics, last]);
    }
    this.#entries.set(key, entry);
  }
}
