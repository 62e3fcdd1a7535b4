// Figures as rows of text, for the terminal and for the docs.
import { formatNumber } from "../../runtime/format.ts";
import { type Figure, isCompared, scoreOf, type Side, verdictOf } from "./figure.ts";
import type { Measurement } from "./record.ts";
import { type Spread, spreadOf } from "./statistics.ts";

export const HEADS = ["Case", "Sauter", "Beside", "Ratio", "Target", "Note"];
const [START, END] = ["<!-- `deno task bench` writes what follows. -->", "<!-- End of what it writes. -->"];

/** Three digits, also of a whole number. */
export function rounded(value: number): string {
  return value >= 1e6 ? value.toExponential(2).replace("e+", "e") : formatNumber(Number(value.toPrecision(3)), 3);
}

/** A narrow miss keeps the digits that set it apart from its target. */
export function roundedMedian(median: number, figure: Figure): string {
  if (verdictOf(figure) !== "missed") return rounded(median);
  const to = (digits: number): number => Number(median.toPrecision(digits));
  let digits = 3;
  while (to(digits) === figure.target) digits++;
  return digits === 3 ? rounded(median) : String(to(digits));
}

function withRange({ median, low, high }: Spread, unit: string, figure: Figure): string {
  return `${roundedMedian(median, figure)}${unit}${low < high ? ` (${rounded(low)} to ${rounded(high)})` : ""}`;
}

export function rowOf(figure: Figure): string[] {
  const { name, unit, ours, score, target, note = "" } = figure;
  const middle = ({ label, costs }: Side): string => `${label}: ${rounded(spreadOf(costs).median)} ${unit}`;
  const measured = isCompared(figure)
    ? [middle(ours), middle(figure.other), withRange(scoreOf(figure)!, "×", figure)]
    : [`${ours.label}: ${withRange(spreadOf(ours.costs), ` ${unit}`, figure)}`, "", ""];
  const verdict = verdictOf(figure);
  const goal = `${score === "gain" ? "≥" : "≤"} ${target}${score === "cost" ? ` ${unit}` : ""}`;
  return [name, ...measured, verdict ? `${goal}: ${verdict}` : "", note];
}

export function tally(figures: readonly Figure[]): string {
  const verdicts = figures.map(verdictOf).filter((verdict) => verdict !== undefined);
  if (verdicts.length === 0) return "No target applies to these figures.";
  return `Targets met: ${verdicts.filter((verdict) => verdict === "met").length} of ${verdicts.length}.`;
}

function escaped(text: string): string {
  return text.replace(/[\\|<*[`]/g, "\\$&");
}

function markdownTable(measurements: readonly Measurement[]): string {
  const rows = measurements.flatMap(({ title, figures }) => [
    HEADS.map((_, k) => k === 0 ? `**${escaped(title)}**` : ""),
    ...figures.map((figure) => rowOf(figure).map((cell) => escaped(cell).replace(/: missed$/, ": **missed**"))),
  ]);
  return [HEADS, HEADS.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

/** Groups that were measured under the same conditions share a line. */
function conditions(measurements: readonly Measurement[]): string {
  const shared = Map.groupBy(
    measurements,
    ({ date, machine, rounds }) => `${rounds} round${rounds === 1 ? "" : "s"} on ${date}; ${escaped(machine)}`,
  );
  return [...shared].map(([when, groups]) => {
    const tools = new Set(groups.flatMap(({ tools }) => tools));
    return `- ${groups.map(({ name }) => `\`${name}\``).join(", ")}: ${when}; ${escaped([...tools].join("; "))}.`;
  }).join("\n");
}

/** The page, with the figures between its two markers. `chart` is the chart's address, if there is one. */
export function pageWith(page: string, measurements: readonly Measurement[], chart?: string): string {
  const [start, end] = [page.indexOf(START), page.indexOf(END)];
  if (start < 0 || end < start) throw new Error(`The page needs the lines ${START} and ${END}, to hold the table`);
  const parts = measurements.length === 0 ? ["Nothing has been measured yet."] : [
    ...chart ? [`![The gains of the table below, beside their targets](${chart})`] : [],
    tally(measurements.flatMap(({ figures }) => figures)),
    markdownTable(measurements),
    conditions(measurements),
  ];
  return [page.slice(0, start) + START, ...parts, page.slice(end)].join("\n\n");
}
