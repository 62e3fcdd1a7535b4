// Statement by statement, so that one syntax error hides no other.
import {
  EmbeddedActionsParser,
  EOF,
  type IParserErrorMessageProvider,
  type IRecognitionException,
  isRecognitionException,
  type IToken,
  tokenMatcher,
  type TokenType,
} from "chevrotain";
import type { Report, Span } from "../diagnostics.ts";
import { SCRIPT_LIMITS } from "../limits.ts";
import type * as Ast from "./ast.ts";
import { startsDeclaration } from "./lines.ts";
import type { Reading } from "./literals.ts";
import { unexpected } from "./syntax_errors.ts";
import * as T from "./tokens.ts";

/** Tokens that are searched for the end of a block. */
const MAX_LOOKAHEAD = 500;

/** Each message is only the label of what the grammar needed; syntax_errors.ts makes a sentence of it. */
const WANTED: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => expected.LABEL!,
  buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? "a value",
  buildNotAllInputParsedMessage: () => T.Terminator.LABEL!,
  buildEarlyExitMessage: () => "a value",
};

class TooDeep extends Error {}

export function nameOf(token: IToken): Ast.Name {
  return { name: T.normalName(token.image), ...T.spanOf(token) };
}

/**
 * Recovery skips to the end of the statement: inserting or deleting single tokens, as Chevrotain can, guesses at a
 * formula and brings on errors that the script does not have.
 */
export abstract class RecoveringParser extends EmbeddedActionsParser {
  protected report!: Report;
  protected declarations: Ast.Declaration[] = [];
  /** Names that the skipped text may have declared. */
  protected lostNames = new Set<string>();
  #depth = 0;

  constructor() {
    super(T.TOKEN_TYPES, { errorMessageProvider: WANTED, maxLookahead: 1 });
  }

  protected at(type: TokenType): boolean {
    return tokenMatcher(this.LA(1), type);
  }

  protected nested<Result>(parse: () => Result): Result {
    if (++this.#depth > SCRIPT_LIMITS.nesting) throw new TooDeep();
    const result = parse();
    this.#depth--;
    return result;
  }

  /** Passes on what was read only if the statement ends here: half a formula would be checked to no purpose. */
  protected whole<Result>(result: Result): Result {
    this.ACTION(() => this.at(T.CloseBrace) || this.at(EOF) || this.at(T.Terminator) || this.CONSUME(T.Terminator));
    return result;
  }

  /** Whether a `}` lies ahead that no later block accounts for. */
  protected closesAhead(): boolean {
    let [depth, inHead] = [0, false];
    for (let k = 1; k < MAX_LOOKAHEAD && this.LA(k).tokenType !== EOF; k++) {
      const token = this.LA(k);
      if (tokenMatcher(token, T.BlockHead) && startsDeclaration(token, this.LA(k + 1))) inHead = true;
      else if (token.tokenType === T.OpenBrace) [depth, inHead] = [depth + 1, false];
      else if (token.tokenType === T.CloseBrace && depth-- === 0) return !inHead;
    }
    return false;
  }

  /** Reads statements until `isOver`, recovering from errors. Returns whether there were none. */
  protected statements(isOver: () => boolean, statement: () => void, inBlock = false): boolean {
    if (this.RECORDING_PHASE) return true;
    let clean = true;
    for (;;) {
      while (this.at(T.Terminator)) this.SKIP_TOKEN();
      if (this.at(EOF) || isOver()) return clean;
      const start = this.LA(1);
      try {
        statement();
      } catch (error) {
        this.#explain(error as Error, start);
        this.#skipStatement(start, inBlock);
        clean = false;
      }
    }
  }

  #explain(error: Error, start: IToken): void {
    this.#depth = 0;
    if (isRecognitionException(error)) {
      const { message: wanted, token: found } = error as IRecognitionException;
      const [previous, next] = [this.LA(0), this.LA(2)];
      // What follows a faulty number is part of the same slip: `0 to 5`.
      if (found !== start && (previous.payload as Reading | undefined)?.fault) return;
      const keyword = tokenMatcher(start, T.Starter) ? start.image : undefined;
      const followsOutput = this.declarations.at(-1)?.kind === "output";
      return this.report.error(...unexpected({ wanted, previous, found, next, keyword, followsOutput }));
    }
    if (!(error instanceof TooDeep)) throw error;
    const span: Span = T.spanOf(this.LA(0));
    this.report.error(span, {
      code: "too-deep",
      message: `This formula is nested more than ${SCRIPT_LIMITS.nesting} deep`,
      help: "Name some of its parts with `let`",
    });
  }

  /** As in `[1; 0; 0]`: no statement follows it. */
  #atSemicolonInList(): boolean {
    return this.at(T.Semicolon) && !(tokenMatcher(this.LA(2), T.Name) && this.LA(3).tokenType === T.Equals);
  }

  /** Whether the next line is indented under the one that `head` begins, as the body of Python's `def` is. */
  #atBodyOf(head: IToken): boolean {
    const column = (token: IToken): number => this.report.place(T.spanOf(token)).column;
    return this.at(T.Newline) && this.LA(2).tokenType !== EOF && column(this.LA(2)) > column(head);
  }

  #skipStatement(start: IToken, inBlock: boolean): void {
    const isUnread = !inBlock && (this.LA(1) === start || (this.LA(0) === start && tokenMatcher(start, T.Starter)));
    let braces = 0;
    // The lines under a head without its `{` are that block's settings, not further mistakes.
    const isBlock = !inBlock && tokenMatcher(start, T.BlockHead);
    while (!this.at(EOF)) {
      const ends = braces === 0 && !isBlock && !this.#atSemicolonInList() && !(isUnread && this.#atBodyOf(start));
      if (this.at(T.Terminator) && (ends || startsDeclaration(this.LA(2), this.LA(3)))) return;
      if (this.at(T.CloseBrace) && braces-- === 0 && inBlock) return;
      if (this.at(T.OpenBrace)) braces++;
      const mayDeclare = isUnread || isBlock || (!inBlock && this.LA(2).tokenType === T.Equals);
      if (mayDeclare && braces === 0 && this.at(T.Name)) this.lostNames.add(nameOf(this.LA(1)).name);
      braces = Math.max(0, braces);
      this.SKIP_TOKEN();
    }
  }
}
