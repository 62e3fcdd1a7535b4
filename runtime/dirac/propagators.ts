// The two ways to evolve states: wave by wave in a uniform field, and by split steps in any other.
import type { Launch } from "../arrays/machine.ts";
import type { Fleet } from "../program/dirac_plan.ts";
import { type Weights, weightsOf } from "./schemes.ts";
import type { Arguments, States, Workspace } from "./workspace.ts";

export type Domain = "nodes" | "modes";

/** A time level: steps taken, and their length in seconds. */
export interface Clock {
  readonly index: number;
  readonly step: number;
}

/** States are kept in a form of the propagator's own. Looking at them never changes them. */
export interface Propagator {
  /** Puts states at t = 0 into that form, in place. */
  adopt(states: States, from: Domain): void;
  advance(states: States, clock: Clock, steps: number): void;
  /** Copies states to the view, and returns its address. */
  show(states: States, clock: Clock, domain: Domain): number;
}

/** Keeps states as waves. */
class UniformPropagator implements Propagator {
  constructor(readonly space: Workspace, readonly fleet: Fleet) {}

  adopt({ at, count }: States, from: Domain): void {
    if (from === "nodes") this.space.grid.forward(this.space.machine, at, at, count);
  }

  advance(states: States, { index, step }: Clock, steps: number): void {
    for (let k = index; k < index + steps; k++) this.#evolve(states, states.at, k * step, step);
  }

  /** In a static field, an `index` between two whole ones shows a time within the step that ends at the later one. */
  show(states: States, { index, step }: Clock, domain: Domain): number {
    const { grid, machine } = this.space;
    const view = this.space.claimView();
    this.#evolve(states, view, Math.ceil(index) * step, (index - Math.ceil(index)) * step);
    if (domain === "nodes") grid.inverse(machine, view, view, states.count);
    return view;
  }

  #evolve({ at, count }: States, to: number, time: number, span: number): void {
    this.space.each(`${this.fleet.name}_evolve`, { from: at, to, time, span: span / this.space.timeUnit }, count);
  }
}

/** Keeps states at rest (see `Fourier.filter`), and without a step's last kick: it merges with the next step's first. */
class SplitPropagator implements Propagator {
  /** Of each filter, for as long as they stay the same. */
  readonly #launches = new Map<string, Launch[]>();
  readonly #varies: Readonly<Record<string, boolean>>;

  constructor(readonly space: Workspace, readonly fleet: Fleet, readonly weights: Weights) {
    this.#varies = Object.fromEntries(
      ["kick", "kick_table"].map((kernel) => [kernel, space.restsOnTime(`${fleet.name}_${kernel}`)]),
    );
  }

  adopt({ at, count }: States, from: Domain): void {
    const { grid, machine } = this.space;
    grid[from === "nodes" ? "toRest" : "modesToRest"](machine, at, at, count);
  }

  advance(states: States, { index, step }: Clock, steps: number): void {
    const { kicks, drifts, damping } = this.weights;
    const unit = step / this.space.timeUnit;
    for (let k = index; k < index + steps; k++) {
      let share = 0;
      for (let stage = 0; stage < drifts.length; stage++) {
        const span = unit * (stage === 0 && k > 0 ? 2 : 1);
        const kick = { time: (k + share) * step, span: kicks[stage] * span, damping: damping[stage] * span };
        this.#apply("kick", Math.min(stage, drifts.length - stage), states, kick);
        this.#apply("drift", Math.min(stage, drifts.length - 1 - stage), states, { span: drifts[stage] * unit });
        share += drifts[stage];
      }
    }
  }

  show({ at, count }: States, { index, step }: Clock, domain: Domain): number {
    const { grid, machine, timeUnit } = this.space;
    const view = this.space.claimView();
    grid.restToNodes(machine, at, view, count);
    if (index > 0) {
      const [span, damping] = [this.weights.kicks, this.weights.damping].map(([share]) => share * step / timeUnit);
      this.space.each(`${this.fleet.name}_last_kick`, { at: view, time: index * step, span, damping }, count);
    }
    if (domain === "modes") grid.forward(machine, view, view, count);
    return view;
  }

  /** @param factor Which of the step's different kicks or drifts it is. */
  #apply(kind: "kick" | "drift", factor: number, states: States, args: Arguments): void {
    const { grid, machine, layout, tables } = this.space;
    const [kernel, domain]: [string, Domain] = [`${this.fleet.name}_${kind}`, kind === "kick" ? "nodes" : "modes"];
    const addresses = layout.tables[this.fleet.name]![`${kind}s`];
    const table = addresses[Math.min(factor, addresses.length - 1)];
    const contents = `${args.span} ${this.#varies[`${kind}_table`] ? args.time : factor}`;
    if ((kind === "drift" || this.fleet.kickWords > 0) && tables.get(table) !== contents) {
      machine.launch(`${kernel}_table`, grid.filtered(domain), { ...args, table, gain: grid.gain(domain) });
      tables.set(table, contents);
      if (table < layout.viewEnd) this.space.shown = undefined;
    }
    const key = `${kind} ${factor} ${args.span} ${states.at} ${states.count}`;
    const launches = this.#launches.get(key) ?? grid.filter(machine, [kernel, domain], states, { ...args, table });
    if (!this.#varies[kind]) this.#launches.set(key, launches);
    for (const launch of launches) machine.enqueue(launch);
  }
}

export function propagatorOf(space: Workspace, fleet: Fleet): Propagator {
  const weights = weightsOf(space.plan.scheme);
  return weights ? new SplitPropagator(space, fleet, weights) : new UniformPropagator(space, fleet);
}
