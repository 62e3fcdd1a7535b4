// Shares the points of a scan among workers.
import type { ValueOutput } from "../../io/csv/write.ts";
import type { Diagnostic, Program, Results, Simulation, SimulationOptions } from "../../runtime/mod.ts";

export interface Job {
  readonly program: Program;
  readonly scriptFile: string;
  readonly options: Omit<SimulationOptions, "onDump" | "readParticles">;
}

export interface Finished extends Omit<Results, "outputs"> {
  readonly status: "done";
  readonly params: Simulation["params"];
  readonly seed: number;
  readonly outputs: Readonly<Record<string, ValueOutput>>;
}

/** A point is `refused` if the script cannot be run with its params. */
export type Outcome = Finished | { readonly status: "refused" | "failed"; readonly diagnostics: readonly Diagnostic[] };

export interface Work {
  /** A job, or the outcome of a point that cannot have one. */
  prepare(index: number, threads: number): Promise<Job | Outcome>;
  finish(index: number, outcome: Outcome): void;
}

/** Runs the points on `threads` threads in all. A signal drops those that are under way. */
export async function runPoints(
  indices: readonly number[],
  threads: number,
  work: Work,
  signal: AbortSignal,
): Promise<void> {
  const queue = [...indices].reverse();
  const count = Math.min(threads, queue.length);
  const halt = new AbortController();
  const stop = AbortSignal.any([signal, halt.signal]);
  const serve = async (share: number): Promise<void> => {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    let current = Promise.withResolvers<Outcome | undefined>();
    worker.onmessage = ({ data }) => current.resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      current.reject(new Error(event.message));
    };
    stop.addEventListener("abort", () => current.resolve(undefined));
    try {
      for (let index = queue.pop(); index !== undefined; index = queue.pop()) {
        const job = await work.prepare(index, share);
        if (stop.aborted) return;
        if ("status" in job) current.resolve(job);
        else worker.postMessage(job);
        const outcome = await current.promise;
        if (outcome === undefined) return;
        current = Promise.withResolvers();
        work.finish(index, outcome);
      }
    } finally {
      worker.terminate();
    }
  };
  try {
    await Promise.all(Array.from({ length: count }, (_, k) => serve(Math.floor((threads + k) / count))));
  } finally {
    halt.abort();
  }
}
