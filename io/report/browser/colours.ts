// @ts-types="@types/d3"
import * as d3 from "d3";
import { type Quantity, rangeOf } from "../model.ts";
import { domainOf, type Span } from "./scales.ts";

export const INK = "#1b2333";
export const SOFT = "#5d687c";
/** Where a heat map has no value. */
export const BLANK = "#e9ecf1";

const PALETTE = ["#2563c9", "#e8632b", "#129c78", "#a545c2", "#d9a310", "#3bb0d9", "#d63b6e", "#66738a"];

/** The colour of the k-th curve or species. */
export function colourOf(k: number): string {
  return PALETTE[k % PALETTE.length];
}

export interface ColourScale extends Span {
  /** The colour at a fraction of the domain. */
  readonly ramp: (fraction: number) => string;
}

/** Stops short of the yellow that thin marks on white would vanish in. */
export function markRamp(fraction: number): string {
  return d3.interpolateViridis(0.9 * fraction);
}

/** Perceptually even; for data of both signs, diverging with white at zero. */
export function colourScale({ name, unit }: Quantity, values: Float64Array, isLog: boolean): ColourScale {
  const [low, high] = rangeOf(values);
  const largest = Math.max(-low, high);
  // Rounding leaves a density a little below zero, which does not make it signed.
  if (!isLog && Math.min(-low, high) > 1e-4 * largest) {
    return { name, unit, isLog, domain: [-largest, largest], ramp: (fraction) => d3.interpolateRdBu(1 - fraction) };
  }
  const domain: [number, number] = largest === 0 && !isLog ? [0, 1] : domainOf([values], isLog, 8);
  return { name, unit, isLog, domain, ramp: d3.interpolateInferno };
}
