// One run, from the script to its end, with a look at it every so often.
import { describeBackend } from "../../io/describe.ts";
import { compile, type Diagnostic, type Program, type Progress, type Results, Simulation } from "../../mod.ts";
import { diagnosticsOf } from "../../runtime/errors.ts";
import { Archive } from "./archive.ts";
import { type Job, particleReader } from "./job.ts";
import { pictureOf, type View, Viewer } from "./view.ts";

export type Wish = "run" | "pause" | "stop";
export type Phase = "compiling" | "starting" | "running" | "paused" | "stopping" | "done" | "stopped" | "failed";

/** What has changed. */
export interface News {
  readonly phase?: Phase;
  readonly progress?: Progress;
  /** Where it runs, in words. */
  readonly engine?: string;
  /** Of wall time in steps. */
  readonly seconds?: number;
  readonly view?: View;
  readonly diagnostics?: readonly Diagnostic[];
  readonly hasResults?: boolean;
}

const LEAST_LOOK_INTERVAL_MS = 200;
/** The share of the time that may go to live plots. */
const LOOK_SHARE = 0.1;

export class Run {
  archive?: Archive;
  #wish: Wish = "run";
  #interruption = new AbortController();
  #compileSeconds = 0;
  #picture: readonly string[] = [];
  #viewer?: Viewer;
  readonly #warnings: Diagnostic[] = [];

  constructor(readonly job: Job, readonly tell: (news: News) => void) {}

  wish(wish: Wish): void {
    this.#wish = wish;
    this.#interruption.abort();
  }

  async perform(): Promise<void> {
    let simulation: Simulation | undefined;
    try {
      const program = await this.#compile();
      if (this.#wish === "stop") return this.tell({ phase: "stopped" });
      this.tell({ phase: "starting" });
      const archive = this.archive = new Archive(this.job, program);
      const readParticles = particleReader(this.job, (warning) => this.#warnings.push(warning));
      simulation = await Simulation.create(program, { onDump: (dump) => archive.add(dump), readParticles });
      this.#viewer = new Viewer(simulation, archive.reels, this.#picture);
      this.tell({ engine: `${program.precision} on ${describeBackend(simulation.backend)}` });
      await this.#follow(simulation);
    } catch (error) {
      this.tell({ phase: "failed", diagnostics: [...diagnosticsOf(error), ...simulation?.warnings ?? []] });
    } finally {
      await simulation?.dispose();
    }
  }

  async #compile(): Promise<Program> {
    const { text, backend, precision } = this.job;
    const started = performance.now();
    this.#picture = pictureOf(text);
    const program = await compile(text, { backends: [backend], precision, readable: this.#picture });
    this.#compileSeconds = (performance.now() - started) / 1000;
    return program;
  }

  async #follow(simulation: Simulation): Promise<void> {
    for (let interval = LEAST_LOOK_INTERVAL_MS;;) {
      this.#interruption = new AbortController();
      if (this.#wish === "stop") return await this.#settle("stopped", simulation);
      if (this.#wish === "pause") {
        const { signal } = this.#interruption;
        const woken = new Promise((resolve) => signal.onabort = resolve);
        await this.#settle("paused", simulation);
        await woken;
        continue;
      }
      this.tell({ phase: "running", progress: simulation.progress, hasResults: false });
      const results = await this.#advance(simulation, performance.now() + interval);
      if (results) return await this.#settle("done", simulation, results);
      if (this.#wish !== "run") continue;
      const started = performance.now();
      const diagnostics = [...this.#warnings, ...simulation.warnings];
      this.tell({ diagnostics, view: await this.#viewer!.live() });
      interval = Math.max(LEAST_LOOK_INTERVAL_MS, (performance.now() - started) / LOOK_SHARE);
    }
  }

  /** @returns Nothing if the time is up, or a wish has come, before the end of the run. */
  async #advance(simulation: Simulation, until: number): Promise<Results | undefined> {
    const interruption = this.#interruption;
    const onProgress = (progress: Progress): void => {
      this.tell({ progress });
      if (performance.now() >= until) interruption.abort();
    };
    try {
      return await simulation.run({ signal: interruption.signal, onProgress });
    } catch (error) {
      if (!interruption.signal.aborted || error !== interruption.signal.reason) throw error;
    }
  }

  /** Expectations are about the end, so a run that has not reached it has none. */
  async #settle(phase: "paused" | "stopped" | "done", simulation: Simulation, final?: Results): Promise<void> {
    const reached = final ?? { ...await simulation.results(), expectations: [] };
    const diagnostics = [...this.#warnings, ...reached.diagnostics];
    const results = { ...reached, diagnostics, timing: { compile_s: this.#compileSeconds, ...reached.timing } };
    this.archive!.settle(simulation, final ? "done" : "stopped", results);
    const view = await this.#viewer!.settled(results);
    this.tell({
      phase,
      view,
      diagnostics,
      progress: simulation.progress,
      seconds: reached.timing.loop_s,
      hasResults: true,
    });
  }
}
