// Reads the raw records that an engine collects.
import type { Precision } from "../program/program.ts";
import type { Column } from "../program/storage.ts";
import type { Reals } from "./dumps.ts";

export class Records {
  readonly count: number;
  readonly #reals: Reals;
  readonly #ints: Int32Array;

  constructor(buffer: ArrayBuffer, readonly columns: readonly Column[], readonly precision: Precision) {
    this.#reals = precision === "f32" ? new Float32Array(buffer) : new Float64Array(buffer);
    this.#ints = new Int32Array(buffer);
    this.count = this.#reals.length / columns.length;
  }

  /** One column of the records listed in `order`. */
  reals(name: string, order: Uint32Array): Reals {
    return this.#gather(
      this.#reals,
      new (this.precision === "f32" ? Float32Array : Float64Array)(order.length),
      name,
      order,
    );
  }

  ints(name: string, order: Uint32Array): Int32Array {
    return this.#gather(this.#ints, new Int32Array(order.length), name, order);
  }

  #gather<Values extends Reals | Int32Array>(from: Values, to: Values, name: string, order: Uint32Array): Values {
    const stride = from.length / this.count;
    const first = this.columns.findIndex((column) => column.name === name) * stride / this.columns.length;
    for (let k = 0; k < order.length; k++) to[k] = from[first + order[k] * stride];
    return to;
  }
}

/** 0, 1, 2... */
export function indices(count: number): Uint32Array {
  return new Uint32Array(count).map((_, k) => k);
}

/** The indices of `ids` in the order of their values. A radix sort: comparing millions of big integers is slow. */
export function sortedOrder(ids: BigUint64Array): Uint32Array {
  const digits = new Uint8Array(ids.buffer, ids.byteOffset, ids.byteLength);
  let [order, next] = [indices(ids.length), indices(ids.length)];
  for (let place = 0; place < 8; place++) {
    const starts = new Uint32Array(257);
    for (let k = 0; k < ids.length; k++) starts[digits[8 * k + place] + 1]++;
    if (starts.includes(ids.length)) continue;
    for (let digit = 1; digit < 256; digit++) starts[digit] += starts[digit - 1];
    for (let k = 0; k < ids.length; k++) next[starts[digits[8 * order[k] + place]]++] = order[k];
    [order, next] = [next, order];
  }
  return order;
}
