// Where a cursor stands in a script that is being typed, and so may not parse.
import { type IToken, tokenMatcher } from "chevrotain";
import type { BlockFamily } from "../../dsl/syntax/ast.ts";
import * as T from "../../dsl/syntax/tokens.ts";

export interface Surroundings {
  /** The block that holds it, with the keys that it has set so far. */
  readonly block?: { readonly family: BlockFamily; readonly kind: string; readonly keys: string[] };
  /** The declaration or the setting, up to the cursor. */
  readonly statement: readonly IToken[];
}

export function surroundingsOf(textBefore: string): Surroundings {
  let block: Surroundings["block"];
  let statement: IToken[] = [];
  let depth = 0;
  for (const token of T.tokenize(textBefore)) {
    const type = token.tokenType;
    const last = statement.at(-1);
    if (type === T.OpenBrace) {
      const family = statement[0]?.image as BlockFamily;
      block = { family, kind: family === "grid" ? "" : last?.image ?? "", keys: [] };
    } else if (type === T.CloseBrace) block = undefined;
    else if (type === T.Newline && (depth > 0 || (last && tokenMatcher(last, T.Operator)))) continue;
    else if (!tokenMatcher(token, T.Terminator)) {
      if (type === T.OpenParen || type === T.OpenBracket) depth++;
      if (type === T.CloseParen || type === T.CloseBracket) depth--;
      if (type === T.Equals && statement.length === 1) block?.keys.push(last!.image);
      statement.push(token);
      continue;
    }
    [statement, depth] = [[], 0];
  }
  return { block, statement };
}
