// The page of a validation: a summary, then each case. It opens offline.
import project from "../../deno.json" with { type: "json" };
import CARDS from "../../io/report/page/cards.css" with { type: "text" };
import { Html, markup } from "../../io/report/page/html.ts";
import { badge, POLICY } from "../../io/report/page/page.ts";
import { pageScripts } from "../../io/report/page/scripts.ts";
import REPORT from "../../io/report/page/style.css" with { type: "text" };
import { type Finished, ORIGINS, type Outcome } from "../case.ts";
import { comparisonTable, deviationPlot, row, verdictBadge } from "./comparisons.ts";
import STYLE from "./style.css" with { type: "text" };

export interface Circumstances {
  /** How many jobs there are, chosen or not. */
  readonly total: number;
  readonly seconds: number;
}

type Verdict = Outcome["verdict"];

const KEY = "A dot is one comparison, and the band is its tolerance on either side of the reference. " +
  "A hollow dot is the share of an upper bound. “Separate program” means that the set-up is the source's, " +
  "but the numbers are those of an independent implementation, and were not read from its figures.";

export function tally(jobs: readonly Finished[]): Record<Verdict, number> {
  const count = (wanted: Verdict): number => jobs.filter(({ outcome }) => outcome.verdict === wanted).length;
  return { pass: count("pass"), fail: count("fail"), skipped: count("skipped") };
}

const byCase = (jobs: readonly Finished[]): Finished[][] => [...Map.groupBy(jobs, ({ owner }) => owner).values()];
const anchorOf = ([{ group, owner }]: readonly Finished[]): string => `${group.name}/${owner.name}`;

function verdictsOf(jobs: readonly Finished[]): Html {
  const { pass, fail, skipped } = tally(jobs);
  const verdict = verdictBadge(fail > 0 ? "fail" : pass > 0 ? "pass" : "skipped");
  return markup`${verdict}${
    skipped > 0 && pass + fail > 0 && markup` <span class="badge warn">${skipped} skipped</span>`
  }`;
}

function summaryRow(jobs: readonly Finished[]): Html {
  const [{ owner }] = jobs;
  const comparisons = jobs.flatMap(({ outcome }) => outcome.comparisons);
  const link = markup`<a href="#${anchorOf(jobs)}">${owner.title}</a>`;
  const met = `${comparisons.filter(({ passed }) => passed).length} / ${comparisons.length}`;
  return row([verdictsOf(jobs), link, owner.source, ORIGINS[owner.origin], met, deviationPlot(comparisons)]);
}

function summaryTable(parts: readonly (readonly [string, readonly Finished[][]])[]): Html {
  const bodies = parts.filter(([, cases]) => cases.length > 0).map(([title, cases]) =>
    markup`<tbody><tr><th colspan="6" class="part">${title}</th></tr>${cases.map(summaryRow)}</tbody>`
  );
  const head = row(["", "Case", "Source", "Reference", "Met", "Deviation"], "th");
  return markup`<div class="card table"><table class="summary"><thead>${head}</thead>${bodies}</table></div>`;
}

function dedented(script: string): string {
  const indent = /\n( *)\S/.exec(script)?.[1] ?? "";
  return script.split("\n").map((line) => line.startsWith(indent) ? line.slice(indent.length) : line).join("\n").trim();
}

/** A text longer than a line or two goes in by lines, as `markup` clips long ones. */
function preformatted(text: string, kind: string): Html {
  return markup`<pre class="card ${kind}">${text.split(/(?<=\n)/)}</pre>`;
}

function variantPart({ id, outcome }: Finished, index: number): Html {
  const { verdict, comparisons, trouble, scripts, seconds } = outcome;
  const isShown = index === 0 || verdict === "fail";
  const figures = outcome.figures.map(({ json, hasReference }) =>
    new Html(
      `<figure class="card${
        hasReference ? " compared" : ""
      }"><script type="application/json">${json}</script></figure>`,
    )
  );
  const listings = scripts.map((script) => preformatted(dedented(script), "source"));
  return markup`<details class="variant"${isShown && markup` open`}><summary>${verdictBadge(verdict)} <code>${id}</code>
<span class="note">${seconds.toFixed(1)} s</span>${deviationPlot(comparisons)}</summary>
${trouble !== undefined && preformatted(trouble, verdict === "fail" ? "bad" : "warn")}${comparisonTable(comparisons)}
${isShown && figures.length > 0 && markup`<div class="plots">${figures}</div>`}
${listings.length > 0 && markup`<details><summary class="note">Scripts</summary>${listings}</details>`}</details>\n`;
}

function casePart(jobs: readonly Finished[]): Html {
  const [{ owner: { title, source, origin, note } }] = jobs;
  return markup`<article id="${anchorOf(jobs)}"><h3>${title} ${verdictsOf(jobs)}</h3>
<p><b>Source:</b> ${source}. <b>Reference:</b> ${ORIGINS[origin]}. ${note}</p>${jobs.map(variantPart)}</article>\n`;
}

export async function renderValidation(jobs: readonly Finished[], { total, seconds }: Circumstances): Promise<string> {
  const { pass, fail, skipped } = tally(jobs);
  const groups = [...Map.groupBy(jobs, ({ group }) => group.title)].map(([title, own]) =>
    [title, byCase(own)] as const
  );
  const badges = [
    fail > 0 && badge("bad", "summary", `${fail} failed`),
    skipped > 0 && badge("warn", "summary", `${skipped} skipped`),
    jobs.length < total && badge("warn", "summary", `only ${jobs.length} of ${total} were chosen`),
    pass > 0 && badge("good", "summary", `${pass} passed`),
  ];
  const facts = Object.entries({
    Cases: byCase(jobs).length,
    Variants: jobs.length,
    Comparisons: jobs.flatMap(({ outcome }) => outcome.comparisons).length,
    Version: project.version,
    Platform: `Deno ${Deno.version.deno}, ${Deno.build.target}`,
    Date: new Date().toISOString().slice(0, 10),
    Time: `${seconds.toFixed(0)} s`,
  }).map(([label, text]) => markup`<div><dt>${label}</dt><dd>${text}</dd></div>`);
  const failures = byCase(jobs).filter((own) => tally(own).fail > 0);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Validation · Sauter</title>
<link rel="icon" href="data:,">
<style>${new Html(CARDS + REPORT + STYLE)}</style>
</head>
<body>
<header><div class="title"><span class="brand">Sauter</span><h1>Validation</h1>${badges}</div><dl>${facts}</dl></header>
<main>
<section id="summary"><p class="key">${KEY}</p>${summaryTable([["Failures", failures], ...groups])}</section>
${groups.map(([title, cases]) => markup`<section><h2>${title}</h2>${cases.map(casePart)}</section>\n`)}</main>
${await pageScripts()}
</body>
</html>
`.text;
}
