// A place where the points of a scan run, one at a time.
import type { Job, Outcome } from "./pool.ts";

export interface Lane {
  readonly threads: number;
  run(job: Job): Promise<Outcome>;
  /** Drops the point that is under way, whose promise then never settles. */
  close(): void;
}

class WorkerLane implements Lane {
  #worker?: Worker;

  constructor(readonly threads: number) {}

  run(job: Job): Promise<Outcome> {
    const worker = this.#worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    return new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(event.message));
      };
      worker.postMessage(job);
    });
  }

  close(): void {
    this.#worker?.terminate();
  }
}

/** Lanes in this process, with `threads` threads in all, and no more of them than there are points. */
export function localLanes(threads: number, points: number): Lane[] {
  const count = Math.min(threads, points);
  return Array.from({ length: count }, (_, k) => new WorkerLane(Math.floor((threads + k) / count)));
}
