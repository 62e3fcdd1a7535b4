// Takes measurements at one time level, running each reduction only once.
import * as Portable from "../../math/mod.ts";
import type { Formulas } from "../formulas.ts";
import type { Engine } from "../engine.ts";
import type { Axis, Measurement, Program } from "../program/program.ts";
import type { DumpOutput } from "../program/storage.ts";
import { finishReduction, type Outcome } from "./sums.ts";

/** The numbers of a measurement, in SI: for each element of its axes, each component. */
export interface Reading {
  readonly numbers: Float64Array;
  /** Some number is not finite, though nothing that it was taken over was empty. */
  readonly isSuspect: boolean;
}

/** The value `share` of the way along an axis. */
export function along({ kind, low, high }: Axis, share: number, formulas: Formulas): number {
  const [from, to] = [formulas.get(low), formulas.get(high)];
  return kind === "log_bins" && share < 1 ? from * Portable.pow(to / from, share) : from * (1 - share) + to * share;
}

/** The points of a `for`, or the middles of bins. */
export function axisValues(axis: Axis, formulas: Formulas): number[] {
  const count = formulas.get(axis.count);
  return Array.from(
    { length: count },
    (_, k) => along(axis, axis.kind === "points" ? k / Math.max(1, count - 1) : (k + 0.5) / count, formulas),
  );
}

export class Meter {
  readonly #outcomes = new Map<number, Outcome>();
  readonly #spread = new Set<number>();

  constructor(
    readonly program: Program,
    readonly formulas: Formulas,
    readonly engine: Engine,
    readonly spread: (moment: number) => Promise<void>,
  ) {}

  /** Call this when the simulation has moved on. */
  forget(): void {
    this.#outcomes.clear();
    this.#spread.clear();
  }

  async read(measurements: readonly Measurement[]): Promise<Reading[]> {
    const isSwept = ({ axes }: Measurement): boolean => axes[0]?.kind === "points";
    await this.#reduce(
      measurements.filter((measurement) => !isSwept(measurement)).flatMap(({ reductions }) => reductions),
    );
    const readings: Reading[] = [];
    for (const measurement of measurements) {
      const numbers: number[] = [];
      let isSuspect = false;
      for (const point of isSwept(measurement) ? axisValues(measurement.axes[0], this.formulas) : [undefined]) {
        if (point !== undefined) {
          this.formulas.set(measurement.axes[0].variable!, point);
          for (const reduction of measurement.reductions) this.#outcomes.delete(reduction);
        }
        await this.#reduce(measurement.reductions);
        isSuspect = this.#evaluate(measurement, numbers) || isSuspect;
      }
      readings.push({ numbers: Float64Array.from(numbers), isSuspect });
    }
    return readings;
  }

  /** Works out what the kernels of a dump will read. */
  async prepare({ reductions, moments }: Pick<DumpOutput, "reductions" | "moments">): Promise<void> {
    await this.#reduce(reductions);
    await this.#spreadOnce(moments);
  }

  async #spreadOnce(moments: readonly number[]): Promise<void> {
    for (const moment of moments) {
      if (!this.#spread.has(moment)) await this.spread(moment);
      this.#spread.add(moment);
    }
  }

  /** Runs reductions in waves: all that need no other one still to be run share a pass over the particles. */
  async #reduce(wanted: readonly number[]): Promise<void> {
    const { program, engine } = this;
    for (;;) {
      const pending = [...new Set(wanted)].filter((index) => !this.#outcomes.has(index));
      const wave = pending.filter((index) => program.reductions[index].needs.every((need) => !pending.includes(need)));
      if (wave.length === 0) return;
      await this.#spreadOnce(wave.flatMap((index) => program.reductions[index].moments));
      (await engine.reduce(wave)).forEach((parts, k) => {
        this.#outcomes.set(wave[k], finishReduction(program.reductions[wave[k]], parts, this.formulas));
        this.#select(wave[k], 0);
      });
    }
  }

  /** Makes formulas see one bin of a reduction. Returns whether it is empty. */
  #select(reduction: number, bin: number): boolean {
    const { results, isEmpty } = this.#outcomes.get(reduction)!;
    const at = isEmpty.length === 1 ? 0 : bin;
    this.program.reductions[reduction].results.forEach(({ variable }, k) =>
      this.formulas.set(variable, results[k][at])
    );
    return isEmpty[at] === 1;
  }

  #evaluate({ components, reductions }: Measurement, numbers: number[]): boolean {
    const bins = Math.max(1, ...reductions.map((reduction) => this.#outcomes.get(reduction)!.isEmpty.length));
    let isSuspect = false;
    for (let bin = 0; bin < bins; bin++) {
      const hasEmpty = reductions.map((reduction) => this.#select(reduction, bin)).includes(true);
      for (const component of components) {
        numbers.push(this.formulas.get(component));
        isSuspect ||= !hasEmpty && !Number.isFinite(numbers.at(-1));
      }
    }
    return isSuspect;
  }
}
