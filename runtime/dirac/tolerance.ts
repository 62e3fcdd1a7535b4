// Finds the step that meets a tolerance, from trial runs over the whole duration with ever shorter steps. The distance
// between two of them measures the error (Richardson), and the distances' ratio measures its order.
import * as Portable from "../../math/mod.ts";
import type { Reals } from "../outputs/dumps.ts";
import type { Propagator } from "./propagators.ts";
import { weightsOf } from "./schemes.ts";
import type { States, Workspace } from "./workspace.ts";

/** States at their start. */
export interface Subject {
  readonly states: States;
  readonly propagator: Propagator;
  /** Of them all. */
  readonly norm: number;
  /** The weight near the highest momenta, of the states over nodes at this address. It overwrites them. */
  topWeight?(at: number): Promise<number>;
}

export interface Estimate {
  readonly steps: number;
  /** With that many. Not a number if the trial runs failed. */
  readonly error: number;
  /** What keeps it above the tolerance, if anything does. */
  readonly obstacle?: "rounding" | "roughness";
}

/** Times at which runs are compared. An error can peak while a packet is in a field, and shrink again. */
const LOOKS = 4;
/** The share of the tolerance that is aimed for. */
const MARGIN = 0.5;
const MOST_TRIALS = 14;
/** Nodes times stages: about a second. Until trials have cost this, they go on even if they gain little. */
const CHEAP_WORK = 2e7;

export class Trials {
  #work = 0;
  /** The largest amplitude near the highest momenta in the last trial. */
  #top = 0;

  /** @param duration In seconds. */
  constructor(
    readonly space: Workspace,
    readonly subjects: readonly (() => Promise<Subject>)[],
    readonly duration: number,
  ) {}

  /** The error of a run with this many steps, against one with twice as many, and with `resolving` at least. */
  async errorOf(steps: number, resolving: number): Promise<number> {
    const looks = [4, 3, 2, 1].find((count) => steps % count === 0)!;
    const finer = steps * Math.max(2, Math.ceil(resolving / steps));
    const gap = distance(await this.#run(steps, looks), await this.#run(finer, looks));
    return gap / (1 - 2 ** -this.#order(gap));
  }

  /** @param coarsest Steps of the first trial. */
  async meet(tolerance: number, coarsest: number): Promise<Estimate> {
    let steps = LOOKS * Math.ceil(coarsest / LOOKS);
    let before = await this.#run(steps);
    for (const gaps: number[] = [];;) {
      const sketches = await this.#run(steps *= 2);
      const gap = distance(before, sketches);
      if (Number.isNaN(gap)) return { steps, error: NaN };
      before = sketches;
      gaps.push(gap);
      const goal = Math.max(MARGIN * tolerance, this.#rounding(steps));
      const obstacle = goal > tolerance ? "rounding" : undefined;
      // Two coarse runs can both step over a short pulse.
      if (gaps.length === 1 && (gap > goal || this.#isDriven)) continue;
      if (gap <= goal) return { steps: steps / 2, error: Math.max(gap, this.#rounding(steps / 2)), obstacle };

      const seen = orderOf(gaps.slice(-2));
      const promised = this.#order(goal);
      const order = Math.max(1, Math.min(seen, promised));
      const error = gap / (Portable.pow(2, order) - 1);
      const growth = Math.max(0.5, Portable.pow(error / goal, 1 / order));
      // The surer the order, the further the error can be foretold.
      const reach = gap > 0.1 ? 0 : Math.abs(seen - promised) < 0.5 && !this.space.plan.isRough ? 8 : 2;
      if (growth <= reach) return { steps: Math.ceil(steps * growth), error: goal, obstacle };
      const isStuck = gaps.length > 3 && gaps.at(-4)! < 0.1 && orderOf(gaps.slice(-4)) < 1.5 && growth > 16;
      if ((isStuck && this.#work >= CHEAP_WORK) || gaps.length === MOST_TRIALS) {
        return { steps, error, obstacle: "roughness" };
      }
    }
  }

  get #isDriven(): boolean {
    return ["particle_survey", "sea_survey"].some((kernel) => this.space.restsOnTime(kernel));
  }

  /** In one step. A Magnus step transforms nothing, and counts for less. */
  get #stages(): number {
    return weightsOf(this.space.plan.scheme)?.drifts.length ?? 0.25;
  }

  /**
   * The highest that can be relied on, for an error of this size. Where momenta wrap round the grid's top, the compact
   * scheme's double commutator does not vanish, and leaves a term of second order that coarse trials do not show.
   */
  #order(error: number): number {
    const { scheme, isRough } = this.space.plan;
    return scheme === "strang" || isRough || this.#top > error ? 2 : 4;
  }

  /** Rounded twiddles and factors bias every stage alike, so their error grows with the number of stages. */
  #rounding(steps: number): number {
    return (this.space.layout.program.precision === "f32" ? 2 ** -24 : 2 ** -53) * (64 + steps * this.#stages / 2);
  }

  async #run(steps: number, looks = LOOKS): Promise<Reals[]> {
    const step = this.duration / steps;
    const sketches: Reals[] = [];
    this.#top = 0;
    for (const start of this.subjects) {
      const { states, propagator, norm, topWeight } = await start();
      this.#work += steps * this.#stages * states.count * this.space.grid.nodes;
      for (let index = 0; index < steps; index += steps / looks) {
        propagator.advance(states, { index, step }, steps / looks);
        const at = propagator.show(states, { index: index + steps / looks, step }, "nodes");
        const sketch = await this.space.parts("sketch", { at }, states.count);
        sketches.push(sketch.map((part) => part / Math.sqrt(norm)));
        if (topWeight && this.space.plan.scheme === "compact") {
          this.#top = Math.max(this.#top, Math.sqrt(await topWeight(at)));
        }
      }
    }
    return sketches;
  }
}

/** Of an error that falls like these, as the steps double. */
function orderOf(gaps: readonly number[]): number {
  return Portable.log(gaps[0] / gaps.at(-1)!) / Math.LN2 / (gaps.length - 1);
}

function distance(a: readonly Reals[], b: readonly Reals[]): number {
  const squares = a.map((sketch, k) => {
    let sum = 0;
    for (let j = 0; j < sketch.length; j++) sum += (sketch[j] - b[k][j]) ** 2;
    return sum;
  });
  return Math.sqrt(Math.max(...squares));
}
