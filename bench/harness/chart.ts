// Every gain as a dot on one logarithmic axis, with its range and its target.
import { type Figure, isCompared, scoreOf, verdictOf } from "./figure.ts";
import type { Measurement } from "./record.ts";
import { roundedMedian } from "./table.ts";

const [WIDTH, MARGIN, LINE] = [860, 16, 19];
const PLOT = { left: 330, right: 740 };
/** A gain beyond these ends is drawn as an arrow. */
const TICKS = [0.5, 1, 2, 5, 10, 20, 50, 100, 200];

// It paints its own background, because a page need not follow the reader's colour scheme.
const STYLE = `
  svg { font: 13px system-ui, sans-serif; --paper: #fff; --ink: #1f2328; --faint: #d8dee4; --met: #0969da; --missed: #bc4c00 }
  @media (prefers-color-scheme: dark) {
    svg { --paper: #0d1117; --ink: #e6edf3; --faint: #30363d; --met: #58a6ff; --missed: #f0883e }
  }
  svg, .plain { color: var(--ink) }
  .met { color: var(--met) }
  .missed { color: var(--missed) }
  rect { fill: var(--paper) }
  text { fill: currentColor }
  path { stroke: currentColor; fill: none }
  .grid { stroke: var(--faint) }
  .target { stroke: var(--ink); stroke-width: 2 }
  .mark { stroke: currentColor; stroke-width: 1.5; fill: currentColor }
  .missed .mark { fill: var(--paper) }`;

function isOnAxis(gain: number): boolean {
  return gain >= TICKS[0] && gain <= TICKS.at(-1)!;
}

function xOf(gain: number): number {
  const share = Math.log(gain / TICKS[0]) / Math.log(TICKS.at(-1)! / TICKS[0]);
  return Math.round(PLOT.left + (PLOT.right - PLOT.left) * Math.min(1, Math.max(0, share)));
}

/** `y` is its middle. */
function text(x: number, y: number, words: string, attributes = ""): string {
  return `<text x="${x}" y="${y + 4}" ${attributes}>${words.replace(/[&<]/g, (c) => `&#${c.charCodeAt(0)};`)}</text>`;
}

function dot(x: number, y: number): string {
  return `<circle class="mark" cx="${x}" cy="${y}" r="4"/>`;
}

function targetMark(x: number, y: number): string {
  return `<path class="target" d="M${x} ${y - 7}v14"/>`;
}

function row(figure: Figure, y: number): string {
  const [{ median, low, high }, verdict, { name, ours, target }] = [scoreOf(figure)!, verdictOf(figure), figure];
  const arrow = `<path class="mark" d="M${xOf(median)} ${y - 4}v8l${median > 1 ? 9 : -9} -4z"/>`;
  return [
    text(2 * MARGIN, y, `${name}, ${ours.label}`),
    target !== undefined && isOnAxis(target) ? targetMark(xOf(target), y) : "",
    `<g class="${verdict ?? "plain"}"><path d="M${xOf(low)} ${y}H${xOf(high)}"/>`,
    isOnAxis(median) ? dot(xOf(median), y) : arrow,
    text(WIDTH - MARGIN, y, `${roundedMedian(median, figure)}×`, 'text-anchor="end"'),
    "</g>",
  ].join("");
}

function legend(y: number): string[] {
  const entries = [["met", "target met"], ["missed", "target missed"], ["plain", "no target"]];
  const at = (k: number): number => PLOT.left + 125 * k;
  return [
    text(MARGIN, y, "Times as fast; an arrow lies beyond the axis"),
    ...entries.map(([kind, words], k) => `<g class="${kind}">${dot(at(k), y)}${text(at(k) + 10, y, words)}</g>`),
    targetMark(at(entries.length), y) + text(at(entries.length) + 10, y, "target"),
  ];
}

/** An SVG image, if anything was compared. */
export function chartOf(measurements: readonly Measurement[]): string | undefined {
  const panels = measurements
    .map(({ title, figures }) => ({ title, gains: figures.filter((own) => own.score === "gain" && isCompared(own)) }))
    .filter(({ gains }) => gains.length > 0);
  if (panels.length === 0) return undefined;
  let y = MARGIN + LINE;
  const body = panels.flatMap(({ title, gains }) => {
    const top = y + 2 * LINE;
    y = top + gains.length * LINE - LINE / 2;
    return [
      text(MARGIN, top - LINE / 2, title, 'font-weight="600"'),
      ...TICKS.map((tick) =>
        `<path class="${tick === 1 ? "plain" : "grid"}" d="M${xOf(tick)} ${top}V${y + LINE / 2}"/>`
      ),
      ...gains.map((figure, k) => row(figure, top + (k + 0.5) * LINE)),
    ];
  });
  const axis = (at: number): string[] => TICKS.map((tick) => text(xOf(tick), at, `${tick}×`, 'text-anchor="middle"'));
  const height = y + 2 * LINE + MARGIN;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}">`,
    `<style>${STYLE}\n</style>`,
    `<rect width="${WIDTH}" height="${height}" rx="6"/>`,
    ...[...legend(MARGIN + 4), ...body, ...axis(y + 1.5 * LINE)],
    "</svg>\n",
  ].join("\n");
}
