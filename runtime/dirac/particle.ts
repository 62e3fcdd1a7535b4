// The species' wave function.
import { fault, SetupError } from "../errors.ts";
import type { ParticleFleet, Total } from "../program/dirac_plan.ts";
import { findLevel, type Level } from "./bound.ts";
import { type Clock, type Domain, type Propagator, propagatorOf } from "./propagators.ts";
import type { Subject } from "./tolerance.ts";
import type { States, Workspace } from "./workspace.ts";

export class Particle {
  readonly states: States;
  readonly #propagator: Propagator;

  constructor(readonly space: Workspace, readonly fleet: ParticleFleet) {
    this.states = { at: space.layout.state, count: 1 };
    this.#propagator = propagatorOf(space, fleet);
  }

  /** For a bound state, call this before `start`. */
  findLevel(tolerance: number): Promise<Level> {
    return findLevel(this.space, tolerance, (from) => this.#prepare("nodes", from));
  }

  async start(): Promise<void> {
    const { start } = this.fleet;
    const domain = start === "packet" ? "modes" : "nodes";
    await this.#prepare(domain, start === "bound" ? this.space.layout.found : undefined);
    this.#propagator.adopt(this.states, domain);
  }

  /** The state at its start, for a trial run. */
  async subject(): Promise<Subject> {
    await this.start();
    const topWeight = async (at: number): Promise<number> => {
      this.space.grid.forward(this.space.machine, at);
      const [, ...tops] = await this.space.sum("summit", { at });
      return Math.max(...tops);
    };
    return { states: this.states, propagator: this.#propagator, norm: 1, topWeight };
  }

  advance(clock: Clock, steps: number): void {
    this.#propagator.advance(this.states, clock, steps);
  }

  /** Makes the view hold the state, and returns its address. */
  show(clock: Clock, domain: Domain): number {
    const { space } = this;
    const [wanted, overNodes] = [domain, "nodes"].map((name) => `${name} ${clock.index}`);
    if (space.shown === wanted) return space.layout.view;
    // A uniform field's states are waves already, and a detour would change their last bits.
    if (space.shown === overNodes && space.layout.tables.particle) space.grid.forward(space.machine, space.layout.view);
    else this.#propagator.show(this.states, clock, domain);
    space.shown = wanted;
    return space.layout.view;
  }

  measure(sum: Exclude<Total, "pairs"> | "summit", clock: Clock): Promise<number[]> {
    const at = this.show(clock, sum === "summit" || sum === "wave_totals" ? "modes" : "nodes");
    return this.space.sum(sum, { at, time: clock.index * clock.step });
  }

  /** Multiplies the state by a number. */
  rescale(factor: number): void {
    this.space.each("rescale", { from: this.states.at, to: this.states.at, factor });
    this.space.shown = undefined;
  }

  /** Writes the script's state, or copies the one at `from`, and scales it to norm 1. */
  async #prepare(domain: Domain, from?: number): Promise<void> {
    const { space, states: { at } } = this;
    if (from === undefined) space.each("start", { to: at });
    else space.each("rescale", { from, to: at, factor: 1 });
    const [norm] = await space.sum(domain === "nodes" ? "census" : "summit", { at });
    if (norm === 0) {
      const help = this.fleet.start === "packet"
        ? "Make `width` smaller than the grid"
        : "Check that `envelope` peaks within the grid, and is wider than a cell";
      const message = `The wave function \`${this.fleet.species}\` is 0 at every node`;
      throw new SetupError([fault("empty-state", message, help, this.fleet.place)]);
    }
    this.rescale(1 / Math.sqrt(norm));
  }
}
