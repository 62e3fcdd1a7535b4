// Steps a run on any backend, and takes its outputs when they are due. A core extends it with what only it needs.
import { doubt, refuse, RunError, SetupError } from "./errors.ts";
import { formatQuantity } from "./format.ts";
import type { Formulas } from "./formulas.ts";
import { fillNotice } from "./notices.ts";
import { Meter } from "./outputs/meter.ts";
import { type DumpHandler, Recorder, type RecorderState } from "./outputs/recorder.ts";
import {
  type ExpectationResult,
  judge,
  outputAxis,
  type OutputResult,
  type OutputValue,
  outputValue,
} from "./outputs/results.ts";
import { nextMultiple } from "./outputs/schedule.ts";
import { CLOCK, type Diagnostic, type Output, type Program } from "./program/program.ts";
import type { Engine, EngineState } from "./engine.ts";
import type { Givens, RunPlan } from "./plan.ts";
import { onAllRanks } from "./ranks/failures.ts";
import type { Piece } from "./ranks/share.ts";
import { fromAll } from "./ranks/values.ts";

interface Series {
  readonly interval: number;
  due: number;
  readonly times: number[];
  readonly values: OutputValue[];
}

/** What a driver has gathered, as JSON. What is due next follows from `index`. */
export interface DriverState {
  readonly index: number;
  readonly warnings: readonly Diagnostic[];
  readonly series: readonly (Pick<Series, "times" | "values"> & { readonly name: string })[];
  readonly dumps: RecorderState;
}

/** From one process, or from each of several ranks. */
export type SavedState = EngineState | Piece[];

/** How far a Monte Carlo run has got. */
export interface Sampling {
  readonly loops: number;
  /** The largest relative standard error of its outputs. */
  readonly error?: number;
}

/** A warning is given once for each cause and place. */
function keyOf({ code, line, column }: Diagnostic): string {
  return `${code} ${line}:${column}`;
}

export class Driver<Own extends Program = Program, Works extends Engine = Engine> {
  /** Steps taken. */
  index = 0;
  readonly recorder: Recorder;
  readonly #warnings = new Map<string, Diagnostic>();
  /** From outputs that were asked for out of turn. They last for this step, so that asking changes nothing. */
  readonly #passing = new Map<string, Diagnostic>();
  protected readonly meter: Meter;
  readonly #series = new Map<Output, Series>();

  constructor(
    readonly program: Own,
    readonly formulas: Formulas,
    readonly plan: RunPlan,
    readonly engine: Works,
    onDump?: DumpHandler,
  ) {
    this.meter = new Meter(program, formulas, engine, (moment) => this.spread(moment));
    this.recorder = new Recorder(this.meter, plan, onDump);
    for (const output of program.outputs) {
      if (output.every === undefined) continue;
      this.#series.set(output, { interval: formulas.get(output.every) / plan.step, due: 0, times: [], values: [] });
    }
  }

  /** The step that the run ends at. A run that aims at an accuracy gives a forecast until it is there. */
  get steps(): number {
    return this.plan.steps;
  }

  get sampling(): Sampling | undefined {
    return undefined;
  }

  get time(): number {
    return this.index === this.plan.steps ? this.plan.duration : this.index * this.plan.step;
  }

  /** What a restored run must plan with. */
  get givens(): Givens {
    return { steps: this.plan.steps };
  }

