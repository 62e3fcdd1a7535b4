// Runs a Dirac program on the array machine.
import { NodeEngine } from "../arrays/node_engine.ts";
import { Relay } from "../arrays/relay.ts";
import { requireSound } from "../checkpoint/shapes.ts";
import type { Communicator } from "../communicator.ts";
import type { EngineState } from "../engine.ts";
import { nextMultiple } from "../outputs/schedule.ts";
import type { RunPlan } from "../plan.ts";
import { type DiracProgram, MOMENTS, type Total, VARIABLES } from "../program/dirac_plan.ts";
import { CLOCK } from "../program/program.ts";
import { declaredDumps } from "../program/storage.ts";
import type { Piece } from "../ranks/share.ts";
import { isPositiveCount } from "../stored/shape.ts";
import { commonStates, type Deal, dealOf, heldBy } from "./deal.ts";
import { Particle } from "./particle.ts";
import { outputIntervals } from "./plan.ts";
import type { Clock } from "./propagators.ts";
import { Sea } from "./sea.ts";
import type { Workspace } from "./workspace.ts";

export class DiracEngine extends NodeEngine<DiracProgram> {
  readonly batchLimit = 4096;
  readonly particle?: Particle;
  readonly sea?: Sea;
  /** Set it once the step is settled. */
  run: Pick<RunPlan, "step" | "steps"> = { step: NaN, steps: 0 };

  constructor(readonly space: Workspace, communicator?: Communicator) {
    super(space.layout.program, space.machine, space.layout.outputs);
    const { particle, sea } = space.plan;
    this.particle = particle && new Particle(space, particle);
    this.sea = sea && new Sea(space, sea, communicator && new Relay(communicator, space.machine));
  }

  get clock(): Clock {
    return { index: this.formulas.variable(CLOCK.index), step: this.run.step };
  }

  async initialize(): Promise<void> {
    await this.particle?.start();
    await this.sea?.reach(this.clock);
  }

  async advance(index: number, count: number): Promise<void> {
    const { step } = this.run;
    this.machine.step = index + count - 1;
    this.particle?.advance({ index, step }, count);
    await this.sea?.reach({ index: index + count, step });
  }

  /** All moments share the view, so each is worked out just before it is read. */
  spread(): Promise<void> {
    return Promise.resolve();
  }

  override async reduce(reductions: readonly number[]): Promise<Float64Array[][]> {
    const { totals } = this.program.dirac;
    const results = new Map<number, Float64Array[]>();
    for (const reduction of reductions.filter((reduction) => reduction in totals)) {
      results.set(reduction, [Float64Array.of(1, ...await this.total(totals[reduction]))]);
    }
    const scripted = reductions.filter((reduction) => !results.has(reduction));
    if (scripted.length > 0) {
      await this.#prepare(scripted.flatMap((reduction) => this.program.reductions[reduction].moments));
      (await super.reduce(scripted)).forEach((parts, k) => results.set(scripted[k], parts));
    }
    return reductions.map((reduction) => results.get(reduction)!);
  }

  override async collect(recording: number): Promise<ArrayBuffer> {
    await this.#prepare(this.program.dumps[recording].moments);
    return await super.collect(recording);
  }

  async total(name: Total, densities = false): Promise<number[]> {
    if (name !== "pairs") return await this.particle!.measure(name, this.clock);
    await this.sea!.measure(this.clock, densities || this.#streamsDensities, (count) => this.#outputSteps(count));
    return await this.space.sum("pairs", {});
  }

  async save(): Promise<EngineState> {
    const arrays = [];
    for (const [name, address, words] of this.#kept()) arrays.push([name, await this.machine.read(address, words)]);
    return { species: {}, arrays: Object.fromEntries(arrays) };
  }

  /** A sea that was streamed when it was saved is evolved again from the start. */
  load({ arrays }: EngineState): Promise<void> {
    this.machine.step = this.clock.index - 1;
    for (const [name, address, words] of this.#kept()) {
      requireSound(arrays[name] ? arrays[name].length === words : name === "sea", "its wave functions");
      if (arrays[name]) this.machine.write(address, arrays[name]);
    }
    if (arrays.sea) this.sea?.restoredAt(this.clock.index);
    return Promise.resolve();
  }

  async loadPieces(pieces: readonly Piece[]): Promise<void> {
    const { grid: { words }, sea } = this.space.layout;
    requireSound(sea !== undefined, "its pieces");
    const { deal, states, isResident } = sea!;
    const first = await pieces[0].read();
    await this.load({ ...first, arrays: { particle: first.arrays.particle } });
    if (!isResident || !first.arrays.sea) return;
    const deals = pieces.map(({ extent }) => extent as Deal ?? dealOf(deal.count, deal.count));
    const isInTurn = deals.every(({ rank, size, count, batch }, k) =>
      rank === k && size === deals.length && count === deal.count && batch === deals[0].batch && isPositiveCount(batch)
    );
    requireSound(isInTurn, "its pieces");
    for (const [k, piece] of pieces.entries()) {
      const runs = [...commonStates(deals[k], deal)];
      if (runs.length === 0) continue;
      const { arrays } = k === 0 ? first : await piece.read();
      requireSound(arrays.sea?.length === heldBy(deals[k]) * words, "its wave functions");
      for (const { from, to, count } of runs) {
        this.machine.write(states + to * words, arrays.sea.subarray(from * words, (from + count) * words));
      }
    }
    this.sea!.restoredAt(this.clock.index);
  }

  #kept(): (readonly [string, number, number])[] {
    const { grid: { words }, state, sea } = this.space.layout;
    return [
      ...this.particle ? [["particle", state, words] as const] : [],
      ...sea?.isResident ? [["sea", sea.states, heldBy(sea.deal) * words] as const] : [],
    ];
  }

  /** A streamed sea takes all that the script reads in one sweep, since another costs a whole run. */
  get #streamsDensities(): boolean {
    return !this.sea!.layout.isResident &&
      [...this.program.reductions, ...declaredDumps(this.program)].some(({ moments }) =>
        moments.includes(MOMENTS.densities)
      );
  }

  /** The next `count` steps that have an output. */
  #outputSteps(count: number): number[] {
    const { step, steps } = this.run;
    const intervals = outputIntervals(this.program, this.formulas).map((every) => every / step);
    const found: number[] = [];
    for (let { index } = this.clock; index < steps && found.length < count; found.push(index)) {
      index = Math.min(steps, ...intervals.map((interval) => nextMultiple(index, interval)));
    }
    return found;
  }

  async #prepare(moments: readonly number[]): Promise<void> {
    const densities = moments.includes(MOMENTS.densities);
    if (densities || moments.includes(MOMENTS.spectrum)) {
      const sums = await this.total("pairs", densities);
      this.formulas.set(VARIABLES.pairs, sums[0]);
      this.formulas.set(VARIABLES.states, sums[0] + sums.at(-1)!);
    }
    if (moments.includes(MOMENTS.nodes)) this.particle!.show(this.clock, "nodes");
    if (moments.includes(MOMENTS.waves)) this.particle!.show(this.clock, "modes");
  }
}
