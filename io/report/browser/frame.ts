// What every plot has: axes, a legend, a colour bar. All styles are attributes, so that a saved SVG stands alone.
// @ts-types="@types/d3"
import * as d3 from "d3";
import { type ColourScale, INK, SOFT } from "./colours.ts";
import { shortened } from "./labels.ts";
import { type Scale, scaleOf, type Span, ticksOf } from "./scales.ts";

export type Layer = d3.Selection<SVGGElement, undefined, null, undefined>;

export interface Plot {
  readonly svg: SVGSVGElement;
  /** The data nearest to a point of the SVG: where they lie, and what to say of them. */
  probe(x: number, y: number): { readonly x: number; readonly y: number; readonly lines: string[] } | undefined;
}

export interface FrameOptions {
  readonly x: Span;
  readonly y: Span;
  /** For a phone, where a wide plot would shrink until its text is too small to read. */
  readonly isNarrow: boolean;
  /** Where the sliders stand. */
  readonly caption: string;
  readonly legend?: readonly { readonly name: string; readonly colour: string }[];
  readonly colours?: ColourScale;
}

export interface Frame {
  readonly svg: SVGSVGElement;
  /** Clipped to the axes. */
  readonly marks: Layer;
  readonly x: Scale;
  readonly y: Scale;
  contains(x: number, y: number): boolean;
}

interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

const [WIDE, NARROW] = [[640, 390], [400, 320]];
const FONT = 'Inter, "Helvetica Neue", "Segoe UI", Helvetica, Arial, sans-serif';
/** About the width of a letter, and the height of a row of the legend. */
const [LETTER, ROW] = [7.5, 18];
const [BAR_GAP, BAR_WIDTH] = [14, 12];
/** Room to a tick. */
const [TICK_WIDTH, TICK_HEIGHT] = [80, 54];
const MAX_TITLE = 44;
const SPACES = [/^[xyz]$/, /^k[xyz]$/];

let clips = 0;

/** The room that an upright axis needs for its ticks and its title. */
function marginOf(span: Span): number {
  const { marks } = ticksOf(span, 6);
  return 36 + Math.ceil(LETTER * Math.max(4, ...marks.map(({ text }) => text.length)));
}

/** @returns Where its labelled ticks lie. */
function drawAxis(root: Layer, span: Span, side: "bottom" | "left" | "right", box: Box): number[] {
  const { left, right, top, bottom } = box;
  const isLevel = side === "bottom";
  const scale = scaleOf(span, isLevel ? [left, right] : [bottom, top]);
  const count = isLevel ? (right - left) / TICK_WIDTH : (bottom - top) / TICK_HEIGHT;
  const { title, marks } = ticksOf(span, Math.max(4, Math.round(count)));
  const axis = { bottom: d3.axisBottom, left: d3.axisLeft, right: d3.axisRight }[side]<number>(scale);
  axis.tickValues(marks.map(({ value }) => value)).tickFormat((_, k) => marks[k].text);
  axis.tickSize(5).tickPadding(4).offset(0);
  const layer = root.append("g").attr("transform", isLevel ? `translate(0,${bottom})` : `translate(${box[side]},0)`)
    .call(axis).attr("class", `axis ${side}`).attr("font-size", 13).attr("font-family", null);
  layer.select(".domain").remove();
  layer.selectAll("text").attr("fill", SOFT);
  layer.selectAll("line").attr("stroke", SOFT).filter((_, k) => !marks[k].text).attr("transform", "scale(0.55)");
  const middle = d3.mean(scale.range())!;
  const away = side === "left" ? 16 - marginOf(span) : marginOf(span) - 6;
  layer.append("text").attr("class", "title").text(shortened(title, MAX_TITLE))
    .attr("transform", isLevel ? `translate(${middle},41)` : `translate(${away},${middle}) rotate(-90)`)
    .attr("text-anchor", "middle").attr("font-size", 14).attr("fill", INK);
  return marks.filter(({ text }) => text).map(({ value }) => scale(value));
}

