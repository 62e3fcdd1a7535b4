// The report of one run.
import { counted } from "../../runtime/format.ts";
import type { Diagnostic, ExpectationResult, Results } from "../../runtime/mod.ts";
import type { Reels } from "./dumps/reels.ts";
import { eachNumber, type Output, outputSource, suffixesOf } from "./figures/outputs.ts";
import type { Source } from "./figures/source.ts";
import { typesetUnit } from "./model.ts";
import { asManyAsFit, type Html, markup } from "./page/html.ts";
import { badge, type Heading, type Page, section } from "./page/page.ts";
import { readableUnit, showNumber, showQuantity, unitFor } from "./units.ts";

export interface RunReport extends Heading {
  readonly results: Results;
  readonly data: Reels;
}

const MAX_TILE_ROWS = 16;

function tile([name, { value = null, error, unit }]: readonly [string, Output]): Html {
  const [numbers, errors]: number[][] = [[], []];
  eachNumber(value, (number) => numbers.push(number));
  if (error !== undefined) eachNumber(error, (number) => errors.push(number));
  const shown = unitFor(unit, numbers);
  const rows = suffixesOf(value).slice(0, MAX_TILE_ROWS).map((suffix, k) =>
    markup`<dd>${suffix !== "" && markup`<i>${suffix.replace(/^\./, "")}</i> `}<b>${
      showNumber(numbers[k] / shown.size)
    }</b>${errors[k] >= 0 && ` ± ${showNumber(errors[k] / shown.size, 2)}`} ${
      !Number.isNaN(numbers[k]) && typesetUnit(shown.unit)
    }</dd>`
  );
  const rest = numbers.length > MAX_TILE_ROWS && markup`<dd>and ${numbers.length - MAX_TILE_ROWS} more</dd>`;
  return markup`<div class="card${numbers.length > 1 && " several"}"><dt>${name}</dt>${rows}${rest}</div>`;
}

export function tiles(outputs: readonly (readonly [string, Output])[]): Html | false {
  const single = outputs.filter(([, { value, axes }]) => value !== undefined && !axes?.length);
  const { shown, note } = asManyAsFit(single, tile, { noun: "values" });
  return single.length > 0 && markup`<section id="values"><dl class="tiles">${shown}</dl>${note}</section>\n`;
}

function expectationRow({ text, passed, value, target, tolerance, relation, unit }: ExpectationResult): Html {
  const shown = readableUnit(Math.max(Math.abs(value ?? 0), Math.abs(target ?? 0)), unit);
  const wanted = relation === "="
    ? `${showQuantity(target, shown)} ± ${showQuantity(tolerance, shown, 3)}`
    : `${relation} ${showQuantity(target, shown)}`;
  const verdict = markup`<span class="badge ${passed ? "good" : "bad"}">${passed ? "pass" : "fail"}</span>`;
  const [got, expected] = relation ? [showQuantity(value, shown), wanted] : ["", ""];
  return markup`<tr><td>${verdict}</td><td><code>${text}</code></td><td>${got}</td><td>${expected}</td></tr>`;
}

export function expectationTable(expectations: readonly ExpectationResult[]): Html | false {
  const failuresFirst = expectations.toSorted((a, b) => Number(a.passed) - Number(b.passed));
  const { shown, note } = asManyAsFit(failuresFirst, expectationRow, { noun: "expectations" });
  const head = markup`<thead><tr><th></th><th>Expectation</th><th>Got</th><th>Expected</th></tr></thead>`;
  return expectations.length > 0 &&
    section("Expectations", markup`<div class="card table"><table>${head}<tbody>${shown}</tbody></table></div>`, note);
}

function warningList(diagnostics: readonly Diagnostic[]): Html | false {
  const { shown, note } = asManyAsFit(
    diagnostics,
    ({ message, help, line, code }) =>
      markup`<li class="card"><p>${
        line > 0 && markup`<a href="#line-${line}">Line ${line}</a> `
      }${message} <code>${code}</code></p>${help !== undefined && markup`<p class="note">${help}</p>`}</li>`,
    { noun: "warnings" },
  );
  return diagnostics.length > 0 && section("Warnings", markup`<ul class="warnings">${shown}</ul>`, note);
}

function fileTable(outputs: readonly (readonly [string, Output])[]): Html | false {
  const dumps = outputs.filter(([, { file }]) => file !== undefined);
  const { shown, note } = asManyAsFit(
    dumps,
    ([name, { file, times }]) =>
      markup`<tr><td>${name}</td><td><code>${file}</code></td><td>${times?.length}</td></tr>`,
    { noun: "files" },
  );
  const head = markup`<thead><tr><th>Output</th><th>Newest file</th><th>Times</th></tr></thead>`;
  return dumps.length > 0 &&
    section("Files", markup`<div class="card table"><table>${head}<tbody>${shown}</tbody></table></div>`, note);
}

/** The figures of a run by output, in the script's order. */
export function figureSources({ outputs }: Results, dumps: ReadonlyMap<string, Source>): Source[] {
  const named = Object.entries(outputs).map(([name, output]) => [name, outputSource(name, output)] as const);
  return [...new Map([...named, ...dumps]).values()].filter((source) => source !== undefined);
}

export function runPage({ title, source, facts, results, data }: RunReport): Page {
  const { expectations, diagnostics } = results;
  const outputs: [string, Output][] = Object.entries(results.outputs);
  const failed = expectations.filter(({ passed }) => !passed).length;

  return {
    title,
    source,
    facts,
    badges: [
      failed > 0 && badge("bad", "expectations", `${counted(failed, "expectation")} failed`),
      failed === 0 && expectations.length > 0 &&
      badge("good", "expectations", `${counted(expectations.length, "expectation")} met`),
      diagnostics.length > 0 && badge("warn", "warnings", counted(diagnostics.length, "warning")),
    ],
    above: [tiles(outputs)],
    figures: figureSources(results, data.sources()).map((source) => () => source),
    below: [expectationTable(expectations), warningList(diagnostics), fileTable(outputs)],
    marked: new Set(diagnostics.map(({ line }) => line)),
  };
}
