// Comparisons as a table, and as a plot of how much of its tolerance each one uses.
import { type Html, markup } from "../../io/report/page/html.ts";
import { showNumber, showQuantity } from "../../io/report/units.ts";
import type { Comparison, Outcome } from "../case.ts";

const MOODS = { pass: "good", fail: "bad", skipped: "warn" };
/** In pixels: the plot's size, and one tolerance. */
const [WIDTH, HEIGHT, UNIT] = [200, 18, 62];
/** A larger miss is drawn at the edge. */
const EDGE = 1.5;

export function verdictBadge(verdict: Outcome["verdict"]): Html {
  return markup`<span class="badge ${MOODS[verdict]}">${verdict}</span>`;
}

/** (ours − reference) / tolerance, or the share of an upper bound. Other conditions have none. */
export function deviationOf({ relation, ours, reference, tolerance }: Comparison): number | undefined {
  if (typeof ours !== "number" || typeof reference !== "number") return undefined;
  if (relation === "=") return ours === reference ? 0 : (ours - reference) / (tolerance ?? 0);
  return relation.startsWith("<") && ours >= 0 && reference > 0 ? ours / reference : undefined;
}

/** With enough digits to show a tenth of the tolerance. */
export function numbersOf(comparison: Comparison): Record<"ours" | "reference" | "tolerance", string> {
  const { relation, ours = null, reference = null, tolerance = null, unit = "" } = comparison;
  if (relation === "") return { ours: "", reference: "", tolerance: "" };
  const needed = reference && tolerance ? Math.ceil(Math.log10(Math.abs(reference) / tolerance)) + 2 : 0;
  const show = (value: number | null, digits = Math.min(15, Math.max(5, needed))): string =>
    showQuantity(value, { unit, size: 1 }, digits);
  return relation === "=" ? { ours: show(ours), reference: show(reference), tolerance: `± ${show(tolerance, 3)}` } : {
    ours: show(ours),
    reference: `${relation.replace("<=", "≤").replace(">=", "≥")} ${show(reference)}`,
    tolerance: "",
  };
}

/** A dot for each comparison, on a band that is the tolerance. */
export function deviationPlot(comparisons: readonly Comparison[]): Html | false {
  const dots = comparisons.flatMap((comparison) => {
    const deviation = deviationOf(comparison);
    if (deviation === undefined || Number.isNaN(deviation)) return [];
    const x = WIDTH / 2 + UNIT * Math.max(-EDGE, Math.min(EDGE, deviation));
    const kind = !comparison.passed ? "missed" : comparison.relation === "=" ? "met" : "bounded";
    const title = `${comparison.what}: ${showNumber(deviation, 2)} of what is allowed`;
    return markup`<circle class="${kind}" cx="${x.toFixed(1)}" cy="${
      HEIGHT / 2
    }" r="4"><title>${title}</title></circle>`;
  });
  const band = markup`<rect x="${WIDTH / 2 - UNIT}" width="${2 * UNIT}" height="${HEIGHT}" rx="3"/>`;
  return dots.length > 0 &&
    markup`<svg class="deviation" width="${WIDTH}" height="${HEIGHT}" role="img" aria-label="Deviation in tolerances">${band}<path d="M${
      WIDTH / 2
    },0v${HEIGHT}"/>${dots}</svg>`;
}

export function row(cells: readonly (Html | string | number | false)[], tag: "td" | "th" = "td"): Html {
  return markup`<tr>${cells.map((cell) => markup`<${tag}>${cell}</${tag}>`)}</tr>\n`;
}

export function comparisonTable(comparisons: readonly Comparison[]): Html | false {
  const head = row(["", "Quantity", "Reference", "Sauter", "Tolerance", "Deviation"], "th");
  const rows = comparisons.toSorted((a, b) => Number(a.passed) - Number(b.passed)).map((comparison) => {
    const { ours, reference, tolerance } = numbersOf(comparison);
    const verdict = verdictBadge(comparison.passed ? "pass" : "fail");
    return row([verdict, comparison.what, reference, ours, tolerance, deviationPlot([comparison])]);
  });
  return rows.length > 0 &&
    markup`<div class="card table"><table class="comparisons"><thead>${head}</thead><tbody>${rows}</tbody></table></div>`;
}
