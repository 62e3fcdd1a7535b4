// The part of an engine that is the same for any core with a grid of nodes: it runs the kernels of outputs.
import type { Backend, Engine, EngineState } from "../engine.ts";
import type { Formulas } from "../formulas.ts";
import type { Report } from "../notices.ts";
import { binCount, binWidth } from "../outputs/sums.ts";
import { type ArrayProgram, NODE_KERNELS } from "../program/array_abi.ts";
import type { Span } from "../ranks/share.ts";
import { type Machine, wholeLanes } from "./machine.ts";
import type { Relay } from "./relay.ts";

/** Limits on the items that share a reduction, on the words of all their bins, and on the nodes of each in one launch. */
const SHARES = { items: 4096, words: 2 ** 18, turns: 8192 };

/** Nodes of a mesh in one launch. Only on a GPU is each worth much room. */
function sliceOf({ wasm }: ArrayProgram): number {
  return wasm ? 2 ** 14 : 2 ** 18;
}

function nodesOf({ axes }: Pick<ArrayProgram, "axes">, formulas: Formulas): number {
  return axes.reduce((count, { cells }) => count * formulas.get(cells), 1);
}

function sharesOf(program: ArrayProgram, formulas: Formulas, reduction: number): { items: number; wordsEach: number } {
  const wordsEach = binCount(program.reductions[reduction], formulas) * binWidth(program.reductions[reduction]);
  return {
    items: wholeLanes(Math.min(SHARES.items, nodesOf(program, formulas) / 16, SHARES.words / wordsEach)),
    wordsEach,
  };
}

/** The words of the heap that outputs work in. */
export function outputWords(program: ArrayProgram, formulas: Formulas): number {
  const sums = program.reductions.map((_, k) => sharesOf(program, formulas, k)).reduce(
    (words, { items, wordsEach }) => words + items * wordsEach,
    0,
  );
  const slices = program.dumps.map(({ columns, waves }) =>
    wholeLanes(Math.min(sliceOf(program), nodesOf(waves ?? program, formulas))) * columns.length
  );
  return Math.max(sums, ...slices);
}

export abstract class NodeEngine<Own extends ArrayProgram = ArrayProgram> implements Engine {
  abstract readonly batchLimit: number;
  readonly formulas: Formulas;
  /** If the nodes are spread over ranks, in the order of their numbers. */
  protected relay?: Relay;

  /** @param outputAddress Of `outputWords` words. */
  constructor(readonly program: Own, readonly machine: Machine, readonly outputAddress: number) {
    this.formulas = machine.formulas;
  }

  abstract initialize(): Promise<void>;
  abstract advance(firstStep: number, count: number): Promise<void>;
  abstract spread(moment: number): Promise<void>;
  abstract save(): Promise<EngineState>;
  abstract load(state: EngineState): Promise<void>;

  get backend(): Backend {
    return this.machine.backend;
  }

  get traffic(): Engine["traffic"] {
    return this.machine.traffic && { ...this.machine.traffic };
  }

  async reduce(reductions: readonly number[]): Promise<Float64Array[][]> {
    const { program, formulas, machine, outputAddress, relay } = this;
    let words = 0;
    const areas = reductions.map((reduction) => {
      const { items, wordsEach } = sharesOf(program, formulas, reduction);
      words += items * wordsEach;
      return { reduction, items, wordsEach, start: words - items * wordsEach };
    });
    const area = { address: outputAddress, words };
    const { rank = 0, size = 1 } = relay?.communicator ?? {};
    if (rank === 0) machine.clear(outputAddress, words);
    else relay!.receive(area);
    for (const { reduction, items, wordsEach, start } of areas) {
      const { first: low, end } = this.ownNodes(program.reductions[reduction].moments, nodesOf(program, formulas));
      for (let first = low - low % items; low < end && first < end; first += items * SHARES.turns) {
        const turns = Math.min(SHARES.turns, Math.ceil((end - first) / items));
        machine.launch(NODE_KERNELS.reduce(reduction), { lanes: items }, {
          ...{ first, low, end },
          turns,
          items,
          wordsEach,
          to: outputAddress + start,
        });
      }
    }
    if (rank < size - 1) relay!.passOn(area);
    relay?.conclude(area, size - 1);
    const sums = new Float64Array(await machine.read(outputAddress, words));
    return areas.map(({ items, wordsEach, start }) =>
      Array.from({ length: items }, (_, k) => sums.subarray(start + k * wordsEach, start + (k + 1) * wordsEach))
    );
  }

  async collect(recording: number): Promise<ArrayBuffer> {
    const { program, formulas, machine, outputAddress } = this;
    const { waves, columns, moments } = program.dumps[recording];
    const { first: low, end } = this.ownNodes(moments, nodesOf(waves ?? program, formulas));
    const [nodes, width] = [end - low, columns.length];
    const records = new (program.precision === "f32" ? Float32Array : Float64Array)(nodes * width);
    for (let first = 0; first < nodes; first += sliceOf(program)) {
      const count = Math.min(sliceOf(program), nodes - first);
      machine.launch(NODE_KERNELS.record(recording), { lanes: wholeLanes(count) }, {
        first: low + first,
        low,
        end,
        to: outputAddress,
      });
      records.set(await machine.read(outputAddress, count * width), first * width);
    }
    return records.buffer;
  }

  reports(): Promise<Report[]> {
    return this.machine.reports();
  }

  dispose(): void {
    this.machine.dispose();
  }

  /** The numbers of the nodes that this rank visits, out of `count`, for an output that reads these moments. */
  protected ownNodes(_moments: readonly number[], count: number): Span {
    return { first: 0, end: count };
  }
}
