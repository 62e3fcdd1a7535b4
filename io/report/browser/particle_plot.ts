// Particles as dots, or their tracks as lines.
// @ts-types="@types/d3"
import * as d3 from "d3";
import { type Column, type Group, rangeOf } from "../model.ts";
import type { ColourScale } from "./colours.ts";
import { drawFrame, type FrameOptions, type Plot } from "./frame.ts";
import { showValue } from "./labels.ts";
import { scaleOf } from "./scales.ts";

export interface Swarm extends Group {
  readonly colour: string;
  /** Indices into the columns. */
  readonly rows: readonly number[];
}

export interface ParticlePlot extends FrameOptions {
  readonly isTracks: boolean;
  readonly swarms: readonly Swarm[];
  /** Along x and y, and then any others that a tooltip names. */
  readonly columns: readonly Column[];
  /** Colours dots by a column, rather than by their swarm. */
  readonly shade?: { readonly values: Float64Array; readonly scale: ColourScale };
}

const SHADES = 48;
/** How near the pointer must come to a particle. */
const REACH = 30;

/** Whether a row follows a step of more than half the box, which is the way round its periodic boundary. */
function wrapFinder(columns: readonly Column[]): (row: number) => boolean {
  const boxed = columns.filter(({ mayWrap }) => mayWrap).map(({ values }) => ({ values, range: rangeOf(values) }));
  return (row) =>
    boxed.some(({ values, range }) => Math.abs(values[row] - values[row - 1]) > (range[1] - range[0]) / 2);
}

export function particlePlot(plot: ParticlePlot): Plot {
  const { swarms, columns, shade } = plot;
  const frame = drawFrame({ ...plot, colours: shade?.scale });
  const { svg, marks, x, y } = frame;
  const dots = swarms.map((swarm) =>
    swarm.rows.map((row) => ({ swarm, row, x: x(columns[0].values[row]), y: y(columns[1].values[row]) }))
      .filter(({ x, y }) => Number.isFinite(x + y))
  );
  const all = dots.flat();
  const place = ({ x, y }: { x: number; y: number }): string => `${x.toFixed(2)},${y.toFixed(2)}`;
  const layer = marks.append("g").attr("fill", "none").attr("stroke-linecap", "round").attr("stroke-linejoin", "round");
  if (plot.isTracks) {
    const wraps = wrapFinder(columns.slice(0, 2));
    for (const track of dots.filter(({ length }) => length > 0)) {
      const path = track.map((dot, k) =>
        track[k - 1]?.row !== dot.row - 1 || wraps(dot.row) ? `M${place(dot)}h0` : `L${place(dot)}`
      );
      layer.append("path").attr("class", "track").attr("d", path.join("")).attr("stroke", track[0].swarm.colour)
        .attr("stroke-width", 1.4).attr("stroke-opacity", dots.length > 24 ? 0.55 : 0.85);
      layer.append("path").attr("d", `M${place(track.at(-1)!)}h0`).attr("stroke", track[0].swarm.colour).attr(
        "stroke-width",
        5,
      );
    }
  } else {
    const level = shade && scaleOf(shade.scale, [0, SHADES]).clamp(true);
    const byColour = d3.group(
      all,
      ({ swarm, row }) =>
        shade && level ? shade.scale.ramp(Math.round(level(shade.values[row]) || 0) / SHADES) : swarm.colour,
    );
    // One path for each colour: thousands of elements would make the slider drag.
    for (const [colour, alike] of byColour) {
      layer.append("path").attr("class", "dots").attr("d", alike.map((dot) => `M${place(dot)}h0`).join(""))
        .attr("stroke", colour).attr("stroke-width", all.length > 1000 ? 2.2 : 4.5).attr("stroke-opacity", 0.75);
    }
  }
  return {
    svg,
    probe(atX, atY) {
      const distance = ({ x, y }: { x: number; y: number }): number => Math.hypot(x - atX, y - atY);
      const dot = d3.least(all, distance);
      if (!dot || distance(dot) > REACH) return undefined;
      const { species, id } = dot.swarm;
      const values = [...new Set(columns)].map((column) => showValue(column, column.values[dot.row]));
      return { x: dot.x, y: dot.y, lines: [id === undefined ? species : `${species}, id ${id}`, ...values] };
    },
  };
}