  get warnings(): Diagnostic[] {
    return [...this.program.warnings, ...this.plan.warnings, ...this.#warnings.values(), ...this.#passing.values()];
  }

  /** @param loaded The particles of files. */
  async start(loaded?: EngineState): Promise<void> {
    this.formulas.set(CLOCK.index, 0);
    await this.engine.initialize();
    if (loaded) await this.engine.load(loaded);
    await this.#heedReports();
    await this.afterStart();
    await this.#takeDue();
  }

  save(): DriverState {
    return {
      index: this.index,
      warnings: [...this.#warnings.values()],
      series: [...this.#series].map(([{ name }, { times, values }]) => ({ name, times, values })),
      dumps: this.recorder.save(),
    };
  }

  /** Takes the place of `start`. */
  async resume({ index, warnings, series, dumps }: DriverState, state: SavedState): Promise<void> {
    this.formulas.set(CLOCK.index, this.index = index);
    for (const warning of warnings) this.#warnings.set(keyOf(warning), warning);
    for (const [output, { interval }] of this.#series) {
      const { times = [], values = [] } = series.find(({ name }) => name === output.name) ?? {};
      this.#series.set(output, { interval, due: nextMultiple(index, interval), times, values });
    }
    this.recorder.resume(dumps, index);
    const { engine } = this;
    if (!Array.isArray(state) && !engine.share) return await engine.load(state);
    if (engine.loadPieces) {
      return await engine.loadPieces(Array.isArray(state) ? state : [{ read: () => Promise.resolve(state) }]);
    }
    throw refuse(
      "foreign-checkpoint",
      "The checkpoint is of several ranks, and cannot go on here",
      "Resume it on `wasm`",
    );
  }

  /** Takes at most `limit` steps, and fewer if an output is due sooner. */
  async advance(limit: number): Promise<void> {
    const due = Math.min(this.plan.steps, this.nextStop, ...[...this.#series.values()].map(({ due }) => due));
    const count = Math.min(limit, this.engine.batchLimit, Math.min(due, this.recorder.due) - this.index);
    await this.engine.advance(this.index, count);
    await this.#heedReports();
    this.index += count;
    this.formulas.set(CLOCK.index, this.index);
    this.meter.forget();
    this.#passing.clear();
    await this.#takeDue();
  }

  async outputs(outputs: readonly Output[]): Promise<OutputResult[]> {
    return (await this.#values(outputs, this.#passing)).map((value, k) => {
      const { unit, axes } = outputs[k];
      const series = this.#series.get(outputs[k]);
      return {
        value,
        unit,
        ...axes.length > 0 && { axes: axes.map((axis) => outputAxis(axis, this.formulas)) },
        ...series && { times: [...series.times], series: [...series.values] },
      };
    });
  }

  async expectations(): Promise<ExpectationResult[]> {
    const { expectations } = this.program;
    await this.beforeMeasuring();
    return (await this.meter.read(expectations)).map(({ numbers }, k) =>
      judge(expectations[k], numbers, this.formulas)
    );
  }

  /** Particles stepped so far, each once for each step. */
  particleSteps(): Promise<number> {
    return Promise.resolve(0);
  }

  /** The next step at which the core wants `atStop` to be called. */
  protected get nextStop(): number {
    return Infinity;
  }

  protected async atStop(): Promise<void> {}

  /** Called once the state at the start stands, before any output. */
  protected async afterStart(): Promise<void> {}

  /** Sets the variables of outputs that no reduction sets. */
  protected async beforeMeasuring(): Promise<void> {}

  protected spread(moment: number): Promise<void> {
    return this.engine.spread(moment);
  }

  async #values(outputs: readonly Output[], warnings = this.#warnings): Promise<OutputValue[]> {
    await this.beforeMeasuring();
    return (await this.meter.read(outputs)).map(({ numbers, isSuspect }, k) => {
      const output = outputs[k];
      if (isSuspect) {
        const message = `The output \`${output.name}\` is not finite at t = ` +
          `${formatQuantity(this.time, "s")}, and is given as null`;
        const help = "Look in its formula for a division by 0, a root of a negative number, or an overflow";
        this.warn(doubt("non-finite-output", message, help, output.place), warnings);
      }
      return outputValue(output, numbers, this.formulas);
    });
  }

  async #takeDue(): Promise<void> {
    if (this.index === this.nextStop) await this.atStop();
    await this.recorder.takeDue(this.index, this.time);
    const due = [...this.#series].filter(([, { due }]) => due === this.index || this.index === this.plan.steps);
    if (due.length === 0) return;
    (await this.#values(due.map(([output]) => output))).forEach((value, k) => {
      const [, series] = due[k];
      series.times.push(this.time);
      series.values.push(value);
      series.due = nextMultiple(this.index, series.interval);
    });
  }

  protected warn(warning: Diagnostic, warnings = this.#warnings): void {
    const key = keyOf(warning);
    if (!this.#warnings.has(key) && !warnings.has(key)) warnings.set(key, warning);
  }

  async #heedReports(): Promise<void> {
    const reports = fromAll(this.engine.communicator, await this.engine.reports()).flat()
      .sort((a, b) => a.step - b.step || a.notice - b.notice || (a.item ?? 0) - (b.item ?? 0));
    for (const { notice: index, step, figures } of reports) {
      const notice = this.program.notices[index];
      const when = step < 0
        ? ""
        : `, in step ${step + 1} of ${this.plan.steps} (t = ${formatQuantity(step * this.plan.step, "s")})`;
      const values = notice.figures.map(({ scale }, k) => figures[k] * this.formulas.get(scale));
      const diagnostic = fillNotice(
        notice,
        values,
        notice.effect === "fail" && step < 0 ? ", at the start (step 0)" : when,
      );
      if (notice.effect === "refuse") throw onAllRanks(new SetupError([diagnostic]));
      if (notice.effect === "fail") throw onAllRanks(new RunError([diagnostic]));
      this.warn(diagnostic);
    }
  }
}
