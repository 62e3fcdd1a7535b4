// Draws batches of loops on the array machine, and keeps each block's sums in f64.
import type { Launch, Machine } from "../arrays/machine.ts";
import { requireSound } from "../checkpoint/shapes.ts";
import type { Communicator } from "../communicator.ts";
import type { Backend, Engine, EngineState } from "../engine.ts";
import { fault, RunError } from "../errors.ts";
import type { Report } from "../notices.ts";
import type { Reals } from "../outputs/dumps.ts";
import { BLOCKS, ROUNDS_PER_STEP, WORLDLINE_KERNELS } from "../program/worldline_plan.ts";
import { onAllRanks } from "../ranks/failures.ts";
import { evenShare } from "../ranks/share.ts";
import { fromAll } from "../ranks/values.ts";
import { bridgeTables } from "./bridge.ts";
import { STEP_WORDS, type Work } from "./plan.ts";
import { sobolPoints } from "./sobol.ts";
import type { Vector } from "./vectors.ts";

export const SUMS_ARRAY = "sums";

function components(name: string, vector: Vector = []): Record<string, number> {
  return Object.fromEntries(vector.map((part, axis) => [`${name}_${axis}`, part]));
}

export class WorldlineEngine implements Engine {
  /** By task, then by sum, then by block. */
  readonly sums: Float64Array;
  readonly backend: Backend;
  readonly batchLimit: number;
  /** For each task, the launch of its integrand for one step. */
  readonly #launches: readonly Launch[];
  readonly #sobolAxis?: number;

  constructor(readonly machine: Machine, readonly work: Work, readonly communicator?: Communicator) {
    const { tasks: { list }, points, layout } = work;
    this.sums = new Float64Array(list.length * STEP_WORDS);
    [this.backend, this.batchLimit] = [machine.backend, layout.batch * (communicator?.size ?? 1)];
    this.#sobolAxis = list.find(({ estimate }) => estimate.path === "fast")?.estimate.sampled[0];
    const { order, shape } = bridgeTables(points);
    machine.write(layout.bridge, order);
    machine.write(layout.bridgeShape, shape);
    this.#launches = list.map(({ estimate, position, field, photon, gain, rule }, task) => {
      machine.write(
        layout.rules[task],
        new Float64Array(rule.flatMap(({ at, weight }) => [at, weight / (at * at * at)])),
      );
      return machine.prepare(estimate.kernel, { lanes: BLOCKS, rows: ROUNDS_PER_STEP * rule.length }, {
        ...{ points, gain, nodes: rule.length, rule: layout.rules[task], terms: layout.terms },
        ...Object.fromEntries([...layout.loops].map(([axis, address]) => [`loops_${axis}`, address])),
        ...components("centre", position),
        ...components("field", field),
        ...components("k", photon?.momentum),
        ...components("e", photon?.polarization),
      });
    });
  }

  get traffic(): Engine["traffic"] {
    return this.machine.traffic && { ...this.machine.traffic };
  }

  /** A step's sums rest on its number alone, and they are added in order, so batches, threads and ranks change no bit. */
  async advance(firstStep: number, count: number): Promise<void> {
    if (this.sums.length === 0) return;
    const { rank = 0, size = 1 } = this.communicator ?? {};
    const { first, end } = evenShare(count, rank, size);
    const batch = end > first ? await this.#sumSteps(firstStep + first, end - first) : new Float64Array(0);
    const batches = fromAll(this.communicator, batch);
    for (const [task, { estimate }] of this.work.tasks.list.entries()) {
      const own = this.sums.subarray(task * STEP_WORDS, (task + 1) * STEP_WORDS);
      for (const batch of batches) {
        const words = batch.length / this.work.tasks.list.length;
        for (let k = 0; k < words; k++) own[k % STEP_WORDS] += batch[task * words + k];
      }
      if (own.every(Number.isFinite)) continue;
      throw onAllRanks(
        new RunError([fault(
          "non-finite-loop",
          `A loop of \`${estimate.quantity}\` is not finite. Loops reach some 10 l_C from their position`,
          "Make `A` finite there: look for a division by 0, a root of a negative number, or a field that overflows",
          this.work.tasks.program.worldline.fieldPlace,
        )]),
      );
    }
  }

  /** By task, then by step. */
  #sumSteps(firstStep: number, count: number): Promise<Reals> {
    const { machine, work: { layout, points, tasks } } = this;
    const [round, rows] = [firstStep * ROUNDS_PER_STEP, count * ROUNDS_PER_STEP];
    if (this.#sobolAxis !== undefined) machine.write(layout.sobol, sobolPoints(round, rows));
    const common = { points, round, sobol: layout.sobol, bridge: layout.bridge, bridge_shape: layout.bridgeShape };
    for (const [axis, loops] of layout.loops) {
      const kernel = WORLDLINE_KERNELS[axis === this.#sobolAxis ? "sobol" : "random"];
      machine.launch(kernel, { lanes: BLOCKS, rows }, { ...common, axis, loops });
    }
    this.#launches.forEach((launch, task) => {
      machine.enqueue({ ...launch, rows: count * launch.rows });
      machine.launch(WORLDLINE_KERNELS.gather, { lanes: BLOCKS, rows: count }, {
        nodes: tasks.list[task].rule.length,
        terms: layout.terms,
        sums: layout.sums + task * count * STEP_WORDS,
      });
    });
    return machine.read(layout.sums, count * this.sums.length);
  }

  save(): Promise<EngineState> {
    return Promise.resolve({ species: {}, arrays: { [SUMS_ARRAY]: this.sums.slice() } });
  }

  load({ arrays }: EngineState): Promise<void> {
    requireSound(arrays[SUMS_ARRAY].length === this.sums.length, "its sums");
    return Promise.resolve(this.sums.set(arrays[SUMS_ARRAY]));
  }

  dispose(): void {
    this.machine.dispose();
  }

  // There is no state at the start, no grid, and no notice.
  async initialize(): Promise<void> {}

  async spread(): Promise<void> {}

  reduce(): Promise<Float64Array[][]> {
    return Promise.resolve([]);
  }

  collect(): Promise<ArrayBuffer> {
    return Promise.resolve(new ArrayBuffer(0));
  }

  reports(): Promise<Report[]> {
    return Promise.resolve([]);
  }
}
