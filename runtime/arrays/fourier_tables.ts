// The tables that Fourier transforms read. Their places are fixed at once; their values are worked out later, in f64.
import * as Portable from "../../math/mod.ts";
import { radixTwo } from "../outputs/fourier.ts";
import {
  type FourierPlan,
  kindName,
  type LinePlan,
  type Pass,
  PASS_FIELDS,
  type PassField,
} from "../program/fourier_plan.ts";
import type { Arena, Machine } from "./machine.ts";

/** e^{−2πi k/n}. */
function root(k: number, n: number): [number, number] {
  const angle = 2 * Math.PI * (2 * k > n ? k - n : k) / n;
  return [Portable.cos(angle), -Portable.sin(angle)];
}

function complexTable(count: number, entry: (k: number) => readonly number[]): Float64Array {
  const table = new Float64Array(2 * count);
  for (let k = 0; k < count; k++) table.set(entry(k), 2 * k);
  return table;
}

/** e^{−πi k²/n}. */
function chirp(k: number, n: number): [number, number] {
  return root(k * k % (2 * n), 2 * n);
}

/** The spectrum of the conjugate chirp, in the order that the butterflies leave, with the inverse's factor. */
function chirpFilter(line: LinePlan): Float64Array {
  const { length, capacity } = line;
  const [re, im] = [new Float64Array(capacity), new Float64Array(capacity)];
  for (let k = 1 - length; k < length; k++) {
    const [cos, sin] = chirp(k, length);
    [re[(k + capacity) % capacity], im[(k + capacity) % capacity]] = [cos / capacity, -sin / capacity];
  }
  radixTwo(capacity)({ re, im });
  return complexTable(capacity, (place) => [re[line.frequencyAt(place)], im[line.frequencyAt(place)]]);
}

/** How far an element of a line lies from its first, in the heap. */
type Offsets = (index: number) => number;

export class FourierTables {
  /** Of the loops of any route. */
  mostTurns = 0;
  readonly #tables = new Map<string, { address: number; make: () => Float64Array | Int32Array }>();

  /** @param apart Between the words of an element in the heap. */
  constructor(readonly plan: FourierPlan, readonly arena: Arena, readonly apart: number) {}

  write(machine: Machine): void {
    for (const { address, make } of this.#tables.values()) machine.write(address, make());
  }

  /** For each place of a transformed line, its frequency times `sign`, from 0 up; or what `map` makes of that on an axis. */
  order(line: LinePlan, sign: number, [axis, map]: readonly [number, Offsets] = [-1, (index) => index]): number {
    const { length } = line;
    const entry = (place: number): number =>
      map((length + sign * (line.isDirect ? line.frequencyAt(place) : place)) % length);
    return this.#place(
      `order ${length} ${sign} ${axis}`,
      length,
      () => Int32Array.from({ length }, (_, k) => entry(k)),
    );
  }

  /** The twiddles of a line that is folded into `rows` of `columns`, laid out as an array of one part. */
  twist(columns: number, rows: number): number {
    const { apart } = this;
    return this.#place("twist", 2 * apart * rows, () => {
      const table = new Float64Array(2 * apart * rows);
      for (let row = 0; row < rows; row++) {
        for (let k = 0, at = 2 * apart * row; k < columns; k++, at++) {
          [table[at], table[at + apart]] = root(k * row, columns * rows);
        }
      }
      return table;
    });
  }

  route(name: string, line: LinePlan, passes: readonly Pass[], offsets: Offsets): number {
    let turns = 0;
    const records = passes.flatMap((pass) => {
      const kind = this.plan.kinds[name].indexOf(kindName(pass));
      if (kind < 0) throw new Error(`The kernels lack the Fourier pass ${kindName(pass)}`);
      const fields = { kind, table: this.#weights(line, pass), ...this.#loops(line, pass, offsets) };
      turns += fields.outer! * (fields.inner! + 1);
      return PASS_FIELDS.map((name) => fields[name as keyof typeof fields] ?? 0);
    });
    this.mostTurns = Math.max(this.mostTurns, turns);
    return this.#place(`route ${records}`, 1 + records.length, () => Int32Array.of(passes.length, ...records));
  }

  #loops({ length, capacity }: LinePlan, pass: Pass, offsets: Offsets): Partial<Record<PassField, number>> {
    const { radix, span, from, to } = pass;
    const { parts } = this.plan;
    const part = { own: 2 * capacity, heap: 2 * this.apart };
    const legs = { ownLeg: 2 * span, heapLeg: offsets(span), twistLeg: 2 * this.apart * span };
    if (radix > 1 && from === "own" && to === "own") {
      return {
        ...legs,
        outer: span,
        ownOuter: 2,
        inner: parts * capacity / (radix * span),
        ownInner: 2 * radix * span,
      };
    }
    // Any other pass has one block or a span of 1, and its inner loop takes the parts.
    const step = span > 1 ? 1 : Math.max(1, radix);
    const elements = radix === 0 ? capacity - length : pass.weights === "filter" ? capacity : length;
    return {
      ...legs,
      ...{ outer: elements / Math.max(1, radix), ownOuter: 2 * step, heapOuter: offsets(step) },
      ...{ inner: parts, ownInner: part.own, heapInner: part.heap },
      ownStart: radix === 0 ? 2 * length : 0,
      twistOuter: 2 * this.apart * step,
    };
  }

  #weights(line: LinePlan, { radix, span, twiddles, weights }: Pass): number {
    const { length, capacity } = line;
    if (weights === "filter") return this.#place(`filter ${length}`, 2 * capacity, () => chirpFilter(line));
    if (weights) return this.#place(`chirp ${length}`, 2 * length, () => complexTable(length, (k) => chirp(k, length)));
    if (!twiddles) return 0;
    const count = span * (radix - 1);
    const entry = (k: number): number[] => root(Math.floor(k / (radix - 1)) * (1 + k % (radix - 1)), radix * span);
    return this.#place(`twiddles ${radix} ${span}`, 2 * count, () => complexTable(count, entry));
  }

  #place(key: string, words: number, make: () => Float64Array | Int32Array): number {
    if (!this.#tables.has(key)) this.#tables.set(key, { address: this.arena.take(words), make });
    return this.#tables.get(key)!.address;
  }
}
