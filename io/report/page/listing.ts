// The script, with numbered lines and a little colour.
import { asManyAsFit, clipped, type Html, markup } from "./html.ts";

const TOKEN = new RegExp(
  [
    String.raw`(?<comment>#.*)`,
    String.raw`(?<text>"[^"]*")`,
    String
      .raw`(?<keyword>^\s*(?:param|let|output|expect|simulation|grid|field|species|process)\b|\b(?:of|where|by|for|in|every|within|and|or|not)\b)`,
    String.raw`(?<number>\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)`,
    String.raw`[\p{L}_][\p{L}\p{N}_]*|[^]`,
  ].join("|"),
  "gu",
);

function coloured(line: string): (Html | string)[] {
  return [...clipped(line).matchAll(TOKEN)].map(({ 0: token, groups }) => {
    const kind = Object.keys(groups!).find((kind) => groups![kind] !== undefined);
    return kind ? markup`<span class="${kind}">${token}</span>` : token;
  });
}

export function listing(source: string, marked: ReadonlySet<number>): Html {
  const { shown, note } = asManyAsFit(
    source.trimEnd().split(/\r\n?|\n/),
    (line, k) =>
      markup`<code id="line-${k + 1}"${marked.has(k + 1) && markup` class="marked"`}>${coloured(line)}\n</code>`,
    { bytes: 400_000, noun: "lines" },
  );
  return markup`<pre class="card script">${shown}</pre>${note}`;
}
