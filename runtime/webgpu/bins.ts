// Reductions on the device: where their bins lie, and how their exact sums become f64.
import type { Formulas } from "../formulas.ts";
import { binCount, binWidth } from "../outputs/sums.ts";
import type { Reduction } from "../program/program.ts";
import { CELL, cellsPerValue, type Part } from "../program/webgpu_abi.ts";
import type { Bound, Queue } from "./queue.ts";

/** The sum in the cell that starts at `at`. */
export function readSum(words: Uint32Array, at: number): number {
  if (words[at] !== 0) return NaN;
  const isNegative = words[at + CELL.words - 1] >= 2 ** 31;
  let size = 0;
  for (let word = CELL.words - 1; word > 0; word--) {
    size = size * 2 ** 32 + (isNegative ? ~words[at + word] >>> 0 : words[at + word]);
  }
  return (isNegative ? -(size + 1) : size) * 2 ** -CELL.bias;
}

function readExtreme(key: number): number {
  return new Float32Array(Uint32Array.of(key >= 2 ** 31 ? key ^ 2 ** 31 : ~key).buffer)[0];
}

function binWords({ accumulation, values }: Reduction): number {
  return (1 + values * cellsPerValue(accumulation)) * CELL.words;
}

/** Some bins of one reduction, and where they lie in the buffer. */
interface Piece {
  readonly index: number;
  readonly firstBin: number;
  readonly bins: number;
  readonly at: number;
  /** In the layout that `Accumulation` describes. */
  readonly totals: Float64Array;
}

export class Bins {
  readonly #buffer: GPUBuffer;
  readonly #words: number;

  /** @param sample Dispatches the kernels of one reduction. */
  constructor(
    readonly queue: Queue,
    readonly reductions: readonly Reduction[],
    readonly formulas: Formulas,
    readonly sample: (reduction: Reduction, part: Part, bound: Bound) => void,
  ) {
    const all = reductions.reduce((words, reduction) => words + binCount(reduction, formulas) * binWords(reduction), 0);
    this.#words = Math.min(all, Math.floor(queue.gpu.limits.bindingBytes / 4));
    this.#buffer = queue.gpu.storage(4 * this.#words);
  }

  /** As many reductions as fit the buffer are read back together; one that is larger goes through it in pieces. */
  async reduce(indices: readonly number[]): Promise<Float64Array[]> {
    const rounds: Piece[][] = [];
    let at = Infinity;
    const results = indices.map((index) => {
      const reduction = this.reductions[index];
      const [count, words] = [binCount(reduction, this.formulas), binWords(reduction)];
      const totals = new Float64Array(count * binWidth(reduction));
      for (let firstBin = 0; firstBin < count;) {
        if (at + words > this.#words) [at, rounds[rounds.length]] = [0, []];
        const bins = Math.max(1, Math.min(count - firstBin, Math.floor((this.#words - at) / words)));
        rounds.at(-1)!.push({ index, firstBin, bins, at, totals });
        [at, firstBin] = [at + bins * words, firstBin + bins];
      }
      return totals;
    });
    for (const pieces of rounds) {
      await this.#run(pieces);
      // A spread loses its digits in f32 unless it is taken about the mean, which the first pass has found.
      const spreads = pieces.filter(({ index }) => this.reductions[index].accumulation === "spread");
      if (spreads.length > 0) await this.#run(spreads, true);
    }
    return results;
  }

  async #run(pieces: readonly Piece[], isCentred = false): Promise<void> {
    const { queue } = this;
    const sizeOf = ({ index, bins }: Piece): number => bins * binWords(this.reductions[index]);
    const end = pieces.at(-1)!.at + sizeOf(pieces.at(-1)!);
    queue.clear(this.#buffer, end);
    for (const piece of pieces) {
      if (isCentred) queue.write(this.#buffer, piece.at, this.#centres(piece));
      const part = {
        subject: piece.index,
        first_bin: piece.firstBin,
        bins: piece.bins,
        destination: piece.at,
        items: sizeOf(piece),
      };
      this.sample(this.reductions[piece.index], part, { sums: this.#buffer });
    }
    const words = await queue.read(this.#buffer, 0, end);
    for (const piece of pieces) this.#decode(piece, words);
  }

  /** Empty bins, but for each mean so far as the sum of two f32 numbers. */
  #centres({ index, firstBin, bins, totals }: Piece): Float32Array {
    const reduction = this.reductions[index];
    const cells = new Float32Array(bins * binWords(reduction));
    for (let bin = 0; bin < bins; bin++) {
      for (let k = 0; k < reduction.values; k++) {
        const mean = totals[(firstBin + bin) * binWidth(reduction) + 1 + 2 * k];
        cells.set([mean, mean - Math.fround(mean)], bin * binWords(reduction) + (1 + 3 * k) * CELL.words + 1);
      }
    }
    return cells;
  }

  #decode({ index, firstBin, bins, at, totals }: Piece, words: Uint32Array): void {
    const reduction = this.reductions[index];
    const { accumulation, values } = reduction;
    for (let bin = 0; bin < bins; bin++) {
      const cell = (number: number): number => at + bin * binWords(reduction) + number * CELL.words;
      const total = totals.subarray((firstBin + bin) * binWidth(reduction));
      const weight = total[0] = readSum(words, cell(0));
      for (let k = 0; k < values && weight !== 0; k++) {
        if (accumulation === "sum") total[1 + k] = readSum(words, cell(1 + k));
        else if (accumulation !== "spread") {
          total[1 + k] = readExtreme(words[cell(1 + k)]) * (accumulation === "min" ? -1 : 1);
        } else {
          const shift = readSum(words, cell(2 + 3 * k)) / weight;
          total[1 + 2 * k] += shift;
          total[2 + 2 * k] = Math.max(0, readSum(words, cell(3 + 3 * k)) - weight * shift * shift);
        }
      }
    }
  }
}
