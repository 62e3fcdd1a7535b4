// Where the layers of tiles are cut among the ranks. No result depends on it.
import { FIELD_ARRAYS, laterArrays } from "../../program/pic_plan.ts";
import { GHOSTS } from "../../program/wasm_abi.ts";
import { evenShare, type Span } from "../../ranks/share.ts";
import type { Layout } from "../layout.ts";
import type { Tiling } from "../tiling.ts";

/** The layers of each rank. Ranks for which none are left come last. */
export type Cuts = readonly Span[];

/** For each layer, its particles of each species. */
export type Population = readonly (readonly number[])[];

/** The time that a cell's fields take in a step, roughly, over that of a particle. */
const CELL_COST = 1 / 8;
/** Below this many bytes on each rank, only time is balanced. */
const ROOMY = 3 * 2 ** 30;
/** Moving costs as much as a few steps, so it must save this share of the time or the memory. */
const LEAST_GAIN = 0.08;

/** The most ranks that can have a slab. One must be as thick as its neighbour's ghosts, which the last layer may not be. */
export function mostSlabs(tiling: Tiling): number {
  const { first, end } = tiling.cellsOf({ first: tiling.layers - 1, end: tiling.layers });
  return tiling.dimensions > 0 && tiling.layers > 1 && end - first < GHOSTS.after ? tiling.layers - 1 : tiling.layers;
}

export function evenCuts(tiling: Tiling, ranks: number): Cuts {
  const slabs = Math.min(ranks, mostSlabs(tiling));
  const starts = Array.from({ length: slabs }, (_, rank) => evenShare(mostSlabs(tiling), rank, slabs).first);
  return cutsAt(starts, tiling.layers, ranks);
}

function cutsAt(starts: readonly number[], layers: number, ranks: number): Cuts {
  return Array.from(
    { length: ranks },
    (_, rank) => ({ first: starts[rank] ?? layers, end: starts[rank + 1] ?? layers }),
  );
}

function sum(values: readonly number[]): number {
  return values.reduce((a, b) => a + b, 0);
}

/** The least limit up to `most` that suffices, to a part in a million of it. */
function leastLimit(suffices: (limit: number) => boolean, most: number): number {
  let [low, high] = [0, most];
  while (high - low > 1e-6 * most) {
    const middle = (low + high) / 2;
    if (suffices(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** What each layer costs, in time and in memory. */
export class Loads {
  readonly #tiling: Tiling;
  readonly #times: number[] = [];
  readonly #bytes: number[] = [];
  /** What is left of `ROOMY` beside the sums that two edges put by. */
  readonly #room: number;

  constructor({ program: { pic, wasm }, tiling, strides: [word] }: Layout, population: Population) {
    this.#tiling = tiling;
    this.#room = ROOMY - 2 * tiling.perLayer * wasm!.stashBytes;
    population.forEach((counts, layer) => {
      const cells = tiling.dimensions && tiling.boxOf({ first: layer, end: layer + 1 }).widths.reduce((a, b) => a * b);
      const numbers = sum(counts.map((count, k) => count * pic.species[k].columns));
      this.#times.push(sum(counts) + CELL_COST * cells);
      this.#bytes.push(word * (numbers + cells * (FIELD_ARRAYS.length + laterArrays(pic).length)));
    });
  }

  /** The cuts whose slowest rank is fastest, among those that leave room in every rank's memory. */
  bestCuts(ranks: number): Cuts {
    const fits = (time: number, bytes: number): boolean => this.#fill(ranks, time, bytes) !== undefined;
    const bytes = Math.max(this.#room, leastLimit((limit) => fits(Infinity, limit), sum(this.#bytes) + 1));
    const time = leastLimit((limit) => fits(limit, bytes), sum(this.#times) + 1);
    return cutsAt(this.#fill(ranks, time, bytes)!, this.#tiling.layers, ranks);
  }

  isWorthMoving(from: Cuts, to: Cuts): boolean {
    const gains = (costs: readonly number[]): boolean => heaviest(costs, to) < (1 - LEAST_GAIN) * heaviest(costs, from);
    return gains(this.#times) || heaviest(this.#bytes, from) > this.#room && gains(this.#bytes);
  }

  /** The memory of the whole run over that of its fullest rank. */
  spreadOf(cuts: Cuts): number {
    return sum(this.#bytes) / heaviest(this.#bytes, cuts) || 1;
  }

  /** Gives each rank in turn all the layers that these limits allow, and leaves one for each rank after it. */
  #fill(ranks: number, mostTime: number, mostBytes: number): number[] | undefined {
    const places = mostSlabs(this.#tiling);
    const slabs = Math.min(ranks, places);
    const starts = [0];
    for (let layer = 0, time = 0, bytes = 0; layer < places; layer++) {
      const cost = (of: readonly number[]): number => of[layer] + (layer === places - 1 ? of[places] ?? 0 : 0);
      const isFull = time + cost(this.#times) > mostTime || bytes + cost(this.#bytes) > mostBytes;
      if (layer > 0 && (isFull || places - layer <= slabs - starts.length)) {
        starts.push(layer);
        time = bytes = 0;
      }
      time += cost(this.#times);
      bytes += cost(this.#bytes);
      if (starts.length > slabs || time > mostTime || bytes > mostBytes) return undefined;
    }
    return starts;
  }
}

function heaviest(costs: readonly number[], cuts: Cuts): number {
  return Math.max(...cuts.map(({ first, end }) => sum(costs.slice(first, end))));
}
