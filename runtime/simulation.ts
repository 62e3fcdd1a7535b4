import { type BackendOptions, chooseBackend, startEngine } from "./backends.ts";
import { fault, SetupError } from "./errors.ts";
import type { ExpectationResult, OutputResult } from "./outputs/results.ts";
import { bindParams, type ParamValue } from "./params.ts";
import { PicDriver } from "./pic/driver.ts";
import type { Backend } from "./pic/engine.ts";
import { planRun, type RunPlan } from "./pic/plan.ts";
import type { Diagnostic, Program } from "./program/program.ts";

export interface SimulationOptions extends BackendOptions {
  readonly params?: Readonly<Record<string, ParamValue>>;
}

export interface Progress {
  readonly step: number;
  readonly steps: number;
  /** Simulated, in seconds. */
  readonly time: number;
}

export interface RunOptions {
  /** Stops the run between steps, with the signal's reason. It can be continued. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Results {
  readonly outputs: Readonly<Record<string, OutputResult>>;
  readonly expectations: readonly ExpectationResult[];
  readonly backend: Backend;
  /** The warnings so far. */
  readonly diagnostics: readonly Diagnostic[];
  /** Seconds of wall time. The loop includes outputs taken with `every`; photons that need no stepping are not counted. */
  readonly timing: {
    readonly setup_s: number;
    readonly loop_s: number;
    readonly steps: number;
    readonly particle_steps: number;
    /** On WebGPU, in the loop. */
    readonly dispatches?: number;
    readonly bytes_read?: number;
  };
}

/** How long steps run before the event loop gets a turn. */
const SLICE_MS = 100;

function refuse(code: string, message: string, help: string): SetupError {
  return new SetupError([fault(code, message, help)]);
}

/** One run of a program. Dispose of it to stop its threads. Calls that overlap are carried out in turn. */
export class Simulation implements AsyncDisposable {
  readonly #driver: PicDriver;
  #queue: Promise<unknown> = Promise.resolve();
  #failure: unknown;
  #batch = 1;
  #setupMs = 0;
  #loopMs = 0;
  readonly #traffic = { dispatches: 0, bytes_read: 0 };

  /**
   * The step, size and memory of a run, without starting it.
   *
   * @throws {SetupError}
   */
  static plan(program: Program, { params }: SimulationOptions = {}): RunPlan {
    return planRun(program, bindParams(program, params));
  }

  /**
   * Sets up the state at t = 0.
   *
   * @throws {SetupError} If a param, an option, or a value that the script's formulas take cannot be run.
   */
  static async create(program: Program, options: SimulationOptions = {}): Promise<Simulation> {
    const started = performance.now();
    chooseBackend(program, options);
    const formulas = bindParams(program, options.params);
    const plan = planRun(program, formulas);
    const engine = await startEngine(program, formulas, plan, options);
    const simulation = new Simulation(new PicDriver(program, formulas, plan, engine));
    try {
      await simulation.#driver.start();
    } catch (error) {
      engine.dispose();
      throw error;
    }
    simulation.#setupMs = performance.now() - started;
    return simulation;
  }

  private constructor(driver: PicDriver) {
    this.#driver = driver;
  }

  get plan(): RunPlan {
    return this.#driver.plan;
  }

  /** Where it runs. A small run uses fewer threads than it may. */
  get backend(): Backend {
    return this.#driver.engine.backend;
  }

  get progress(): Progress {
    return { step: this.#driver.index, steps: this.plan.steps, time: this.#driver.time };
  }

  get warnings(): readonly Diagnostic[] {
    return this.#driver.warnings;
  }

  /**
   * Takes `count` steps, or as many as are left.
   *
   * @throws {RunError} If the run fails.
   */
  step(count = 1): Promise<void> {
    return this.#inTurn(() => {
      if (Number.isInteger(count) && count >= 0) return this.#advanceTo(this.#driver.index + count, {});
      throw refuse("bad-option", `Cannot take ${count} steps`, "Give a whole number, 0 or more");
    });
  }

  /**
   * Runs to the end.
   *
   * @throws {RunError} If the run fails.
   */
  async run(options: RunOptions = {}): Promise<Results> {
    await this.#inTurn(() => this.#advanceTo(Infinity, options));
    return this.results();
  }

  /** One output at the present time. Asking changes nothing in the run. */
  output(name: string): Promise<OutputResult> {
    return this.#inTurn(async () => {
      const { outputs } = this.#driver.program;
      const output = outputs.find((output) => output.name === name);
      if (output) return (await this.#driver.outputs([output]))[0];
      const names = outputs.map(({ name }) => `\`${name}\``).join(", ");
      throw refuse(
        "unknown-output",
        `The script has no output \`${name}\``,
        names ? `It has ${names}` : "Declare it with `output`",
      );
    });
  }

  /** All outputs and expectations at the present time. */
  results(): Promise<Results> {
    return this.#inTurn(async () => {
      const driver = this.#driver;
      const outputs = await driver.outputs(driver.program.outputs);
      const { particleSteps } = await driver.engine.tallies();
      return {
        outputs: Object.fromEntries(driver.program.outputs.map(({ name }, k) => [name, outputs[k]])),
        expectations: await driver.expectations(),
        diagnostics: driver.warnings,
        backend: this.backend,
        timing: {
          setup_s: this.#setupMs / 1000,
          loop_s: this.#loopMs / 1000,
          steps: driver.index,
          particle_steps: particleSteps,
          ...driver.engine.traffic && this.#traffic,
        },
      };
    });
  }

  /** Stops the threads, once the calls made so far are done. */
  async dispose(): Promise<void> {
    await this.#queue;
    this.#failure = refuse("disposed", "This simulation has been disposed of", "Create another");
    this.#driver.engine.dispose();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  #inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => this.#failure === undefined ? task() : Promise.reject(this.#failure));
    this.#queue = result.catch(() => {});
    return result;
  }

  async #advanceTo(step: number, { signal, onProgress }: RunOptions): Promise<void> {
    const driver = this.#driver;
    const last = Math.min(step, this.plan.steps);
    while (driver.index < last) {
      signal?.throwIfAborted();
      const sliceStart = performance.now();
      const before = driver.engine.traffic;
      let now = sliceStart;
      while (driver.index < last && now - sliceStart < SLICE_MS / 2) {
        const [from, started] = [driver.index, now];
        await driver.advance(Math.min(this.#batch, last - from)).catch((error) =>
          Promise.reject(this.#failure = error)
        );
        now = performance.now();
        const taken = driver.index - from;
        this.#batch = Math.max(1, Math.min(4 * this.#batch, Math.floor(taken * SLICE_MS / (now - started))));
        this.#batch = Math.min(this.#batch, driver.engine.batchLimit);
      }
      if (before) {
        this.#traffic.dispatches += driver.engine.traffic!.dispatches - before.dispatches;
        this.#traffic.bytes_read += driver.engine.traffic!.bytesRead - before.bytesRead;
      }
      onProgress?.(this.progress);
      if (driver.index < last) await new Promise((resolve) => setTimeout(resolve));
      this.#loopMs += performance.now() - sliceStart;
    }
  }
}
