import { type BackendOptions, chooseBackend, optionWarnings } from "./backends.ts";
import { readCheckpoint, writeCheckpoint } from "./checkpoint/contents.ts";
import { coreOf } from "./cores.ts";
import type { Driver } from "./driver.ts";
import type { Backend } from "./engine.ts";
import { MemoryLimitError, refuse } from "./errors.ts";
import type { Formulas } from "./formulas.ts";
import { type MemorySize, readMemorySize, requireFit } from "./memory.ts";
import type { Dump, ParticleReader } from "./outputs/dumps.ts";
import type { ExpectationResult, OutputResult } from "./outputs/results.ts";
import { bindParams, type BoundParam, boundParams, type ParamValue } from "./params.ts";
import type { Givens, RunPlan } from "./plan.ts";
import type { BackendName, Diagnostic, Program } from "./program/program.ts";

export interface SimulationOptions extends BackendOptions {
  readonly params?: Readonly<Record<string, ParamValue>>;
  /**
   * Gets each mesh, spectrum, set of particles and sample of tracks when it is due; those of t = 0 during `create`.
   * The run waits for it, so it must not wait for a call to the simulation. If it throws, the run fails.
   */
  readonly onDump?: (dump: Dump) => void | Promise<void>;
  /** Reads the `file` of a species. */
  readonly readParticles?: ParticleReader;
  /** For the fields and particles. A run that would outgrow it merges if it may, or else throws a `MemoryLimitError`. */
  readonly maxMemory?: MemorySize;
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
  /** Stops once this many steps have been taken since t = 0. */
  readonly until?: number;
}

export interface Results {
  readonly outputs: Readonly<Record<string, OutputResult>>;
  readonly expectations: readonly ExpectationResult[];
  readonly backend: BackendName;
  /** On WebGPU. */
  readonly adapter?: { readonly name: string; readonly software: boolean };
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

/** One run of a program. Dispose of it to stop its threads. Calls that overlap are carried out in turn. */
export class Simulation implements AsyncDisposable {
  readonly #driver: Driver;
  readonly #params: SimulationOptions["params"];
  #optionWarnings: readonly Diagnostic[] = [];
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
  static plan(program: Program, { params, maxMemory }: SimulationOptions = {}): RunPlan {
    return requireFit(coreOf(program).plan(program, bindParams(program, params), {}), maxMemory);
  }

  /**
   * As `plan`, for any script: it reads the files that species load from.
   *
   * @throws {SetupError}
   */
  static async planWithFiles(
    program: Program,
    { params, readParticles, maxMemory }: SimulationOptions = {},
  ): Promise<RunPlan> {
    const formulas = bindParams(program, params);
    const files = await coreOf(program).read?.(program, formulas, readParticles);
    return requireFit(coreOf(program).plan(program, formulas, files?.givens ?? {}), maxMemory);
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
    const files = await coreOf(program).read?.(program, formulas, options.readParticles);
    const simulation = await Simulation.#open(
      program,
      formulas,
      files?.givens ?? {},
      options,
      (driver) => driver.start(files?.state()),
    );
    simulation.#setupMs = performance.now() - started;
    return simulation;
  }

