// Shares the points of a scan among workers.
import type { ValueOutput } from "../../io/csv/write.ts";
import type { Diagnostic, Program, Results, Simulation, SimulationOptions } from "../../runtime/mod.ts";
import type { Lane } from "./lane.ts";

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

/** Gives each point to the next lane that is free. A signal drops those that are under way. */
export async function runPoints(
  indices: readonly number[],
  lanes: readonly Lane[],
  work: Work,
  signal: AbortSignal,
): Promise<void> {
  const queue = [...indices].reverse();
  const halt = new AbortController();
  const stop = AbortSignal.any([signal, halt.signal]);
  const stopped = new Promise<undefined>((resolve) => stop.addEventListener("abort", () => resolve(undefined)));
  const serve = async (lane: Lane): Promise<void> => {
    try {
      for (let index = queue.pop(); index !== undefined; index = queue.pop()) {
        const job = await work.prepare(index, lane.threads);
        if (stop.aborted) return;
        const outcome = "status" in job ? job : await Promise.race([lane.run(job), stopped]);
        if (outcome === undefined) return;
        work.finish(index, outcome);
      }
    } finally {
      lane.close();
    }
  };
  try {
    await Promise.all(lanes.map(serve));
  } finally {
    halt.abort();
  }
}
