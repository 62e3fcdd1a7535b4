// What a worldline run adds to the driver: errors on its outputs, and an end that they decide.
import { Driver, type DriverState, type Sampling, type SavedState } from "../driver.ts";
import { doubt } from "../errors.ts";
import { percent } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import { type ExpectationResult, judge, outputAxis, type OutputResult, outputValue } from "../outputs/results.ts";
import type { Givens } from "../plan.ts";
import type { Diagnostic, Output } from "../program/program.ts";
import { LOOPS_PER_STEP, type WorldlineProgram } from "../program/worldline_plan.ts";
import type { WorldlineEngine } from "./engine.ts";
import { type Estimated, Jackknife } from "./jackknife.ts";
import { lookFrom, mayBeZero, patienceOf, relativeError } from "./stopping.ts";

/** A bias counts as found at this many of its own standard errors. */
const BIAS_SIGNIFICANCE = 3;

/** All that the sums say at one step. */
interface Standing {
  readonly step: number;
  readonly jackknife: Jackknife;
  readonly outputs: readonly (readonly Estimated[])[];
  /** The largest relative error that the run still works on. */
  readonly error: number;
}

export class WorldlineDriver extends Driver<WorldlineProgram, WorldlineEngine> {
  readonly #patience = patienceOf(this.engine.work.tasks.list);
  readonly #exact = this.engine.work.tasks.list.map((task) => this.engine.work.tasks.controlMean(task));
  #latest?: Standing;
  /** At the last look: the step, and the error. */
  #look = { step: 0, error: Infinity };

  constructor(program: WorldlineProgram, formulas: Formulas, engine: WorldlineEngine) {
    super(program, formulas, engine.work.plan, engine);
  }

  /** Until the accuracy is reached, this is a forecast from errors that fall as 1/√loops. */
  override get steps(): number {
    const { index, plan, engine: { work: { accuracy } } } = this;
    if (accuracy === undefined) return Math.max(index, plan.steps);
    const { step, error } = this.#look;
    if (step === index && error <= accuracy) return index;
    const forecast = step === 0 ? 0 : step * (error / accuracy) ** 2;
    return Math.min(plan.steps, lookFrom(Math.max(this.#patience.least, index + 1, Math.min(forecast, plan.steps))));
  }

  override get sampling(): Sampling {
    return { loops: this.index * LOOPS_PER_STEP, ...this.index > 0 && { error: this.#standing.error } };
  }

  override get givens(): Givens {
    return {};
  }

  override get warnings(): Diagnostic[] {
    const isDone = this.index === this.steps;
    return [...super.warnings, ...isDone ? this.program.outputs.flatMap((output) => this.#doubts(output)) : []];
  }

  override async resume(own: DriverState, state: SavedState): Promise<void> {
    await super.resume(own, state);
    if (this.index === this.nextStop) await this.atStop();
  }

  override outputs(outputs: readonly Output[]): Promise<OutputResult[]> {
    return Promise.resolve(outputs.map((output) => {
      const numbers = this.#numbersOf(output);
      const sign = Math.sign(this.formulas.get(output.unitSize));
      const nest = (pick: (number: Estimated) => number): OutputResult["value"] =>
        outputValue(output, Float64Array.from(numbers, pick), this.formulas);
      return {
        value: nest(({ value }) => value),
        error: nest(({ error }) => sign * error),
        unit: output.unit,
        ...output.axes.length > 0 && { axes: output.axes.map((axis) => outputAxis(axis, this.formulas)) },
      };
    }));
  }

  override expectations(): Promise<ExpectationResult[]> {
    const { expectations, outputs, worldline: { uses } } = this.program;
    return Promise.resolve(expectations.map((expectation, k) => {
      const numbers = this.#standing.jackknife.read(expectation, uses[outputs.length + k]);
      return judge(expectation, Float64Array.from(numbers, ({ value }) => value), this.formulas);
    }));
  }

  protected override get nextStop(): number {
    if (this.engine.work.accuracy === undefined) return Infinity;
    return lookFrom(Math.max(this.#patience.least, this.index, this.#look.step + 1));
  }

  protected override atStop(): Promise<void> {
    this.#look = { step: this.index, error: this.#standing.error };
    return Promise.resolve();
  }

  get #standing(): Standing {
    if (this.#latest?.step === this.index) return this.#latest;
    const { program: { outputs, worldline: { uses, estimates } }, engine, index } = this;
    const jackknife = new Jackknife(engine.work.tasks, this.#exact, engine.sums, index * LOOPS_PER_STEP);
    const read = outputs.map((output, k) => jackknife.read(output, uses[k]));
    const shown = new Set(uses.slice(0, outputs.length).flat());
    const onlyExpected = estimates.flatMap((_, k) => shown.has(k) ? [] : [jackknife.estimate(k)]);
    const hasWaited = index >= this.#patience.most;
    const errors = [
      ...read.map((numbers, k) => relativeError(numbers, outputs[k].components.length, hasWaited)),
      ...onlyExpected.map((numbers) => relativeError(numbers, 1, hasWaited)),
    ];
    return this.#latest = { step: index, jackknife, outputs: read, error: Math.max(0, ...errors) };
  }

  #numbersOf(output: Output): readonly Estimated[] {
    return this.#standing.outputs[this.program.outputs.indexOf(output)];
  }

  #doubts(output: Output): Diagnostic[] {
    const { accuracy, points } = this.engine.work;
    const numbers = this.#numbersOf(output);
    const found: Diagnostic[] = [];
    const warn = (code: string, message: string, help: string): void =>
      void found.push(doubt(code, `The output \`${output.name}\` ${message}`, help, output.place));
    if (numbers.some(({ value }) => !Number.isFinite(value))) {
      const help = "Look in its formula for a division by 0, a root of a negative number, or an overflow";
      warn("non-finite-output", "is not finite, and is given as null", help);
    }
    if (
      accuracy !== undefined && relativeError(numbers, output.components.length, false) > accuracy &&
      numbers.some(mayBeZero)
    ) {
      const help = "If it is not 0, give `loops` in place of `accuracy`, and enough of them";
      warn("zero-within-error", "is 0 within its error, so the run did not wait for it to reach the accuracy", help);
    }
    const biases = numbers.filter(({ value, error, bias }) =>
      Math.abs(bias.value) > Math.max(BIAS_SIGNIFICANCE * bias.error, error, Math.abs(value) * (accuracy ?? 0) / 3)
    ).map(({ value, bias }) => Math.abs(bias.value / value));
    if (biases.length > 0) {
      const size = percent(biases.reduce((a, b) => Math.max(a, b)));
      const message = `has a bias of about ${size} from loops of only ${points} points, which its error leaves out`;
      warn("few-points", message, `Set \`points = ${2 * points}\` or more`);
    }
    return found;
  }
}
