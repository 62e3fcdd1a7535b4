// Small plots in text.
import { formatNumber } from "../../runtime/format.ts";

const WIDTH = 60;
const HEIGHT = 6;
const MAP_HEIGHT = 12;

type Sample = number | null;

/** The two ends of an axis, as text, and its name. */
export interface AxisLabel {
  readonly low: string;
  readonly high: string;
  readonly name: string;
}

function extentOf(values: readonly Sample[], start: readonly number[] = []): [number, number] {
  const known = [...start, ...values.filter((value) => value !== null)];
  return [known.reduce((a, b) => Math.min(a, b), Infinity), known.reduce((a, b) => Math.max(a, b), -Infinity)];
}

function frame(rows: readonly string[], top: string, bottom: string, { low, high, name }: AxisLabel): string[] {
  const margin = Math.max(top.length, bottom.length, 8);
  const width = rows[0].length;
  const gap = Math.max(2, width - low.length - high.length - name.length);
  return [
    ...rows.map((row, k) =>
      k === 0 || k === rows.length - 1
        ? `${(k === 0 ? top : bottom).padStart(margin)} ┤${row}`
        : `${" ".repeat(margin)} │${row}`
    ),
    `${" ".repeat(margin)} └${"─".repeat(width)}`,
    `${" ".repeat(margin + 2)}${low}${" ".repeat(Math.ceil(gap / 2))}${name}${" ".repeat(Math.floor(gap / 2))}${high}`,
  ].map((line) => line.trimEnd());
}

/** Enough digits to tell the two ends apart. */
function endLabels(low: number, high: number): [string, string] {
  const digits = low === high ? 4 : Math.ceil(Math.log10(Math.max(-low, high) / (high - low))) + 3;
  return [high, low].map((value) => formatNumber(value, Math.max(3, Math.min(12, digits)))) as [string, string];
}

/** For each of `count` places, the indices of the items that fall on it. A place is at least one item wide. */
function cover(items: number, count: number): number[][] {
  return Array.from({ length: count }, (_, k) => {
    const first = Math.floor(k * items / count);
    return Array.from({ length: Math.max(1, Math.floor((k + 1) * items / count) - first) }, (_, j) => first + j);
  });
}

function meanOf(values: readonly Sample[]): Sample {
  const known = values.filter((value) => value !== null);
  return known.length > 0 ? known.reduce((a, b) => a + b) / known.length : null;
}

/** A curve in Braille dots through evenly spaced samples. Where there are more samples than dots it shows their envelope. */
export function linePlot(values: readonly Sample[], axis: AxisLabel): string[] {
  const [low, high] = extentOf(values);
  if (low > high) return [];
  if (low === high && !values.includes(null)) return [`  ${formatNumber(low, 6)} for every ${axis.name}`];
  const cells = Array.from({ length: HEIGHT }, () => new Array<number>(WIDTH).fill(0));
  const dot = (place: number, value: number): void => {
    const x = Math.round(place / Math.max(1, values.length - 1) * (2 * WIDTH - 1));
    const y = Math.round((high > low ? (high - value) / (high - low) : 0.5) * (4 * HEIGHT - 1));
    cells[y >> 2][x >> 1] |= 1 << [[0, 1, 2, 6], [3, 4, 5, 7]][x & 1][y & 3];
  };
  const between = Math.max(4 * HEIGHT, Math.ceil(4 * WIDTH / Math.max(1, values.length - 1)));
  values.forEach((value, k) => {
    const next = values[k + 1] ?? null;
    for (let j = 0; value !== null && j < (next === null ? 1 : between); j++) {
      dot(k + j / between, value + ((next ?? value) - value) * j / between);
    }
  });
  return frame(
    cells.map((row) => row.map((dots) => dots ? String.fromCharCode(0x2800 + dots) : " ").join("")),
    ...endLabels(low, high),
    axis,
  );
}

/** Bars from zero. Blocks cannot hang down, so values of which some are negative are drawn as a curve of steps. */
export function barPlot(values: readonly Sample[], axis: AxisLabel): string[] {
  if (values.every((value) => value === null)) return [];
  if (values.some((value) => value !== null && value < 0)) {
    return linePlot(values.flatMap((value) => new Array(Math.ceil(2 * WIDTH / values.length)).fill(value)), axis);
  }
  const width = values.length > WIDTH ? WIDTH : values.length * Math.max(1, Math.round(WIDTH / values.length - 0.01));
  const bars = cover(values.length, width).map((indices) => meanOf(indices.map((k) => values[k])));
  const [low, high] = extentOf(bars, [0]);
  const eighths = bars.map((value) =>
    value === null || high === low ? 0 : Math.round((value - low) / (high - low) * 8 * HEIGHT)
  );
  const rows = Array.from(
    { length: HEIGHT },
    (_, row) => eighths.map((level) => " ▁▂▃▄▅▆▇█"[Math.max(0, Math.min(8, level - 8 * (HEIGHT - 1 - row)))]).join(""),
  );
  return frame(rows, ...endLabels(low, high), axis);
}

/** Shades of a table whose first index runs to the right and whose second runs up. */
export function heatMap(values: readonly (readonly Sample[])[], across: AxisLabel, up: AxisLabel): string[] {
  const columns = cover(values.length, WIDTH);
  const cells = cover(values[0].length, MAP_HEIGHT).reverse().map((rows) =>
    columns.map((xs) => meanOf(xs.flatMap((x) => rows.map((y) => values[x][y]))))
  );
  const [low, high] = extentOf(cells.flat(), [0]);
  const shade = (value: Sample): string =>
    value === null || high === low ? " " : " ░▒▓█"[Math.ceil(4 * (value - low) / (high - low))];
  const key = `${up.name} runs up; ░ to █ is ${formatNumber(low, 3)} to ${formatNumber(high, 3)}`;
  return [key, ...frame(cells.map((row) => row.map(shade).join("")), up.high, up.low, across)];
}
