import { chooseBackend, variantFor } from "./backends.ts";
import type { PieceStore } from "./checkpoint/pieces.ts";
import { coreOf } from "./cores.ts";
import type { Backend } from "./engine.ts";
import { MemoryLimitError, refuse } from "./errors.ts";
import { readMemorySize, requireFit } from "./memory.ts";
import { isMainThreadOfPage } from "./offload/service.ts";
import type { Dump, MeshDump, ParticleRecords } from "./outputs/dumps.ts";
import type { OutputResult } from "./outputs/results.ts";
import { bindParams, type BoundParam } from "./params.ts";
import type { RunPlan } from "./plan.ts";
import type { Diagnostic, Program } from "./program/program.ts";
import { LocalSession, SLICE_MS } from "./sessions/local.ts";
import { ON_MAIN_THREAD, RemoteSession } from "./sessions/remote.ts";
import type { Progress, Results, Session, SimulationOptions, Start, Status } from "./sessions/session.ts";
import { storedParticles } from "./stored/particles.ts";

export type { Progress, Results, SimulationOptions };

export interface RunOptions {
  /** Stops the run between steps, with the signal's reason. It can be continued. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Stops once this many steps have been taken since t = 0. */
  readonly until?: number;
}

function disposed(): Error {
  return refuse("disposed", "This simulation has been disposed of", "Create another");
}

/** One run of a program. Dispose of it to free its threads and memory. Calls that overlap are carried out in turn. */
export class Simulation implements AsyncDisposable {
  /** Once it is disposed of, only its last status is left. */
  #session: Session | Pick<Session, "status">;
  readonly #ownWarnings: readonly Diagnostic[];
  readonly #disposal = new AbortController();
  #queue: Promise<unknown> = Promise.resolve();
  #failure: unknown;
  /** When the event loop last had a turn. */
  #yieldedAt = performance.now();

  /**
   * The step, size and memory of a run, without starting it.
   *
   * @throws {SetupError}
   */
  static plan(program: Program, { params, maxMemory }: SimulationOptions = {}): RunPlan {
    const most = readMemorySize(maxMemory ?? Infinity);
    return requireFit(coreOf(program).plan(program, bindParams(program, params), {}, most), most);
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
    const files = await coreOf(program).read?.(program, formulas, readParticles ?? storedParticles(program));
    const most = readMemorySize(maxMemory ?? Infinity);
    return requireFit(coreOf(program).plan(program, formulas, files?.givens ?? {}, most), most);
  }

  /**
   * Sets up the state at t = 0.
   *
   * @throws {SetupError} If a param, an option, or a value that the script's formulas take cannot be run.
   */
  static create(program: Program, options: SimulationOptions = {}): Promise<Simulation> {
    return Simulation.#open(variantFor(program, options), options);
  }

  /**
   * Goes on from a checkpoint, with the params that it was made with. It reads no files.
   *
   * @throws {SetupError} If the checkpoint is damaged, or belongs to another script, other params or another precision.
   */
  static restore(
    program: Program,
    bytes: Uint8Array,
    options: SimulationOptions = {},
    pieces?: PieceStore,
  ): Promise<Simulation> {
    return Simulation.#open(variantFor(program, options), options, { bytes, pieces });
  }

