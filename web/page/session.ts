// The page's side of runs: one at a time, and the latest wish wins.
import type { Place } from "../../dsl/mod.ts";
import { fault } from "../../runtime/errors.ts";
import type { Format } from "../workers/archive.ts";
import type { Job } from "../workers/job.ts";
import type { News, Wish } from "../workers/run.ts";
import type { Runner } from "../workers/runner.ts";
import { Channel } from "./channel.ts";
import { byId } from "./dom.ts";
import { listProblems } from "./problems.ts";
import { ResultsPane } from "./results.ts";
import { showStatus } from "./status.ts";

/** How long a run may take to hear that it must stop, and to do so with its results. Then its worker is ended. */
const [HEARING_MS, STOPPING_MS] = [5000, 20_000];
const GAVE_UP = new Error("The run was ended in the middle of a step");

export class Session {
  readonly #runner = new Channel<Runner>("workers/runner.js", {
    hear: (news: News) => this.#isHeeded && this.#hear(news),
  });
  readonly #results = new ResultsPane();
  #state: News = {};
  #ended?: Promise<void>;
  /** False once a run has been replaced, while it winds down. */
  #isHeeded = false;
  #requests = 0;

  constructor(readonly goTo: (place: Place) => void) {
    this.#hear({});
  }

  async run(job: Job): Promise<void> {
    const request = this.#replace({ phase: "compiling" });
    await this.#stop();
    if (request !== this.#requests) return;
    this.#isHeeded = true;
    this.#ended = this.#runner.call("run", job).catch((error: Error) => {
      const help = "If it ran out of memory, make it smaller";
      const failure: News = {
        phase: "failed",
        diagnostics: [fault("worker", `The run's worker failed: ${error.message}`, help)],
      };
      if (this.#isHeeded) this.#hear({ hasResults: false, ...error === GAVE_UP ? { phase: "stopped" } : failure });
    }).finally(() => this.#ended = undefined);
  }

  pauseOrResume(): void {
    this.#wish(this.#state.phase === "paused" ? "run" : "pause");
  }

  /** The user's wish: also calls off a run that waits for its turn. */
  cancel(): void {
    if (this.#isHeeded) this.#hear({ phase: "stopping" });
    else this.#replace({ phase: "stopped" });
    void this.#stop();
  }

  /** For another script. */
  clear(): void {
    this.#replace({});
    this.#results.clear();
    void this.#stop();
  }

  download(format: Format): Promise<File> {
    return this.#runner.call("download", format);
  }

  async #stop(): Promise<void> {
    if (!this.#ended) return;
    const timers = [HEARING_MS, STOPPING_MS].map((wait) => setTimeout(() => this.#runner.end(GAVE_UP), wait));
    this.#wish("stop").then(() => clearTimeout(timers[0]));
    await this.#ended;
    timers.forEach(clearTimeout);
  }

  #wish(wish: Wish): Promise<void> {
    // A worker that fails says so to the call of `run`.
    return this.#runner.call("wish", wish).catch(() => {});
  }

  #replace(state: News): number {
    [this.#isHeeded, this.#state] = [false, {}];
    this.#results.outdate();
    this.#hear(state);
    return ++this.#requests;
  }

  #hear({ view, ...news }: News): void {
    this.#state = { ...this.#state, ...news };
    if (view && news.phase) this.#results.show(view);
    else if (view) this.#results.showSoon(view);
    listProblems(byId("run-problems"), this.#state.diagnostics ?? [], this.goTo);
    showStatus(this.#state);
  }
}
