// @ts-types="@types/d3"
import * as d3 from "d3";
import type { Axis } from "../model.ts";
import { BLANK, type ColourScale } from "./colours.ts";
import { drawFrame, type Plot } from "./frame.ts";
import { showValue } from "./labels.ts";
import { scaleOf, type Span } from "./scales.ts";

export interface HeatMap {
  readonly x: Axis;
  readonly y: Axis;
  /** They run fastest along y. */
  readonly values: Float64Array;
  readonly errors?: Float64Array;
  readonly colours: ColourScale;
  readonly caption: string;
  readonly isNarrow: boolean;
}

/** Pixels of the image to a unit of the SVG. Other programs blur an image of one pixel to a cell. */
const SHARPNESS = 2;
const SHADES = 255;

/** Of points, halfway between neighbours. */
function edgesOf({ values, edges, isLog }: Axis): Float64Array {
  if (edges) return edges;
  const places = isLog ? values.map(Math.log) : values;
  const last = places.length - 1;
  const beyond = (end: number, inner: number): number => 2 * places[end] - places[inner];
  const found = Float64Array.from(
    { length: last + 2 },
    (_, k) => ((places[k - 1] ?? beyond(0, 1)) + (places[k] ?? beyond(last, last - 1))) / 2,
  );
  return isLog ? found.map(Math.exp) : found;
}

function cellFinder(edges: Float64Array): (value: number) => number {
  const sign = edges[0] > edges.at(-1)! ? -1 : 1;
  const rising = edges.map((edge) => sign * edge);
  return (value) => d3.bisectRight(rising, sign * value, 1, edges.length - 1) - 1;
}

/** Each value's colour, as the four bytes of a pixel. */
function pixelsOf(values: Float64Array, colours: ColourScale): Uint32Array {
  const shades = [...d3.range(SHADES).map((k) => colours.ramp(k / (SHADES - 1))), BLANK].map((colour) =>
    d3.rgb(colour)
  );
  const palette = new Uint32Array(new Uint8ClampedArray(shades.flatMap(({ r, g, b }) => [r, g, b, 255])).buffer);
  const shade = scaleOf(colours, [0, SHADES - 1]).clamp(true);
  return Uint32Array.from(values, (value) => palette[Number.isFinite(value) ? Math.round(shade(value)) : SHADES]);
}

export function heatMap(map: HeatMap): Plot {
  const { values, errors, colours, caption, isNarrow } = map;
  const [xEdges, yEdges] = [edgesOf(map.x), edgesOf(map.y)];
  const spanOf = (axis: Axis, edges: Float64Array): Span => ({ ...axis, domain: d3.extent(edges) as [number, number] });
  const frame = drawFrame({ x: spanOf(map.x, xEdges), y: spanOf(map.y, yEdges), colours, caption, isNarrow });
  const { svg, marks, x, y } = frame;
  const [[left, right], [bottom, top]] = [x.range(), y.range()];
  const [columnAt, rowAt, rows] = [cellFinder(xEdges), cellFinder(yEdges), map.y.values.length];

  const image = new ImageData(SHARPNESS * (right - left), SHARPNESS * (bottom - top));
  const [cells, pixels] = [pixelsOf(values, colours), new Uint32Array(image.data.buffer)];
  const columns = d3.range(image.width).map((k) => rows * columnAt(x.invert(left + (k + 0.5) / SHARPNESS)));
  for (let line = 0, to = 0; line < image.height; line++) {
    const row = rowAt(y.invert(top + (line + 0.5) / SHARPNESS));
    for (const column of columns) pixels[to++] = cells[column + row];
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  canvas.getContext("2d", { willReadFrequently: true })!.putImageData(image, 0, 0);
  marks.append("image").attr("x", left).attr("y", top).attr("width", right - left).attr("height", bottom - top)
    .attr("xlink:href", canvas.toDataURL());

  return {
    svg,
    probe(atX, atY) {
      if (!frame.contains(atX, atY)) return undefined;
      const [column, row] = [columnAt(x.invert(atX)), rowAt(y.invert(atY))];
      const [xValue, yValue, at] = [map.x.values[column], map.y.values[row], column * rows + row];
      const lines = [showValue(map.x, xValue), showValue(map.y, yValue), showValue(colours, values[at], errors?.[at])];
      return { x: x(xValue), y: y(yValue), lines };
    },
  };
}