/** @returns How many rows it takes. */
function drawLegend(root: Layer, legend: NonNullable<FrameOptions["legend"]>, left: number, right: number): number {
  let [x, row] = [left, 0];
  for (const { name, colour } of legend) {
    const text = shortened(name, 28);
    const width = 30 + LETTER * text.length;
    if (x > left && x + width > right) [x, row] = [left, row + 1];
    const entry = root.append("g").attr("class", "legend").attr("transform", `translate(${x},${15 + ROW * row})`);
    entry.append("rect").attr("y", -6.5).attr("width", 14).attr("height", 4).attr("rx", 2).attr("fill", colour);
    entry.append("text").attr("x", 19).attr("fill", INK).text(text);
    x += width;
  }
  return row + 1;
}

function drawColourBar(root: Layer, colours: ColourScale, box: Box): void {
  const steps = 96;
  const height = (box.bottom - box.top) / steps;
  // Each strip reaches under the next, so that no seam shows.
  root.append("g").attr("shape-rendering", "crispEdges").selectAll("rect").data(d3.range(steps)).join("rect")
    .attr("x", box.right + BAR_GAP).attr("width", BAR_WIDTH).attr("y", (k) => box.top + k * height)
    .attr("height", (k) => k < steps - 1 ? 2 * height : height).attr("fill", (k) => colours.ramp(1 - k / (steps - 1)));
  drawAxis(root, colours, "right", { ...box, right: box.right + BAR_GAP + BAR_WIDTH });
}

/** Two directions of space get the same scale, so that a circle is round, unless that leaves only a sliver. */
function toScale(box: Box, { x, y }: FrameOptions): Box {
  const aspect = (x.domain[1] - x.domain[0]) / (y.domain[1] - y.domain[0]);
  const isSpace = SPACES.some((names) => names.test(x.name) && names.test(y.name));
  if (!isSpace || x.unit !== y.unit || x.isLog || y.isLog || aspect < 0.7 || aspect > 3) return box;
  const [width, height] = [box.right - box.left, box.bottom - box.top];
  const [across, up] = [width - height * aspect, height - width / aspect].map((gap) =>
    Math.max(0, Math.round(gap / 2))
  );
  return { left: box.left + across, right: box.right - across, top: box.top + up, bottom: box.bottom - up };
}

export function drawFrame(options: FrameOptions): Frame {
  const { legend = [], colours } = options;
  const [width, height] = options.isNarrow ? NARROW : WIDE;
  const svg = d3.create("svg").attr("viewBox", `0 0 ${width} ${height}`).attr("width", width).attr("height", height)
    .attr("role", "img").attr("font-family", FONT).attr("font-size", 13);
  svg.append("rect").attr("class", "paper").attr("width", width).attr("height", height).attr("fill", "#fff");
  const root = svg.append("g");
  const [start, end] = [marginOf(options.y), width - (colours ? BAR_GAP + BAR_WIDTH + marginOf(colours) : 20)];
  const caption = shortened(options.caption, 64);
  // The room for the caption goes in steps, so that the legend stays put while a slider moves.
  const rows = drawLegend(root, legend, start, end - LETTER * 16 * Math.ceil(caption.length / 16));
  const box = toScale({ left: start, right: end, top: 6 + ROW * rows, bottom: height - 50 }, options);
  const { left, right, top, bottom } = box;
  const [captionX, captionY] = legend.length > 0 ? [end, 15] : [right, top - 9];
  root.append("text").attr("class", "caption").attr("x", captionX).attr("y", captionY).attr("text-anchor", "end")
    .attr("fill", SOFT).text(caption);
  const lines = [
    ...drawAxis(root, options.x, "bottom", box).map((at) => `M${at},${top}V${bottom}`),
    ...drawAxis(root, options.y, "left", box).map((at) => `M${left},${at}H${right}`),
  ];
  root.append("path").attr("class", "rules").attr("d", lines.join("")).attr("stroke", "#edf0f4");
  const [outline, clip] = [`M${left},${top}H${right}V${bottom}H${left}Z`, `clip-${clips++}`];
  root.append("clipPath").attr("id", clip).append("path").attr("d", outline);
  const marks = root.append("g").attr("class", "marks").attr("clip-path", `url(#${clip})`);
  root.append("path").attr("class", "outline").attr("d", outline).attr("fill", "none").attr("stroke", "#b4bccb");
  if (colours) drawColourBar(root, colours, box);
  return {
    svg: svg.node()!,
    marks,
    x: scaleOf(options.x, [left, right]),
    y: scaleOf(options.y, [bottom, top]),
    contains: (x, y) => x >= left && x <= right && y >= top && y <= bottom,
  };
}
