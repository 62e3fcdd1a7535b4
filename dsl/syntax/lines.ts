import { type IToken, tokenMatcher } from "chevrotain";
import * as T from "./tokens.ts";

function is(token: IToken | undefined, ...types: (typeof T.Name)[]): boolean {
  return token !== undefined && types.some((type) => tokenMatcher(token, type));
}

/** Whether the tokens at `index` can only be the head of a declaration. */
export function startsDeclaration(first: IToken | undefined, second: IToken | undefined): boolean {
  if (is(first, T.Expect)) return !is(second, T.Equals, T.Comma, T.CloseParen, T.CloseBracket);
  return is(first, T.Starter) && is(second, T.Name, T.OpenBrace);
}

/**
 * Drops the line ends after which a statement goes on: inside brackets, after an operator, and before a `{`.
 * A line that plainly starts a new statement is never swallowed, so an unclosed bracket costs one error.
 */
export function joinLines(tokens: readonly IToken[]): IToken[] {
  const kept: IToken[] = [];
  let depth = 0;
  let inBlock = false;
  tokens.forEach((token, index) => {
    if (is(token, T.OpenParen, T.OpenBracket)) depth++;
    else if (is(token, T.CloseParen, T.CloseBracket)) depth = Math.max(0, depth - 1);
    else if (is(token, T.Semicolon)) depth = 0;
    else if (is(token, T.OpenBrace, T.CloseBrace)) [depth, inBlock] = [0, is(token, T.OpenBrace)];
    else if (is(token, T.Newline)) {
      const [next, afterNext] = [tokens[index + 1], tokens[index + 2]];
      if (is(next, T.Newline)) return;
      const startsAnew = next === undefined || is(next, T.CloseBrace) || startsDeclaration(next, afterNext) ||
        (inBlock && is(next, T.Name) && is(afterNext, T.Equals));
      const goesOn = depth > 0 || is(kept.at(-1), T.Operator, T.Reserved) || is(next, T.OpenBrace);
      if (goesOn && !startsAnew) return;
      depth = 0;
    }
    kept.push(token);
  });
  return kept;
}
