// How large a script may be. docs/limits.md states these, and a test holds it to them.
import { CompileError, type Report, type Span } from "./diagnostics.ts";
import type * as Ast from "./syntax/ast.ts";

export const SCRIPT_LIMITS = {
  bytes: 2 ** 20,
  declarations: 5000,
  /** Outputs and expectations together. */
  outputs: 1000,
  /** Of each family of blocks. */
  blocks: 100,
  /** Of a formula as it is written, and once its lets are expanded. They keep every stage within the call stack. */
  nesting: 100,
  depth: 500,
  expansion: 300_000,
  /** Elements along one axis of an output. */
  axis: 1e6,
  /** Each may cost a search for the name that was meant. */
  errors: 1000,
  /** Past so many unknown names, that search leaves out the script's own. */
  suggestions: 50,
} as const;

/** @throws {CompileError} If `source` is too long even to be decoded. */
export function requireShort(source: string | Uint8Array): void {
  if (source.length <= SCRIPT_LIMITS.bytes) return;
  throw new CompileError([{
    severity: "error",
    code: "too-large",
    message: `The script has ${source.length} bytes, and ${SCRIPT_LIMITS.bytes} is the most`,
    help: "Check that this is the text you meant. Particles belong in a species' `file`",
    ...{ line: 1, column: 1, length: 1 },
  }]);
}

function headOf(declaration: Ast.Declaration): Span {
  return declaration.kind === "block"
    ? declaration.keyword
    : declaration.kind === "expect"
    ? declaration
    : declaration.name;
}

/** Reports the first declaration that is one too many, if there is one. */
export function hasTooMany({ declarations }: Ast.Script, report: Report): boolean {
  const blocks = (family: Ast.BlockFamily, help: string) => ({
    what: `\`${family}\` blocks`,
    found: declarations.filter((own) => own.kind === "block" && own.family === family),
    most: SCRIPT_LIMITS.blocks,
    help,
  });
  const excess = [
    blocks("species", "Join those of one kind, and tell them apart in outputs with `where`"),
    blocks("field", "Add up their formulas in one block"),
    blocks("process", "Let one act on several species: `on = [a, b]`"),
    {
      what: "outputs and expectations",
      found: declarations.filter(({ kind }) => kind === "output" || kind === "expect"),
      most: SCRIPT_LIMITS.outputs,
      help: "Join similar ones with `for` or `by`",
    },
    {
      what: "declarations",
      found: declarations,
      most: SCRIPT_LIMITS.declarations,
      help: "Replace similar lets by one function: `let f(a) = ...`",
    },
  ].find(({ found, most }) => found.length > most);
  if (excess === undefined) return false;
  const { what, found, most, help } = excess;
  const message = `The script has ${found.length} ${what}, and ${most} is the most`;
  report.error(headOf(found[most]), { code: "too-large", message, help });
  return true;
}
