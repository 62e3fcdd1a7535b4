// How a Fourier transform is cut into passes. The compiler asks which passes to write, and the runtime in which order to
// run them. See kernels/math/fourier.ts.
import * as Portable from "../../math/mod.ts";

/**
 * Where a pass finds or leaves a line: in the item's own words, or in the heap, with the lanes' lines side by side
 * (`along`) or a stride apart (`across`). A `twisted` line lies `along`, and carries the twiddles of a split axis.
 */
export type Side = "own" | "along" | "across" | "twisted";

export interface PassKind {
  /** Radix 1 copies, or with `twiddles` multiplies by a table. Radix 0 writes zeros. */
  readonly radix: number;
  readonly twiddles: boolean;
  readonly isInverse: boolean;
  readonly from: Side;
  readonly to: Side;
}

export interface Pass extends PassKind {
  /** Elements between the legs of a butterfly. */
  readonly span: number;
  /** In place of twiddles, one of Bluestein's tables. */
  readonly weights?: "chirp" | "filter";
}

/** The integers that describe one pass to the kernel. It runs two nested loops; each `own` and `heap` entry is a step. */
// deno-fmt-ignore
export const PASS_FIELDS = [
  "kind", "outer", "inner", "table", "ownStart", "ownOuter", "ownInner", "ownLeg", "heapOuter", "heapInner", "heapLeg",
  "twistOuter", "twistLeg",
] as const;
export type PassField = (typeof PASS_FIELDS)[number];

/** What a program knows of the transforms of one grid. */
export interface FourierPlan {
  readonly name: string;
  /** Complex numbers at each node. */
  readonly parts: number;
  /** Its passes were written for one size. If not, they serve any. */
  readonly isTailored: boolean;
  /** Its kernels filter: see `Fourier.filter`. */
  readonly filters: boolean;
  /** For each route, the kinds of pass that it can take, by their numbers. */
  readonly kinds: Readonly<Record<string, readonly string[]>>;
}

/** A line goes from the heap into own words and back (`down`, `up`), or from the heap to the heap (`forth`, `back`). */
export type Way = "down" | "up" | "forth" | "back";

const GENERAL_RADICES: readonly number[] = [2, 3, 4, 5, 7, 8];
const TAILORED_RADICES: readonly number[] = [...GENERAL_RADICES, 6, 10, 11, 12, 13, 16];
/** Unless the passes are tailored, only this radix works straight on the heap. */
const GENERAL_OUTER = 8;

export function kindName({ radix, twiddles, isInverse, from, to }: PassKind): string {
  return `${isInverse ? "up" : "down"}${radix}${twiddles ? "w" : ""}_${from}_${to}`;
}

export function fourierVariable(grid: string, name: string): string {
  return `fourier.${grid}.${name}`;
}

function reversed<Kind extends PassKind>(pass: Kind): Kind {
  return { ...pass, isInverse: !pass.isInverse, from: pass.to, to: pass.from };
}

/** Roughly the instructions for each element: moving it, the butterfly, and what does not fit the registers. */
function costOf(radix: number): number {
  return 16 + (radix % 2 === 1 ? 1.6 * radix : 5.8 * Portable.log(radix)) + Math.max(0, radix - 8) * 0.6;
}

/** The cheapest radices whose product is `length`, the largest first; none if it has another prime factor. */
function cheapest(length: number, radices: readonly number[]): { factors: number[]; cost: number } | undefined {
  if (length === 1) return { factors: [], cost: 0 };
  let best: ReturnType<typeof cheapest>;
  for (const radix of radices) {
    const rest = length % radix === 0 ? cheapest(length / radix, radices.filter((r) => r <= radix)) : undefined;
    if (rest === undefined || rest.cost + costOf(radix) >= (best?.cost ?? Infinity)) continue;
    best = { factors: [radix, ...rest.factors], cost: rest.cost + costOf(radix) };
  }
  return best;
}

/** One line's transform, by decimation in frequency. Its inverse takes the same passes backwards, so none reorders. */
export class LinePlan {
  readonly radices: readonly number[];
  /** Elements that it works on. Beyond `length`, it is a convolution: Bluestein, IEEE Trans. AU 18, 451 (1970). */
  readonly capacity: number;
  readonly cost: number;

