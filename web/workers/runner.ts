// The worker that compiles and runs. It outlives a run, so that the compiler is loaded once.
import { Peer } from "../../runtime/offload/peer.ts";
import type { Format } from "./archive.ts";
import type { Job } from "./job.ts";
import { Run, type Wish } from "./run.ts";

let latest: Run | undefined;

const service = {
  /** Returns when the run has ended, for whatever reason. */
  run: (job: Job): Promise<void> => (latest = new Run(job, (news) => void page.call("hear", news))).perform(),
  wish: (wish: Wish): void => latest?.wish(wish),
  download: (format: Format): Promise<File> => latest!.archive!.file(format),
};
export type Runner = typeof service;
const page = new Peer(self, service);
