// Curves and histograms, with error bars.
// @ts-types="@types/d3"
import * as d3 from "d3";
import { drawFrame, type Frame, type FrameOptions, type Plot } from "./frame.ts";
import { showValue } from "./labels.ts";

export interface Curve {
  readonly name: string;
  /** What it shows, if its name is rather that of a case: "a0 = 10". */
  readonly quantity?: string;
  readonly colour: string;
  readonly x: Float64Array;
  /** Makes it a histogram. */
  readonly edges?: Float64Array;
  readonly y: Float64Array;
  readonly errors?: Float64Array;
}

/** With more points than this, a curve is only a line. */
const FEW_POINTS = 48;

function drawCurve(
  { marks, x, y }: Frame,
  curve: Curve,
  { isLog, isAlone }: { isLog: boolean; isAlone: boolean },
): void {
  const { colour, edges, errors } = curve;
  const isDrawn = (k: number): boolean => Number.isFinite(curve.y[k]) && (!isLog || curve.y[k] > 0);
  const indices = d3.range(curve.y.length);
  const corners = indices.flatMap((k) => (edges ? [edges[k], edges[k + 1]] : [curve.x[k]]).map((at) => ({ at, k })));
  const floor = y.range()[0];
  const area = d3.area<{ at: number; k: number }>().x(({ at }) => x(at)).digits(2)
    // On a logarithmic scale, an empty bin's outline drops out of sight.
    .defined(({ k }) => edges ? Number.isFinite(curve.y[k]) : isDrawn(k))
    .y0(isLog ? floor : y(0)).y1(({ k }) => isDrawn(k) ? y(curve.y[k]) : floor + 2);
  const layer = marks.append("g").attr("class", edges ? "histogram" : "curve").attr("fill", colour);
  if (edges && isAlone) layer.append("path").attr("d", area(corners)).attr("fill-opacity", 0.16);
  layer.append("path").attr("class", "line").attr("d", area.lineY1().digits(2)(corners)).attr("fill", "none")
    .attr("stroke", colour).attr("stroke-width", indices.length > 1500 ? 1.1 : 2).attr("stroke-linejoin", "round");
  if (errors) {
    const bars = indices.filter((k) => isDrawn(k) && errors[k] > 0).map((k) => {
      const [at, low, high] = [x(curve.x[k]), curve.y[k] - errors[k], y(curve.y[k] + errors[k])];
      const foot = isLog && low <= 0 ? floor + 1 : y(low);
      return `M${at - 3},${foot}h6m-3,0V${high}m-3,0h6`;
    });
    layer.append("path").attr("class", "errors").attr("d", bars.join("")).attr("stroke", colour);
  }
  const isDot = (k: number): boolean => indices.length <= FEW_POINTS || !(isDrawn(k - 1) || isDrawn(k + 1));
  layer.selectAll("circle").data(edges ? [] : indices.filter((k) => isDrawn(k) && isDot(k))).join("circle")
    .attr("cx", (k) => x(curve.x[k])).attr("cy", (k) => y(curve.y[k])).attr("r", 3);
}

export function linePlot(curves: readonly Curve[], options: FrameOptions): Plot {
  const frame = drawFrame({ ...options, legend: curves.length > 1 ? curves : [] });
  const { svg, x, y } = frame;
  for (const curve of curves) drawCurve(frame, curve, { isLog: options.y.isLog, isAlone: curves.length === 1 });
  return {
    svg,
    probe(atX, atY) {
      if (!frame.contains(atX, atY)) return undefined;
      const points = curves.map((curve) => {
        const k = d3.minIndex(curve.x, (value) => Math.abs(x(value) - atX));
        const height = y(curve.y[k]);
        return { curve, k, height: Number.isFinite(height) ? height : y.range()[0] };
      });
      const { curve, k, height } = d3.least(points, ({ height }) => Math.abs(height - atY))!;
      const values = points.map(({ curve: { name, quantity, y, errors }, k }) => {
        const text = showValue({ name: quantity ?? name, unit: options.y.unit }, y[k], errors?.[k]);
        return quantity === undefined ? text : `${name}: ${text}`;
      });
      return { x: x(curve.x[k]), y: height, lines: [showValue(options.x, curve.x[k]), ...values] };
    },
  };
}
