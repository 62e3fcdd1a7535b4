// The Dirac sea. Its states are independent, so they go batch by batch, and their weights are added in order.
import type { Relay } from "../arrays/relay.ts";
import { type Fleet, VARIABLES } from "../program/dirac_plan.ts";
import { batchesOf, lastHolder } from "./deal.ts";
import type { SeaLayout } from "./layout.ts";
import { type Clock, type Propagator, propagatorOf } from "./propagators.ts";
import type { Subject } from "./tolerance.ts";
import type { Arguments, States, Workspace } from "./workspace.ts";

/** States in a trial run. Golden steps spread them over all momenta. */
const SAMPLE = 12;
const GOLDEN_SHARE = 0.381966;

/** The words of an element that hold the sums: over waves, and over nodes for each sign of energy. */
const WORDS = { spectrum: 0, electrons: 1, sea: 2 } as const;

interface Batch extends States {
  /** The number of its first state. */
  readonly first: number;
}

export class Sea {
  readonly layout: SeaLayout;
  readonly #propagator: Propagator;
  /** The step that resident states have reached; none if they are yet to start. */
  #index?: number;
  /** The steps whose sums are at hand, in the order of their arrays. */
  #summed: number[] = [];
  #hasDensities = false;

  constructor(readonly space: Workspace, readonly fleet: Fleet, readonly relay?: Relay) {
    this.layout = space.layout.sea!;
    this.#propagator = propagatorOf(space, fleet);
  }

  /** A sample of states at their start, for a trial run. */
  async subject(): Promise<Subject> {
    const { count, batch, states: at } = this.layout;
    const states = { at, count: Math.min(SAMPLE, batch) };
    const stride = states.count === count ? 1 : Math.round(GOLDEN_SHARE * count) | 1;
    this.#start({ ...states, first: 0 }, await this.#meanA(0), stride);
    const norm = states.count * (this.space.layout.tables.sea ? 1 : this.space.grid.nodes);
    return { states, propagator: this.#propagator, norm };
  }

  /** Says that the resident states have been loaded as they are at this step. */
  restoredAt(index: number): void {
    this.#index = index;
  }

  /** Brings resident states to this time. */
  async reach({ index, step }: Clock): Promise<void> {
    if (!this.layout.isResident || this.#index === index) return;
    const [from, meanA] = [this.#index ?? 0, this.#index === undefined ? await this.#meanA(0) : undefined];
    for (const batch of this.#batches()) {
      if (meanA) this.#start(batch, meanA);
      this.#propagator.advance(batch, { index: from, step }, index - from);
    }
    this.#index = index;
  }

  /**
   * Works out the sums at this time, and sets the variables that point to them.
   *
   * @param later The steps at which they will be wanted next. A streamed sea takes those in the same sweep.
   */
  async measure(clock: Clock, densities: boolean, later: (count: number) => number[]): Promise<void> {
    const { space: { machine, grid }, layout } = this;
    if (!this.#summed.includes(clock.index) || (densities && !this.#hasDensities)) {
      await this.reach(clock);
      this.#summed = [clock.index, ...later(layout.stops - 1)];
      this.#hasDensities ||= densities;
      await this.#sweep(clock.step);
    }
    const sums = layout.sums + this.#summed.indexOf(clock.index) * grid.words;
    for (const [name, word] of Object.entries(WORDS)) {
      machine.formulas.set(VARIABLES[name as keyof typeof WORDS], sums + grid.offsetOfNode([0], word));
    }
  }

  *#batches(): Generator<Batch> {
    const { deal, states, isResident } = this.layout;
    for (const { first, end, held } of batchesOf(deal)) {
      yield { first, at: states + (isResident ? held * this.space.grid.words : 0), count: end - first };
    }
  }

  async #meanA(time: number): Promise<Arguments> {
    return (await this.space.survey(this.fleet, time)).meanA;
  }

  #start(batch: Batch, meanA: Arguments, stride = 1): void {
    this.space.each("sea_start", { ...batch, ...meanA, stride }, batch.count);
    this.#propagator.adopt(batch, "modes");
  }

  async #sweep(step: number): Promise<void> {
    const { space: { machine, grid }, layout } = this;
    const means: Arguments[] = [];
    for (const index of this.#summed) means.push(await this.#meanA(index * step));
    const initial = layout.isResident ? undefined : await this.#meanA(0);
    machine.clear(layout.sums, means.length * grid.words);
    for (const batch of this.#batches()) {
      if (initial) this.#start(batch, initial);
      this.#summed.forEach((index, k) => {
        const from = this.#summed[k - 1] ?? 0;
        if (initial) this.#propagator.advance(batch, { index: from, step }, index - from);
        this.#add(batch, { index, step }, means[k], layout.sums + k * grid.words);
      });
      if (initial) await machine.finish();
      this.relay?.drain(means.length);
    }
    this.relay?.conclude({ address: layout.sums, words: means.length * grid.words }, lastHolder(layout.deal));
  }

  #add(batch: Batch, clock: Clock, meanA: Arguments, sums: number): void {
    const { space } = this;
    const { grid, machine, layout: { view: at } } = space;
    const { count } = batch;
    const project = (sign: number): void => {
      this.#propagator.show(batch, clock, "modes");
      space.each("sea_project", { at, sign, ...meanA }, count);
    };
    const add = (name: keyof typeof WORDS): void => {
      if (name !== "spectrum") grid.inverse(machine, at, at, count);
      const scale = name === "spectrum" ? 1 / grid.nodes ** 2 : 1;
      space.each("sea_add", { at, count, scale, to: sums + grid.offsetOfNode([0], WORDS[name]) });
    };
    const area = { address: sums, words: grid.words };
    project(1);
    if (batch.first > 0) this.relay?.receive(area);
    add("spectrum");
    if (this.#hasDensities) {
      add("electrons");
      project(-1);
      add("sea");
    }
    if (batch.first + count < this.layout.count) this.relay?.passOn(area);
  }
}
