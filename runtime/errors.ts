import type { Diagnostic, Place } from "./program/program.ts";

/** For a fault that lies in no place of the script. */
const NOWHERE: Place = { line: 0, column: 0, length: 0 };

/** An error that can say where it is, what causes it, and what cures it. */
abstract class DiagnosedError extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(({ line, message }) => (line > 0 ? `line ${line}: ` : "") + message).join("\n"));
  }
}

/** The script, its params or the options cannot be run as they are. */
export class SetupError extends DiagnosedError {
  override readonly name = "SetupError";
}

/** The run has failed, and cannot go on. */
export class RunError extends DiagnosedError {
  override readonly name = "RunError";
}

/** The run has stopped between two steps, for want of memory. It is whole, and its checkpoint can be resumed with more. */
export class MemoryLimitError extends RunError {}

export function fault(code: string, message: string, help: string, place: Place = NOWHERE): Diagnostic {
  return { severity: "error", code, message, help, ...place };
}

export function doubt(code: string, message: string, help: string, place: Place = NOWHERE): Diagnostic {
  return { ...fault(code, message, help, place), severity: "warning" };
}

/** For a fault of the call or the command, rather than of a place in the script. */
export function refuse(code: string, message: string, help: string): SetupError {
  return new SetupError([fault(code, message, help)]);
}

/** For an error that has no diagnosis of its own. */
export function internalFault(error: unknown): Diagnostic {
  const help = "This is a fault in Sauter, not in your script. Please report it, with the script";
  return fault("internal", `Internal error: ${error}`, help);
}

/** What an error has to tell: its own diagnostics, or that it is a fault of ours. */
export function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  return error instanceof Error && "diagnostics" in error ? error.diagnostics as Diagnostic[] : [internalFault(error)];
}
