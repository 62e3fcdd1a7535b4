// What the gallery says of an example. All of it is read from the script.
import type { Script } from "./link.ts";

/** What a newcomer is given. */
export const FIRST_EXAMPLE = "compton";

export interface Example extends Script {
  /** The kind of simulation. */
  readonly core: string;
  /** The first sentence of its first comment. */
  readonly title: string;
  /** The paper that it follows, if the comment starts with one. */
  readonly source?: string;
}

const CITATION = /^([^:]*\b(?:19|20)\d\d\b[^:]*|[^:]*\bet al\.[^:]*):\s+/;
/** A full stop that ends no abbreviation or initial. */
const SENTENCE_END = /(?<!\b(?:al|Figs?|Eqs?|Sec|Ref|vs|[A-Z]))\.(?:\s+(?=\p{Lu})|$)/u;

export function describeExample({ name, text }: Script): Example {
  const comment = (/(?:^#.*\r?\n?)+/m.exec(text)?.[0] ?? name).replace(/^#\s*/gm, "").replace(/\s+/g, " ").trim();
  const [cited = "", source] = CITATION.exec(comment) ?? [];
  const [sentence] = comment.slice(cited.length).split(SENTENCE_END);
  return {
    name,
    text,
    core: /^\s*simulation\s+(\w+)/m.exec(text)?.[1] ?? "",
    title: sentence.replace(/^[a-z]/, (letter) => letter.toUpperCase()),
    source,
  };
}
