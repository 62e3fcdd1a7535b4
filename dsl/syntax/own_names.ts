// Which names are the script's own at each token. `1/s` is per second unless the script has an `s` there.
import { type IToken, tokenMatcher } from "chevrotain";
import { startsDeclaration } from "./lines.ts";
import * as T from "./tokens.ts";

interface Statement {
  /** The arguments of a `let`, or the variable of a `for`. */
  readonly locals: Set<string>;
  readonly isBlock: boolean;
  readonly output?: string;
}

/** Gives a test of whether a name is one of the script's values at the token with that index. */
export function ownNames(tokens: readonly IToken[]): (name: string, index: number) => boolean {
  const [definitions, outputs] = [new Set<string>(), new Set<string>()];
  let statement: Statement = { locals: new Set(), isBlock: false };
  let inHead = false;
  const statements = tokens.map((token, index) => {
    const [previous, next] = [tokens[index - 1]?.tokenType, tokens[index + 1]];
    if (startsDeclaration(token, next)) {
      const name = T.normalName(next?.image ?? "");
      const output = token.tokenType === T.Output ? name : undefined;
      inHead = token.tokenType === T.Let || token.tokenType === T.Param;
      if (inHead) definitions.add(name);
      if (output) outputs.add(output);
      statement = { locals: new Set(), isBlock: tokenMatcher(token, T.BlockHead), output };
    } else if (token.tokenType === T.Equals) inHead = false;
    else if (previous === T.For || (inHead && (previous === T.OpenParen || previous === T.Comma))) {
      statement.locals.add(T.normalName(token.image));
    }
    return statement;
  });
  return (name, index) => {
    const { locals, isBlock, output } = statements[index];
    return definitions.has(name) || locals.has(name) || (outputs.has(name) && !isBlock && name !== output);
  };
}
