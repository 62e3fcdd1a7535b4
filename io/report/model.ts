// What a plot is drawn from. It knows neither Deno nor the DOM, so both sides share it.

/** An array in a page: number k is `offset + scale * x[k]`, with x the little-endian floats of `base64`. */
export interface Packed {
  readonly base64: string;
  readonly bits: 32 | 64;
  readonly offset: number;
  readonly scale: number;
}

export interface Quantity {
  readonly name: string;
  /** As a script would write it. The numbers are in this unit. */
  readonly unit: string;
}

export interface Axis extends Quantity {
  /** A `time` and a scan's `parameter` are samples, which thinning picks from. Along an `extent` it merges. */
  readonly role: "time" | "parameter" | "extent";
  readonly isLog: boolean;
  /** In rising or falling order. */
  readonly values: Float64Array;
  /** Of bins. */
  readonly edges?: Float64Array;
}

export interface Component {
  readonly name: string;
  /** They run fastest along the last axis. NaN stands for none. */
  readonly values: Float64Array;
  /** Standard errors. */
  readonly errors?: Float64Array;
  /** How far a staggered component lies from the axes' values. */
  readonly shifts?: readonly number[];
}

/** Values on a grid of any number of axes: a series, a histogram, a mesh or a scan. */
export interface GridFigure extends Quantity {
  readonly kind: "grid";
  readonly axes: readonly Axis[];
  readonly components: readonly Component[];
  /** What it leaves out. */
  readonly notes: readonly string[];
  /** Its values fall over many decades from a peak, as a spectrum's do. */
  readonly isPeaked?: boolean;
}

/** A stretch of a table's rows: one species at one time, or one particle's track. */
export interface Group {
  readonly species: string;
  readonly count: number;
  /** Index into `times`. */
  readonly frame?: number;
  readonly id?: string;
}

export interface Column extends Quantity {
  readonly values: Float64Array;
  /** A position along a grid's axis, where a particle may leave on one side and return on the other. */
  readonly mayWrap?: boolean;
}

export interface ParticleFigure {
  readonly kind: "particles" | "tracks";
  readonly name: string;
  readonly columns: readonly Column[];
  readonly groups: readonly Group[];
  /** Of `particles`. Tracks have a column `t`. */
  readonly times?: Axis;
  readonly notes: readonly string[];
}

export type Figure = GridFigure | ParticleFigure;

/** The smallest and the largest finite number. Of none, [Infinity, -Infinity]. */
export function rangeOf(...arrays: readonly ArrayLike<number>[]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const values of arrays) {
    for (let k = 0; k < values.length; k++) {
      const value = values[k];
      if (value < low && value > -Infinity) low = value;
      if (value > high && value < Infinity) high = value;
    }
  }
  return [low, high];
}

/** How far apart neighbours along each axis lie in an array that runs fastest along the last. */
export function stridesOf(counts: readonly number[]): number[] {
  return counts.map((_, k) => product(counts.slice(k + 1)));
}

export function product(numbers: readonly number[]): number {
  return numbers.reduce((all, number) => all * number, 1);
}

/** A unit as print has it: "μm⁻³" for "um^-3". */
export function typesetUnit(unit: string): string {
  const raise = (digit: string): string => digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)];
  return unit.replace(/\bu(?=(?:m|s|V|T|A|C|W|J|eV|rad)\b)/g, "μ")
    .replace(/\^(-?\d+)(?![.\d])/g, (_, power: string) => [...power].map(raise).join(""));
}
