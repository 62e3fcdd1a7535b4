// Stores f32 tables without loss, so that gzip can shrink them. Each value is predicted from its neighbours, and what is
// kept is the few last bits by which it differs. Equal bytes of all values lie together.
import type { Bytes } from "./files.ts";

/** Values that share a predictor. */
const BLOCK = 32;

/** Weights of the values that lie so many places back. */
type Predictor = readonly (readonly [back: number, weight: number])[];

/** Takes the differences of these orders, along a row and across rows, to be 0. */
function predictor(along: number, across: number, rowLength: number): Predictor {
  let terms = new Map([[0, -1]]);
  for (const stride of [...Array(along).fill(1), ...Array(across).fill(rowLength)]) {
    const next = new Map(terms);
    for (const [back, weight] of terms) next.set(back + stride, (next.get(back + stride) ?? 0) - weight);
    terms = next;
  }
  return [...terms].slice(1);
}

/** Part of the format: add to the end only. */
const PREDICTORS: readonly Predictor[] = [
  ...[0, 1, 2, 3, 4].map((along) => predictor(along, 0, 0)),
  ...[64, 128, 256].flatMap((rowLength) =>
    [[0, 1], [0, 2], [0, 3], [0, 4], [1, 1], [1, 2], [1, 3], [2, 1], [2, 2]].map(([along, across]) =>
      predictor(along, across, rowLength)
    )
  ),
];

const GUESS = new Float32Array(1);
const GUESS_BITS = new Int32Array(GUESS.buffer);

function predictedBits(values: Float32Array, at: number, terms: Predictor): number {
  let sum = 0;
  for (let k = 0; k < terms.length; k++) if (terms[k][0] <= at) sum += terms[k][1] * values[at - terms[k][0]];
  // The bits of a NaN are not the same everywhere.
  GUESS[0] = sum === sum ? sum : 0;
  return GUESS_BITS[0];
}

/** Four planes of bytes, then each block's predictor. */
export function packTables(values: Float32Array): Bytes {
  const { length } = values;
  const bits = new Int32Array(values.buffer, values.byteOffset, length);
  const packed = new Uint8Array(4 * length + Math.ceil(length / BLOCK));
  /** 0, −1, 1, −2... as 0, 1, 2, 3... */
  const missAt = (at: number, terms: Predictor): number => {
    const miss = bits[at] - predictedBits(values, at, terms) | 0;
    return miss << 1 ^ miss >> 31;
  };
  for (let start = 0; start < length; start += BLOCK) {
    const end = Math.min(length, start + BLOCK);
    const costs = PREDICTORS.map((terms) => {
      let cost = 0;
      for (let at = start; at < end; at++) cost -= Math.clz32(missAt(at, terms));
      return cost;
    });
    const best = packed[4 * length + start / BLOCK] = costs.indexOf(Math.min(...costs));
    for (let at = start; at < end; at++) {
      const miss = missAt(at, PREDICTORS[best]);
      for (let plane = 0; plane < 4; plane++) packed[plane * length + at] = miss >> 8 * plane;
    }
  }
  return packed;
}

export function unpackTables(packed: Uint8Array): Float32Array<ArrayBuffer> {
  const length = Math.floor(packed.length / (4 + 1 / BLOCK));
  const values = new Float32Array(length);
  const bits = new Int32Array(values.buffer);
  for (let at = 0; at < length; at++) {
    const miss = packed[at] | packed[length + at] << 8 | packed[2 * length + at] << 16 | packed[3 * length + at] << 24;
    const terms = PREDICTORS[packed[4 * length + Math.floor(at / BLOCK)]];
    if (terms === undefined) throw new Error("its tables are packed in an unknown way");
    bits[at] = predictedBits(values, at, terms) + (miss >>> 1 ^ -(miss & 1));
  }
  return values;
}
