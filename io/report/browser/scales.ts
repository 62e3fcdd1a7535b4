// Which range a plot spans, on which kind of scale, and where its ticks go.
// @ts-types="@types/d3"
import * as d3 from "d3";
import { type Quantity, rangeOf } from "../model.ts";
import { axisTitle, powerOfTen, showNumber } from "./labels.ts";

export type Scale = d3.ScaleContinuousNumeric<number, number>;

export interface Span extends Quantity {
  readonly domain: readonly [number, number];
  readonly isLog: boolean;
}

export interface Ticks {
  readonly title: string;
  /** Minor ones have no text. */
  readonly marks: readonly { readonly value: number; readonly text: string }[];
}

/** The range of the values, or of the positive ones down to `decades` below the largest. It is never empty. */
export function domainOf(arrays: readonly ArrayLike<number>[], isLog: boolean, decades = 30): [number, number] {
  let [low, high] = rangeOf(...arrays);
  if (isLog) {
    if (!(high > 0)) return [0.1, 10];
    low = high;
    for (const values of arrays) {
      for (let k = 0; k < values.length; k++) if (values[k] > 0 && values[k] < low) low = values[k];
    }
    return high > low * (1 + 1e-9) ? [Math.max(low, high / 10 ** decades), high] : [low / 2, high * 2];
  }
  if (low > high) return [0, 1];
  if (high - low > 1e-13 * Math.abs(high)) return [low, high];
  const margin = Math.abs(high) / 10 || 1;
  return [low - margin, high + margin];
}

/** With some air at both ends. */
export function padded([low, high]: readonly [number, number], isLog: boolean): [number, number] {
  const air = 0.05;
  if (isLog) return [low / (high / low) ** air, high * (high / low) ** air];
  return [low - air * (high - low), high + air * (high - low)];
}

/** Whether a linear scale would press much of the data flat: none is negative, and a quarter lie far below the top. */
export function suitsLog(arrays: readonly Float64Array[], ratio = 100): boolean {
  const [low, high] = rangeOf(...arrays);
  if (low < 0 || !(high > 0)) return false;
  let [positive, small] = [0, 0];
  for (const values of arrays) {
    for (const value of values) {
      if (value > 0) positive++;
      if (value > 0 && value < high / ratio) small++;
    }
  }
  return positive > 2 && small >= positive / 4;
}

export function scaleOf({ domain, isLog }: Span, range: readonly [number, number]): Scale {
  return (isLog ? d3.scaleLog() : d3.scaleLinear()).domain(domain).range(range);
}

function logTicks(span: Span, count: number): Ticks {
  const [low, high] = d3.extent(span.domain) as [number, number];
  const decades = Math.log10(high / low);
  const every = Math.ceil(decades / (count + 1));
  const isPlain = low >= 5e-4 && high < 1e5;
  const marks = d3.range(Math.floor(Math.log10(low)), Math.log10(high) + 1).flatMap((power) =>
    d3.range(1, decades > 7 ? 2 : 10).map((digit) => {
      const value = Number(`${digit}e${power}`);
      const isNamed = digit === 1 ? power % every === 0 : decades < 2 && (digit === 2 || digit === 5);
      const text = isPlain ? showNumber(value) : `${digit > 1 ? `${digit}×` : ""}${powerOfTen(power)}`;
      return { value, text: isNamed ? text : "" };
    })
  );
  const isInside = (value: number): boolean => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9);
  return { title: axisTitle(span), marks: marks.filter(({ value }) => isInside(value)) };
}

export function ticksOf(span: Span, count: number): Ticks {
  const [low, high] = d3.extent(span.domain) as [number, number];
  if (span.isLog && high / low > 8) return logTicks(span, count);
  const largest = Math.max(-low, high);
  // Ticks of a narrow range far from zero would differ only in a late digit, so they count from a round number.
  const unit = 10 ** Math.ceil(Math.log10(high - low));
  const origin = high - low < 1e-4 * largest ? Math.round(low / unit) * unit : 0;
  const size = Math.max(origin - low, high - origin);
  const power = size >= 1e5 || size < 1e-2 ? Math.floor(Math.log10(size)) : 0;
  const shown = d3.scaleLinear().domain([low, high].map((end) => (end - origin) / 10 ** power));
  const format = shown.tickFormat(count, "f");
  const name = origin === 0 ? span.name : `${span.name} ${origin > 0 ? "−" : "+"} ${showNumber(Math.abs(origin), 15)}`;
  return {
    title: axisTitle({ name, unit: span.unit }, power),
    marks: shown.ticks(count).map((tick) => ({ value: origin + tick * 10 ** power, text: format(tick) })),
  };
}
