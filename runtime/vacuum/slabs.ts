// The grid on several ranks. Each holds a slab: some of the stored planes across the last axis, with ghosts on both sides.
import { requireCover } from "../checkpoint/shapes.ts";
import type { WasmMachine } from "../arrays/wasm_machine.ts";
import type { Communicator, Message, Pending } from "../communicator.ts";
import type { Reals } from "../outputs/dumps.ts";
import type { Piece, Span } from "../ranks/share.ts";
import { bytesOf } from "../ranks/values.ts";
import type { Lattice } from "./lattice.ts";

/** Planes in a row that one rank copies from another. */
interface Run {
  readonly owner: number;
  readonly source: number;
  readonly ghost: number;
  count: number;
}

/** Fills the ghosts of a slab from the ranks that hold their planes. At a wall these are yet to be turned over. */
export class Halo {
  readonly #sends: (Span & { peer: number })[] = [];
  readonly #receives: (Span & { peer: number })[] = [];
  #pending?: Pending;

  /** @param depth How far the kernels read. */
  constructor(
    readonly communicator: Communicator,
    readonly machine: WasmMachine,
    readonly lattice: Lattice,
    readonly depth: number,
  ) {
    const { rank, size } = communicator;
    const slabs = Array.from({ length: size }, (_, k) => lattice.slabOf(k, size));
    const held = (plane: number, count: number): Span => {
      const first = plane - lattice.slab.first;
      return { first, end: first + count };
    };
    slabs.forEach((slab, taker) => {
      for (const { owner, source, ghost, count } of this.#runsOf(slab, slabs)) {
        if (owner === rank) this.#sends.push({ peer: taker, ...held(source, count) });
        if (taker === rank) this.#receives.push({ peer: owner, ...held(ghost, count) });
      }
    });
  }

  /** For the set whose first node is at `at`, once all that is queued has run. */
  start(at: number): void {
    const messages = (spans: readonly (Span & { peer: number })[]): Message[] =>
      spans.flatMap((span) =>
        this.lattice.areasOf(span).map(({ address, words }) => ({
          peer: span.peer,
          bytes: bytesOf(this.machine.view(at + address, words)),
        }))
      );
    this.#pending = this.communicator.start(messages(this.#sends), messages(this.#receives));
  }

  /** What was queued since `start` runs while the messages travel. */
  finish(): void {
    this.machine.finish();
    this.#pending!.wait();
  }

  #runsOf({ first, end }: Span, slabs: readonly Span[]): Run[] {
    const runs: Run[] = [];
    const side = (from: number): number[] => Array.from({ length: this.depth }, (_, k) => from + k);
    for (const ghost of [...side(first - this.depth), ...side(end)]) {
      const [source] = this.lattice.sourceOf(this.lattice.last, ghost) ?? [];
      if (source === undefined) continue;
      const owner = slabs.findIndex(({ end }) => source < end);
      const run = runs.at(-1);
      if (run?.owner === owner && run.source + run.count === source && run.ghost + run.count === ghost) run.count++;
      else runs.push({ owner, source, ghost, count: 1 });
    }
    return runs;
  }
}

/**
 * The values of this rank's slab of each set, from the slabs that any number of ranks saved.
 *
 * @returns Nothing if they are of another layout.
 */
export async function cutSlab(
  lattice: Lattice,
  sets: readonly string[],
  pieces: readonly Piece[],
): Promise<Record<string, Reals> | undefined> {
  const { slab, components, planeNodes, counts, last } = lattice;
  const arrays: Record<string, Reals> = {};
  const nodesOf = ({ first, end }: Span): number => (end - first) * planeNodes;
  const spans = pieces.map(({ extent }) => (extent ?? { first: 0, end: counts[last] }) as Span);
  requireCover(spans, counts[last]);
  for (const [index, piece] of pieces.entries()) {
    const saved = spans[index];
    const common = { first: Math.max(slab.first, saved.first), end: Math.min(slab.end, saved.end) };
    if (common.end <= common.first) continue;
    const state = await piece.read();
    for (const set of sets) {
      const values = state.arrays[set];
      if (values?.length !== components * nodesOf(saved)) return undefined;
      arrays[set] ??= new (values instanceof Float32Array ? Float32Array : Float64Array)(components * nodesOf(slab));
      for (let k = 0; k < components; k++) {
        const startIn = (span: Span): number => k * nodesOf(span) + (common.first - span.first) * planeNodes;
        arrays[set].set(values.subarray(startIn(saved), startIn(saved) + nodesOf(common)), startIn(slab));
      }
    }
  }
  return arrays;
}
