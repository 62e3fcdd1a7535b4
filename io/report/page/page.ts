// What the reports of a run and of a scan have in common.
import type { Source } from "../figures/source.ts";
import { asManyAsFit, byteLength, Html, markup } from "./html.ts";
import { listing } from "./listing.ts";
import { packFigures } from "./pack.ts";
import CARDS from "./cards.css" with { type: "text" };
import STYLE from "./style.css" with { type: "text" };

export interface Heading {
  /** The script's name. */
  readonly title: string;
  /** Its text. */
  readonly source: string;
  /** A label and a text each: the backend, the seed, the time taken... */
  readonly facts: readonly (readonly [string, string])[];
}

export interface Page extends Heading {
  readonly badges: readonly (Html | false)[];
  readonly above: readonly (Html | false)[];
  readonly below: readonly (Html | false)[];
  /** Made on demand, since only the first `MAX_FIGURES` are drawn. */
  readonly figures: readonly (() => Source)[];
  /** Lines of the script that a warning points at. */
  readonly marked?: ReadonlySet<number>;
}

const MAX_BYTES = 9_500_000;
const MAX_FIGURES = 120;
/** The page can load nothing, whatever it holds. */
export const POLICY = "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:";

export function section(title: string, ...content: readonly (Html | false)[]): Html {
  return markup`<section id="${title.toLowerCase()}"><h2>${title}</h2>${content}</section>\n`;
}

export function badge(mood: "good" | "bad" | "warn", target: string, text: string): Html {
  return markup`<a class="badge ${mood}" href="#${target}">${text}</a>`;
}

function plots(figures: readonly (string | undefined)[], total: number): Html {
  const shown = figures.filter((json) => json !== undefined);
  return markup`<section id="plots"><noscript><p class="note">The plots need JavaScript.</p></noscript><div class="plots">${
    shown.map((json) => new Html(`<figure class="card"><script type="application/json">${json}</script></figure>\n`))
  }</div>${
    shown.length < total && markup`<p class="note">Thinned to ${shown.length} of ${total} plots.</p>`
  }</section>`;
}

/** @param scripts The code that draws the plots. */
export function renderPage(page: Page, scripts: Html): string {
  const facts = asManyAsFit(page.facts, ([label, text]) => markup`<div><dt>${label}</dt><dd>${text}</dd></div>`, {
    noun: "facts",
  });
  const script = section("Script", listing(page.source, page.marked ?? new Set()));
  const around = (plots: Html | false): string =>
    markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${page.title} · Sauter</title>
<link rel="icon" href="data:,">
<style>${new Html(CARDS + STYLE)}</style>
</head>
<body>
<header><div class="title"><span class="brand">Sauter</span><h1>${page.title}</h1>${page.badges}</div>
<dl>${facts.shown}</dl>${facts.note}</header>
<main>
${page.above}${plots}${page.below}${script}</main>
${scripts}
</body>
</html>
`.text;
  const sources = page.figures.slice(0, MAX_FIGURES).map((make) => make());
  const figures = packFigures(sources, MAX_BYTES - byteLength(around(false)));
  return around(page.figures.length > 0 && plots(figures, page.figures.length));
}
