// Spreads jobs over processes. They last, so each warms the compiler up once, and one that dies fails only its job.
import { type ChildProcess, spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Finished, Job, Outcome } from "./case.ts";
import { withoutResult } from "./trial.ts";

export interface PoolOptions {
  readonly processes: number;
  /** A module that calls `serve`. */
  readonly worker: URL;
  readonly onFinished?: (finished: Finished) => void;
}

const CONFIG = fileURLToPath(new URL("../deno.json", import.meta.url));

class Lane {
  #child?: ChildProcess;
  #answer: (outcome: Outcome) => void = () => {};

  constructor(readonly worker: URL) {}

  ask({ id }: Job): Promise<Outcome> {
    return new Promise((resolve) => {
      this.#answer = resolve;
      (this.#child ??= this.#start()).send(id);
    });
  }

  close(): Promise<unknown> {
    const child = this.#child;
    return new Promise((resolve) => child ? child.on("exit", resolve).kill() : resolve(undefined));
  }

  #start(): ChildProcess {
    const args = ["run", "--allow-all", "--quiet", "--config", CONFIG, fileURLToPath(this.worker)];
    const child = spawn(Deno.execPath(), args, { stdio: ["ignore", "inherit", "inherit", "ipc"] });
    const lose = (cause: unknown): void => {
      if (this.#child !== child) return;
      this.#child = undefined;
      this.#answer(withoutResult("fail", `Its process ended with ${cause}`));
    };
    return child.on("message", (outcome) => this.#answer(outcome as Outcome))
      .on("exit", (code, signal) => lose(signal ?? `the code ${code}`)).on("error", lose);
  }
}

/** The outcomes, in the order of `jobs`. The variants of a case stay on one process, as they may share a module. */
export async function runAll(
  jobs: readonly Job[],
  { processes, worker, onFinished }: PoolOptions,
): Promise<Finished[]> {
  const rank = ([{ owner }]: readonly Job[]): number => owner.isLong ? 0 : 1;
  const queue = [...Map.groupBy(jobs, ({ owner }) => owner).values()].sort((a, b) => rank(a) - rank(b));
  const finished = new Map<Job, Finished>();
  await Promise.all(Array.from({ length: Math.min(processes, queue.length) }, async () => {
    const lane = new Lane(worker);
    while (queue.length > 0) {
      for (const job of queue.shift()!) {
        finished.set(job, { ...job, outcome: await lane.ask(job) });
        onFinished?.(finished.get(job)!);
      }
    }
    await lane.close();
  }));
  return jobs.map((job) => finished.get(job)!);
}
