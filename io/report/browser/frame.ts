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

const [WIDTH, HEIGHT] = [640, 390];
const [LEFT, BOTTOM] = [72, HEIGHT - 50];
const FONT = 'Inter, "Helvetica Neue", "Segoe UI", Helvetica, Arial, sans-serif';
/** About the width of a letter, and the height of a row, in a legend. */
const [LETTER, ROW] = [7.2, 18];
const MAX_TITLE = 44;

let clips = 0;

function drawAxis(root: Layer, span: Span, scale: Scale, side: "bottom" | "left" | "right", at: number): number[] {
  const { title, marks } = ticksOf(span, side === "bottom" ? 7 : 6);
  const axis = { bottom: d3.axisBottom, left: d3.axisLeft, right: d3.axisRight }[side]<number>(scale)
    .tickValues(marks.map(({ value }) => value)).tickFormat((_, k) => marks[k].text).tickSize(5).tickPadding(4).offset(
      0,
    );
  const layer = root.append("g").attr("transform", side === "bottom" ? `translate(0,${at})` : `translate(${at},0)`)
    .call(axis).attr("class", `axis ${side}`).attr("font-size", 13).attr("font-family", null);
  layer.select(".domain").remove();
  layer.selectAll("text").attr("fill", SOFT);
  layer.selectAll("line").attr("stroke", SOFT).filter((_, k) => !marks[k].text).attr("transform", "scale(0.55)");
  const middle = d3.mean(scale.range())!;
  const place = {
    bottom: `translate(${middle},41)`,
    left: `translate(-56,${middle}) rotate(-90)`,
    right: `translate(62,${middle}) rotate(-90)`,
  };
  layer.append("text").attr("class", "title").attr("transform", place[side]).attr("text-anchor", "middle")
    .attr("font-size", 14).attr("fill", INK).text(shortened(title, MAX_TITLE));
  return marks.filter(({ text }) => text).map(({ value }) => scale(value));
}

/** @returns How many rows it takes. */
function drawLegend(root: Layer, legend: NonNullable<FrameOptions["legend"]>, right: number): number {
  let [x, row] = [LEFT, 0];
  for (const { name, colour } of legend) {
    const text = shortened(name, 28);
    const width = 30 + LETTER * text.length;
    if (x > LEFT && x + width > right) [x, row] = [LEFT, row + 1];
    const entry = root.append("g").attr("class", "legend").attr("transform", `translate(${x},${15 + ROW * row})`);
    entry.append("rect").attr("y", -6.5).attr("width", 14).attr("height", 4).attr("rx", 2).attr("fill", colour);
    entry.append("text").attr("x", 19).attr("fill", INK).text(text);
    x += width;
  }
  return row + 1;
}

function drawColourBar(root: Layer, colours: ColourScale, left: number, top: number): void {
  const [steps, width] = [96, 12];
  const height = (BOTTOM - top) / steps;
  root.append("g").attr("shape-rendering", "crispEdges").selectAll("rect").data(d3.range(steps)).join("rect")
    .attr("x", left).attr("width", width).attr("y", (k) => top + k * height)
    .attr("height", (k) => k < steps - 1 ? 2 * height : height).attr("fill", (k) => colours.ramp(1 - k / (steps - 1)));
  drawAxis(root, colours, scaleOf(colours, [BOTTOM, top]), "right", left + width);
}

export function drawFrame(options: FrameOptions): Frame {
  const { legend = [], colours } = options;
  const svg = d3.create("svg").attr("viewBox", `0 0 ${WIDTH} ${HEIGHT}`).attr("width", WIDTH).attr("height", HEIGHT)
    .attr("role", "img").attr("font-family", FONT).attr("font-size", 13);
  svg.append("rect").attr("width", WIDTH).attr("height", HEIGHT).attr("fill", "#fff");
  const root = svg.append("g");
  const right = WIDTH - (colours ? 96 : 18);
  const caption = shortened(options.caption, 64);
  root.append("text").attr("class", "caption").attr("x", right).attr("y", 15).attr("text-anchor", "end")
    .attr("fill", SOFT).text(caption);
  // The room for the caption goes in steps, so that the legend stays put while a slider moves.
  const top = 6 + ROW * drawLegend(root, legend, right - LETTER * 20 * Math.ceil(caption.length / 20));
  const [x, y] = [scaleOf(options.x, [LEFT, right]), scaleOf(options.y, [BOTTOM, top])];
  const lines = [
    ...drawAxis(root, options.x, x, "bottom", BOTTOM).map((at) => `M${at},${top}V${BOTTOM}`),
    ...drawAxis(root, options.y, y, "left", LEFT).map((at) => `M${LEFT},${at}H${right}`),
  ];
  root.append("path").attr("d", lines.join("")).attr("stroke", "#edf0f4");
  const [outline, clip] = [`M${LEFT},${top}H${right}V${BOTTOM}H${LEFT}Z`, `clip-${clips++}`];
  root.append("clipPath").attr("id", clip).append("path").attr("d", outline);
  const marks = root.append("g").attr("class", "marks").attr("clip-path", `url(#${clip})`);
  root.append("path").attr("d", outline).attr("fill", "none").attr("stroke", "#b4bccb");
  if (colours) drawColourBar(root, colours, right + 14, top);
  const contains = (atX: number, atY: number): boolean => atX >= LEFT && atX <= right && atY >= top && atY <= BOTTOM;
  return { svg: svg.node()!, marks, x, y, contains };
}