  /**
   * Goes on from a checkpoint, with the params that it was made with. It reads no files.
   *
   * @throws {SetupError} If the checkpoint is damaged, or belongs to another script, other params or another precision.
   */
  static async restore(program: Program, bytes: Uint8Array, options: SimulationOptions = {}): Promise<Simulation> {
    const started = performance.now();
    chooseBackend(program, options);
    const { formulas, givens, params, driver, engine, timing } = await readCheckpoint(program, bytes, options.params);
    const simulation = await Simulation.#open(
      program,
      formulas,
      givens,
      { ...options, params },
      (fresh) => fresh.resume(driver, engine),
    );
    simulation.#setupMs = timing.setupMs + performance.now() - started;
    simulation.#loopMs = timing.loopMs;
    return simulation;
  }

  static async #open(
    program: Program,
    formulas: Formulas,
    givens: Givens,
    options: SimulationOptions,
    fill: (driver: Driver) => Promise<void>,
  ): Promise<Simulation> {
    const maxMemory = readMemorySize(options.maxMemory ?? Infinity);
    if (maxMemory < Infinity) requireFit(coreOf(program).plan(program, formulas, givens), maxMemory);
    const driver = await coreOf(program).open(program, formulas, givens, { ...options, maxMemory });
    const simulation = new Simulation(driver, options.params);
    simulation.#optionWarnings = optionWarnings(program, options);
    try {
      await fill(driver);
    } catch (error) {
      driver.engine.dispose();
      throw error;
    }
    return simulation;
  }

  private constructor(driver: Driver, params: SimulationOptions["params"]) {
    this.#driver = driver;
    this.#params = structuredClone(params);
  }

  /** The value of each param that holds numbers or a truth value. */
  get params(): Readonly<Record<string, BoundParam>> {
    return boundParams(this.#driver.program, this.#driver.formulas);
  }

  get seed(): number {
    return this.#driver.formulas.get(this.#driver.program.seed);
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
    return [...this.#optionWarnings, ...this.#driver.warnings];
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
   * Runs to the end, or to step `until`.
   *
   * @throws {RunError} If the run fails.
   */
  async run(options: RunOptions = {}): Promise<Results> {
    const { until = Infinity } = options;
    if (!(until >= 0 && Math.floor(until) === until)) {
      throw refuse("bad-option", `Cannot run until step ${until}`, "Give a whole number, 0 or more");
    }
    await this.#inTurn(() => this.#advanceTo(until, options));
    return this.results();
  }

  /** One output at the present time. Asking changes nothing in the run. */
  output(name: string): Promise<OutputResult> {
    return this.#inTurn(async () => {
      const { program: { outputs, dumps }, recorder, index, time } = this.#driver;
      const output = outputs.find((output) => output.name === name);
      if (output) return (await this.#driver.outputs([output]))[0];
      const dumped = dumps.find((output) => output.name === name);
      if (dumped) return { unit: dumped.unit, dump: await recorder.peek(dumped, index, time) };
      const names = [...outputs, ...dumps].map(({ name }) => `\`${name}\``).join(", ");
      throw refuse(
        "unknown-output",
        `The script has no output \`${name}\``,
        names ? `It has ${names}` : "Declare it with `output`",
      );
    });
  }

  /** A `mesh`, `spectrum`, `particles` or `tracks` output at the present time. */
  async dump(name: string): Promise<Dump> {
    const { dump } = await this.output(name);
    if (dump) return dump;
    throw refuse("unknown-output", `The output \`${name}\` is a value, not a dump`, "Ask for it with `output`");
  }

  /** All that `restore` needs to go on from the present step. */
  checkpoint(): Promise<Uint8Array<ArrayBuffer>> {
    return this.#inTurn(async () => {
      const driver = this.#driver;
      return await writeCheckpoint(driver.program, {
        formulas: driver.formulas,
        givens: driver.givens,
        params: this.#params,
        driver: driver.save(),
        engine: await driver.engine.save(),
        timing: { setupMs: this.#setupMs, loopMs: this.#loopMs },
      });
    });
  }

  /** All outputs and expectations at the present time. */
  results(): Promise<Results> {
    return this.#inTurn(async () => {
      const driver = this.#driver;
      const { backend } = this;
      const values = await driver.outputs(driver.program.outputs);
      const outputs = [
        ...driver.program.outputs.map((output, k) => ({ ...output, result: values[k] })),
        ...driver.program.dumps.map((output) => ({ ...output, result: driver.recorder.result(output) })),
      ].sort((a, b) => a.place.line - b.place.line || a.place.column - b.place.column);
      const particleSteps = await driver.particleSteps();
      return {
        outputs: Object.fromEntries(outputs.map(({ name, result }) => [name, result])),
        expectations: await driver.expectations(),
        diagnostics: this.warnings,
        backend: backend.name,
        ...backend.name === "webgpu" && { adapter: { name: backend.adapter, software: backend.software } },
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
          Promise.reject(error instanceof MemoryLimitError ? error : this.#failure = error)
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
