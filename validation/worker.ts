// A process that runs each job whose name it is sent, and answers with the outcome.
import process from "node:process";
import type { Job } from "./case.ts";
import { attempt } from "./trial.ts";

export function serve(jobs: readonly Job[]): void {
  process.on("message", async (wanted) => process.send!(await attempt(jobs.find(({ id }) => id === wanted)!.variant)));
  process.on("disconnect", () => process.exit());
}

if (import.meta.main) serve((await import("./catalogue.ts")).JOBS);
