// The points of a scan on several ranks. Each rank runs points in workers, and all meet often to trade jobs for outcomes.
import type { Communicator } from "../../runtime/communicator.ts";
import { internalFault } from "../../runtime/errors.ts";
import type { Program } from "../../runtime/mod.ts";
import { fromFirst, toEach, toFirst } from "../../runtime/ranks/values.ts";
import { type Bytes, programFromFiles, programToFiles } from "../../runtime/stored/files.ts";
import { type Lane, localLanes } from "../scan/lane.ts";
import type { Job, Outcome } from "../scan/pool.ts";

const MEETING_MS = 20;

/** Starts a scan on the other ranks. */
export interface ScanOpening {
  readonly kind: "scan";
  /** For each rank, about. */
  readonly points: number;
  readonly threads?: number;
}

interface Handout {
  readonly lane: number;
  readonly job: Omit<Job, "program">;
  /** Left out if the lane's last job had the same program. */
  readonly files?: readonly (readonly [string, Bytes])[];
}

interface Return {
  readonly lane: number;
  readonly outcome: Outcome;
}

class RemoteLane implements Lane {
  #program?: Program;
  #done?: (outcome: Outcome) => void;

  constructor(readonly threads: number, readonly lane: number, readonly outbox: Handout[]) {}

  run({ program, ...job }: Job): Promise<Outcome> {
    const files = program === this.#program ? undefined : [...programToFiles(program)];
    this.#program = program;
    this.outbox.push({ lane: this.lane, job, files });
    return new Promise((resolve) => this.#done = resolve);
  }

  finish(outcome: Outcome): void {
    this.#done!(outcome);
  }

  close(): void {}
}

/** Rank 0's side. Disposing of it ends the scan on all ranks. */
export class SharedLanes implements Disposable {
  /** The first of each rank, then the second of each, so that few points still reach every rank. */
  readonly lanes: readonly Lane[];
  readonly #control: Communicator;
  readonly #outboxes: Handout[][];
  readonly #remote: RemoteLane[][];
  readonly #timer = setInterval(() => this.#meet(), MEETING_MS);

  /** @param usualThreads Of this rank, if the command names none. */
  constructor(control: Communicator, points: number, usualThreads: number, threads?: number) {
    const share = Math.ceil(points / control.size);
    fromFirst<ScanOpening>(this.#control = control, { kind: "scan", points: share, threads });
    const offers = toFirst<number[]>(control, [])!;
    this.#outboxes = offers.map(() => []);
    this.#remote = offers.map((offer, rank) => offer.map((count, k) => new RemoteLane(count, k, this.#outboxes[rank])));
    const byRank = [localLanes(threads ?? usualThreads, share), ...this.#remote.slice(1)];
    this.lanes = byRank.flatMap((lanes) => lanes.map((lane, turn) => ({ lane, turn })))
      .sort((a, b) => a.turn - b.turn).map(({ lane }) => lane);
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    toEach(this.#control, this.#outboxes.map(() => null));
  }

  #meet(): void {
    toEach(this.#control, this.#outboxes.map((outbox) => outbox.splice(0)));
    toFirst<Return[]>(this.#control, [])!.forEach((returns, rank) => {
      for (const { lane, outcome } of returns) this.#remote[rank][lane].finish(outcome);
    });
  }
}

/** The side of every other rank. */
export async function followScan(control: Communicator, opening: ScanOpening, usualThreads: number): Promise<void> {
  const lanes = localLanes(opening.threads ?? usualThreads, opening.points);
  const programs: Program[] = [];
  const returns: Return[] = [];
  toFirst(control, lanes.map(({ threads }) => threads));
  for (let handouts; (handouts = toEach<Handout[] | null>(control, new Array(control.size).fill(null))[0]);) {
    for (const { lane, job, files } of handouts) {
      if (files) programs[lane] = programFromFiles(new Map(files));
      lanes[lane].run({ ...job, program: programs[lane] })
        .catch((error): Outcome => ({ status: "failed", diagnostics: [internalFault(error)] }))
        .then((outcome) => returns.push({ lane, outcome }));
    }
    // The workers' answers come in a turn of the event loop.
    await new Promise((resolve) => setTimeout(resolve));
    toFirst(control, returns.splice(0));
  }
  for (const lane of lanes) lane.close();
}