  constructor(readonly length: number, readonly isTailored: boolean) {
    const direct = cheapest(length, isTailored ? TAILORED_RADICES : GENERAL_RADICES);
    this.capacity = direct ? length : 2 ** Math.ceil(Math.log2(2 * length - 1));
    const { factors, cost } = direct ?? cheapest(this.capacity, GENERAL_RADICES)!;
    this.radices = factors;
    this.cost = direct ? cost : (2 * cost + 40) * this.capacity / length;
  }

  get isDirect(): boolean {
    return this.capacity === this.length;
  }

  /** The frequency that the butterflies leave at `place`. */
  frequencyAt(place: number): number {
    let [frequency, weight, span] = [0, 1, this.capacity];
    for (const radix of this.radices) {
      span /= radix;
      frequency += weight * (Math.floor(place / span) % radix);
      weight *= radix;
    }
    return frequency;
  }

  passes(way: Way, side: Side): Pass[] {
    const isInverse = way === "up" || way === "back";
    const copy: Pass = { radix: 1, twiddles: false, isInverse: false, from: "own", to: "own", span: 1 };
    let span = this.capacity;
    const butterflies = this.radices.map((radix) => ({ ...copy, radix, span: span /= radix, twiddles: span > 1 }));
    const inner = this.isDirect ? butterflies : convolution(copy, butterflies);
    const canEnter = this.isDirect && inner.length > 0 &&
      (this.isTailored || (inner[0].radix === GENERAL_OUTER && inner[0].twiddles));
    const passes = canEnter ? [...inner] : [copy, ...inner];
    passes[0] = { ...passes[0], from: side };
    if (way === "forth" || way === "back") {
      const canLeave = this.isDirect && this.isTailored && passes.length > 1;
      passes.push({ ...canLeave ? passes.pop()! : copy, to: side });
    }
    if (!isInverse) return passes;
    if (this.isDirect) return passes.map(reversed).reverse();
    // The inverse convolution differs only in its tables, which are conjugate.
    const conjugate = inner.map((pass) => pass.weights ? reversed(pass) : pass);
    return [...passes.slice(1 + inner.length).map(reversed), ...conjugate, reversed(passes[0])];
  }
}

function convolution(copy: Pass, butterflies: readonly Pass[]): Pass[] {
  const weigh = (weights: Pass["weights"]): Pass => ({ ...copy, twiddles: true, weights });
  const back = butterflies.map(reversed).reverse();
  return [weigh("chirp"), { ...copy, radix: 0 }, ...butterflies, weigh("filter"), ...back, weigh("chirp")];
}

/** The lines of a grid. A 1D grid is folded into two axes, so that lanes and threads have lines to share. */
export function linesOf(cells: readonly number[], isTailored: boolean): LinePlan[] {
  if (cells.length > 1) return cells.map((count) => new LinePlan(count, isTailored));
  const [count] = cells;
  const waste = (lines: number): number => 4 * Math.ceil(lines / 4) / lines;
  let best = { lines: [] as LinePlan[], cost: Infinity };
  for (let short = 1; short * short <= count; short++) {
    if (count % short !== 0) continue;
    const [a, b] = [count / short, short].map((length) => new LinePlan(length, isTailored));
    // Short lines cost more to start, and long ones leave the cache.
    const own = ({ cost, length }: LinePlan): number => cost + 10 + 100 / length + length / 100;
    const cost = own(a) * waste(b.length) + own(b) * waste(a.length);
    if (cost < best.cost) best = { lines: [a, b], cost };
  }
  return best.lines;
}

export interface Route {
  readonly name: string;
  readonly axis: number;
  readonly way: Way;
  readonly side: Side;
}

/** Every way that the kernels of a grid with this many `dimensions` take a line. */
export function routesOf(dimensions: number, filters: boolean): Route[] {
  const last = Math.max(1, dimensions - 1);
  return Array.from({ length: last + 1 }, (_, axis): Route[] => {
    const side = axis === 0 ? "across" : "along";
    const plain: Route = { name: `plain${axis}`, axis, way: "down", side };
    const ways: Way[] = !filters ? [] : axis === 0 || axis === last ? ["down", "up"] : ["forth", "back"];
    const filterSide = axis === 1 && dimensions === 1 ? "twisted" : side;
    return [plain, ...ways.map((way): Route => ({ name: `${way}${axis}`, axis, way, side: filterSide }))];
  }).flat();
}