  static async #open(program: Program, options: SimulationOptions, from?: Start): Promise<Simulation> {
    if (options.lead) return new Simulation(await options.lead(program, options, from), []);
    chooseBackend(program, options);
    // A device cannot be handed to a worker.
    const wantsWorker = isMainThreadOfPage() && options.gpu?.device === undefined;
    const remote = wantsWorker ? await RemoteSession.open(program, options, from) : undefined;
    const session = remote ?? await LocalSession.open(program, options, from);
    return new Simulation(session, wantsWorker && !remote ? [ON_MAIN_THREAD] : []);
  }

  private constructor(session: Session, warnings: readonly Diagnostic[]) {
    [this.#session, this.#ownWarnings] = [session, warnings];
  }

  /** The value of each param that holds numbers or a truth value. */
  get params(): Readonly<Record<string, BoundParam>> {
    return this.#status.params;
  }

  get seed(): number {
    return this.#status.seed;
  }

  get plan(): RunPlan {
    return this.#status.plan;
  }

  /** Where it runs. A small run uses fewer threads than it may. */
  get backend(): Backend {
    return this.#status.backend;
  }

  get progress(): Progress {
    return this.#status.progress;
  }

  get warnings(): readonly Diagnostic[] {
    return [...this.#ownWarnings, ...this.#status.warnings];
  }

  /**
   * Takes `count` steps, or as many as are left.
   *
   * @throws {RunError} If the run fails.
   */
  step(count = 1): Promise<void> {
    return this.#inTurn((session) => {
      if (Number.isInteger(count) && count >= 0) return this.#advanceTo(session, this.progress.step + count);
      throw refuse("bad-option", `Cannot take ${count} steps`, "Give a whole number, 0 or more");
    });
  }

  /**
   * Runs to the end, or to step `until`.
   *
   * @throws {RunError} If the run fails.
   */
  async run({ until = Infinity, signal, onProgress }: RunOptions = {}): Promise<Results> {
    if (!(until >= 0 && Math.floor(until) === until)) {
      throw refuse("bad-option", `Cannot run until step ${until}`, "Give a whole number, 0 or more");
    }
    await this.#inTurn((session) => this.#advanceTo(session, until, [signal, this.#disposal.signal], onProgress));
    return this.results();
  }

  /** One output at the present time. Asking changes nothing in the run. */
  output(name: string): Promise<OutputResult> {
    return this.#inTurn((session) => session.output(name));
  }

  /** A `mesh`, `spectrum`, `particles` or `tracks` output at the present time. */
  async dump(name: string): Promise<Dump> {
    const { dump } = await this.output(name);
    if (dump) return dump;
    throw refuse("unknown-output", `The output \`${name}\` is a value, not a dump`, "Ask for it with `output`");
  }

  /** A copy of a grid value, such as `"E"`, at the present time. The `readable` of `compile` says which there are. */
  grid(formula: string): Promise<MeshDump> {
    return this.#inTurn((session) => session.grid(formula));
  }

  /** A copy of the particles of a species at the present time. */
  particles(species: string): Promise<ParticleRecords> {
    return this.#inTurn((session) => session.particles(species));
  }

  /** All that `restore` needs to go on from the present step. A run on several ranks puts most of it in `pieces`. */
  checkpoint(pieces?: PieceStore): Promise<Uint8Array<ArrayBuffer>> {
    return this.#inTurn((session) => session.checkpoint(pieces));
  }

  /** All outputs and expectations at the present time. */
  results(): Promise<Results> {
    return this.#inTurn(async (session) => ({ ...await session.results(), diagnostics: this.warnings }));
  }

  /** Frees the threads and the memory, once the calls made so far are done. A `run` is cut short, and rejects. */
  async dispose(): Promise<void> {
    this.#disposal.abort(disposed());
    await (this.#queue = this.#queue.then(() => {
      const session = this.#session;
      [this.#session, this.#failure] = [{ status: session.status }, disposed()];
      return "dispose" in session ? session.dispose() : undefined;
    }));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  get #status(): Status {
    return this.#session.status;
  }

  #inTurn<Result>(task: (session: Session) => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() =>
      this.#failure === undefined ? task(this.#session as Session) : Promise.reject(this.#failure)
    );
    this.#queue = result.then(() => {}, () => {});
    return result;
  }

  async #advanceTo(
    session: Session,
    last: number,
    signals: readonly (AbortSignal | undefined)[] = [],
    onProgress?: RunOptions["onProgress"],
  ): Promise<void> {
    for (let { progress } = this; progress.step < Math.min(last, progress.steps);) {
      // A worker's answers take a turn of the event loop in any case, and a hidden page's timers are slow.
      if (!(session instanceof RemoteSession) && performance.now() - this.#yieldedAt >= SLICE_MS / 2) {
        await new Promise((resolve) => setTimeout(resolve));
        this.#yieldedAt = performance.now();
      }
      for (const signal of signals) signal?.throwIfAborted();
      await session.advance(last).catch((error) =>
        Promise.reject(error instanceof MemoryLimitError ? error : this.#failure = error)
      );
      ({ progress } = this);
      onProgress?.(progress);
    }
  }
}
