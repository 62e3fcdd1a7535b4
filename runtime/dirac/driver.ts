// Watches a Dirac run for what a spectral grid cannot hold: a state at its sides or at its highest momenta.
import { Driver, type DriverState } from "../driver.ts";
import type { EngineState } from "../engine.ts";
import { doubt, fault, RunError } from "../errors.ts";
import { formatNumber, formatQuantity } from "../format.ts";
import type { DiracProgram, Fleet } from "../program/dirac_plan.ts";
import type { DiracEngine } from "./engine.ts";
import type { DiracGivens } from "./plan.ts";
import type { Clock } from "./propagators.ts";

/** Shares of the norm, or of the pairs, that earn a warning. */
const LIMITS = { side: 1e-6, top: 1e-7, topPairs: 1e-3 };
/** In m c²: a smaller step across a periodic side does no harm. */
const LEAST_JUMP = 1e-4;
/** An axis with fewer cells only stands for a direction in which nothing changes. */
const LEAST_CELLS = 8;
/** A look costs about as much as four transform pairs. */
const STEPS_PER_LOOK = 128;
const MOST_LOOKS = 256;

export class DiracDriver extends Driver<DiracProgram, DiracEngine> {
  /** What the start has found. */
  found: DiracGivens = {};
  #lookedAt = -1;

  override get givens(): DiracGivens {
    return { ...this.found, ...super.givens };
  }

  override resume(state: DriverState, engine: EngineState): Promise<void> {
    this.#lookedAt = state.index;
    return super.resume(state, engine);
  }

  protected override get nextStop(): number {
    const [interval, { steps }] = [Math.ceil(this.#interval), this.plan];
    return this.#lookedAt === steps ? Infinity : Math.min(steps, interval * Math.ceil((this.#lookedAt + 1) / interval));
  }

  protected override async atStop(): Promise<void> {
    const { particle, sea, clock } = this.engine;
    this.#lookedAt = this.index;
    // An exact step can be long enough for a packet to cross the box, so it is also looked into.
    const looks = this.index > 0 && this.program.dirac.scheme === "exact" ? Math.ceil(1 / this.#interval) : 1;
    for (let look = looks - 1; particle && look >= 0; look--) {
      await this.#watchParticle({ ...clock, index: clock.index - look / looks }, look === 0);
    }
    if (sea) await this.#watchSea(sea.fleet);
  }

  /** Steps between looks: light should not cross the zone at the sides unseen, nor should looking cost much. */
  get #interval(): number {
    const { layout, timeUnit } = this.engine.space;
    const { step, steps } = this.plan;
    const lengths = layout.lengths.filter((_, k) => layout.grid.cells[k] >= LEAST_CELLS);
    const crossing = Math.min(...lengths) * timeUnit / step;
    const wanted = Math.min(crossing / 4, Math.max(crossing / 32, STEPS_PER_LOOK));
    return Math.min(steps, Math.max(wanted, steps / MOST_LOOKS));
  }

  /** The axes, of those worth watching, whose value is above `limit`. */
  #above(values: readonly number[], limit: number): number[] {
    const { cells } = this.engine.space.grid;
    return cells.flatMap((count, k) => count >= LEAST_CELLS && values[k] > limit ? [k] : []);
  }

  #by({ index, step }: Clock): string {
    return index === 0 ? "from the start" : `by t = ${formatQuantity(index * step, "s")}`;
  }

  async #watchParticle(clock: Clock, isNow: boolean): Promise<void> {
    const particle = this.engine.particle!;
    const { absorbing, gridPlace, scheme } = this.program.dirac;
    const [norm, , ...sides] = await particle.measure("census", clock);
    const reached = this.#above(sides, LIMITS.side).filter((k) => !absorbing[k]);
    await this.#watchJumps(particle.fleet, reached);
    this.#requireFinite(norm);
    if (this.index === 0) {
      this.found = {
        ...this.found,
        fills: absorbing.map((_, k) => particle.fleet.start === "raw" && reached.includes(k)),
      };
    }
    for (const k of reached.filter((k) => !this.found.fills![k])) {
      const message = `The wave function reaches the periodic sides along ${"xyz"[k]} ${this.#by(clock)}, ` +
        "and wraps round the box";
      this.warn(doubt("wraps-round", message, "Widen the grid, or set `boundary = absorbing`", gridPlace));
    }
    // In a uniform field, no wave's weight ever changes.
    if (this.index > 0 && (scheme === "exact" || scheme === "magnus")) return;
    const [, ...tops] = await particle.measure("summit", clock);
    for (const k of this.#above(tops, LIMITS.top)) {
      this.#warnOfTop(k, `${formatNumber(tops[k], 2)} of the wave function`, clock);
    }
    // Rounded twiddles make the norm drift by about 1e-7 in each transform.
    if (isNow && this.program.precision === "f32" && !absorbing.includes(true)) particle.rescale(1 / Math.sqrt(norm));
  }

  async #watchSea(fleet: Fleet): Promise<void> {
    await this.#watchJumps(fleet, [0, 1, 2]);
    if (this.index < this.plan.steps) return;
    const [pairs, ...tops] = await this.engine.total("pairs");
    this.#requireFinite(pairs);
    const noise = this.engine.space.grid.nodes * (this.program.precision === "f32" ? 1e-10 : 1e-13);
    for (const k of this.#above(tops, LIMITS.topPairs * pairs + noise)) {
      this.#warnOfTop(k, `${formatNumber(100 * tops[k] / pairs, 2)}% of the pairs`, this.engine.clock);
    }
  }

  /** @param axes Those at whose sides there is something to feel a jump. */
  async #watchJumps(fleet: Fleet, axes: readonly number[]): Promise<void> {
    const { jumps } = await this.engine.space.survey(fleet, this.time);
    for (const k of this.#above(jumps, LEAST_JUMP).filter((k) => axes.includes(k))) {
      const message = `The potential jumps by ${formatNumber(jumps[k], 3)} mc2 across the periodic sides along ` +
        `${"xyz"[k]}, where the ${fleet.name === "sea" ? "sea" : "wave function"} feels that ${
          this.#by(this.engine.clock)
        }`;
      const help = "Give it the same value at both ends. Write a uniform electric field as `A`, not as `phi`";
      this.warn(doubt("potential-jump", message, help, this.program.dirac.potentialPlace));
    }
  }

  #warnOfTop(axis: number, share: string, clock: Clock): void {
    const top = formatNumber(Math.PI / this.engine.space.layout.spacings[axis], 3);
    const message =
      `The state reaches the top of the momentum grid along ${"xyz"[axis]} (${top} mc) ${this.#by(clock)}: ` +
      `${share} lies in its last tenth`;
    const help = "Use more cells, or smooth the sharpest feature of the state or the potential";
    this.warn(doubt("momentum-top", message, help, this.program.dirac.gridPlace));
  }

  #requireFinite(value: number): void {
    if (Number.isFinite(value)) return;
    const help = "Look in the potentials for a division by 0, a root of a negative number, or an overflow";
    const message = `The state is no longer finite ${this.#by(this.engine.clock)}`;
    throw new RunError([fault("non-finite", message, help, this.program.dirac.potentialPlace)]);
  }
}
