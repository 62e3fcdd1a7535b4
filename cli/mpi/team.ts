// The ranks of an MPI job, from its start to its end.
import { Alarm, type Communicator, type Team } from "../../runtime/communicator.ts";
import { fromAll } from "../../runtime/ranks/values.ts";
import { processorCount } from "../../runtime/wasm/threads.ts";
import { misuse } from "../arguments.ts";
import { MpiCommunicator, type Request } from "./communicator.ts";
import { affinity, type Handle, type Library, openLibrary } from "./library.ts";

/** MPI_THREAD_FUNNELED: there are other threads, but only this one calls MPI. */
const FUNNELED = 1;
const ALARM_TAG = 1;
/** An idle wait sleeps for this share of what it has waited so far, which bounds the time that it loses. */
const NAP_SHARE = 0.05;
const [SHORTEST_NAP_MS, LONGEST_NAP_MS] = [0.05, 5];
/** Time for the launcher to pass on what rank 0 has printed, which an abort could cut off. */
const LAST_WORDS_MS = 500;
const BED = new Int32Array(new SharedArrayBuffer(4));

/** What the launcher says, before MPI has started. */
export function launched(what: "RANK" | "SIZE"): number | undefined {
  const slurm = what === "RANK" ? "SLURM_PROCID" : "SLURM_STEP_NUM_TASKS";
  const text = [`OMPI_COMM_WORLD_${what}`, `PMI_${what}`, slurm].map((name) => Deno.env.get(name)).find(Boolean);
  return text === undefined ? undefined : Number(text);
}

export class MpiTeam implements Team {
  readonly communicator: Communicator;
  readonly control: Communicator;
  /** This rank's share of the cores that it may run on. */
  readonly threads: number;
  readonly #library: Library = openLibrary();
  readonly #underWay = new Set<Request>();
  /** The request that is waited for, then the standing one that an alarm completes. */
  readonly #watched = new Uint8Array(new ArrayBuffer(2 * this.#library.handleBytes));
  readonly #listener = this.#watched.subarray(this.#library.handleBytes);
  readonly #answer = new Int32Array(1);
  /** Larger than the MPI_Status of any library. */
  readonly #status = new Int32Array(16);
  #isAlarmed = false;

  /** @throws {SetupError} */
  constructor() {
    const { calls, world, name } = this.#library;
    calls.MPI_Init_thread(null, null, FUNNELED, this.#answer);
    const begin = this.#begin.bind(this);
    this.control = new MpiCommunicator(this.#library, world, { begin, wait: (request) => this.#waitIdly(request) });
    if (this.control.size === 1 && (launched("SIZE") ?? 1) > 1) {
      throw misuse(
        `${launched("SIZE")} processes were started, but ${name} sees only one: it is not of the launcher's MPI`,
        "Give the path of the right library in SAUTER_MPI_LIBRARY, or with `srun` try --mpi=pmix or --mpi=pmi2",
        "no-mpi",
      );
    }
    const wait = (request: Request): void => this.#waitOrAlarm(request);
    this.communicator = new MpiCommunicator(this.#library, this.#copyOfWorld(), { begin, wait });
    this.#listen();
    const seat = `${this.#host()} ${affinity()}`;
    const sharers = fromAll(this.control, seat).filter((other) => other === seat).length;
    this.threads = Math.max(1, Math.floor(processorCount() / sharers));
  }

  alarm(): void {
    const { calls, byte, world } = this.#library;
    for (let peer = 0; peer < this.control.size; peer++) {
      if (peer === this.control.rank) continue;
      this.#waitIdly(this.#begin(BED, (to) => calls.MPI_Isend(BED, 0, byte, peer, ALARM_TAG, world, to)));
    }
  }

  clearAlarms(count: number): void {
    for (let k = 0; k < count; k++) {
      this.#idleUntilDone(this.#listener);
      this.#listen();
    }
  }

  /** Ends MPI on this rank. If an alarm has left messages under way, the library cannot be closed in good order. */
  end(exitCode: number): void {
    const { calls, world } = this.#library;
    if (fromAll(this.control, this.#underWay.size).some((count) => count > 0)) {
      Atomics.wait(BED, 0, 0, LAST_WORDS_MS);
      if (this.control.rank === 0) calls.MPI_Abort(world, exitCode);
      while (true) Atomics.wait(BED, 0, 0);
    }
    calls.MPI_Cancel(this.#listener);
    this.#idleUntilDone(this.#listener);
    calls.MPI_Finalize();
  }

  #copyOfWorld(): Handle {
    const { calls, world, handleBytes } = this.#library;
    const copy = new BigUint64Array(1);
    calls.MPI_Comm_dup(world, copy);
    return handleBytes === 8 ? copy[0] : new Int32Array(copy.buffer)[0];
  }

  #host(): string {
    const name = new Uint8Array(1024);
    this.#library.calls.MPI_Get_processor_name(name, this.#answer);
    return new TextDecoder().decode(name.subarray(0, this.#answer[0]));
  }

  #listen(): void {
    const { calls, byte, anySource, world } = this.#library;
    calls.MPI_Irecv(BED, 0, byte, anySource, ALARM_TAG, world, this.#listener);
    this.#isAlarmed = false;
  }

  #begin(memory: unknown, begin: (handle: Uint8Array) => void): Request {
    const request = { handle: new Uint8Array(this.#library.handleBytes), memory };
    begin(request.handle);
    this.#underWay.add(request);
    return request;
  }

  #waitOrAlarm(request: Request): void {
    if (!this.#isAlarmed) {
      this.#watched.set(request.handle);
      this.#library.calls.MPI_Waitany(2, this.#watched, this.#answer, this.#status);
      this.#isAlarmed = this.#answer[0] === 1;
    }
    if (this.#isAlarmed) throw new Alarm();
    this.#underWay.delete(request);
  }

  #waitIdly(request: Request): void {
    this.#idleUntilDone(request.handle);
    this.#underWay.delete(request);
  }

  #idleUntilDone(handle: Uint8Array): void {
    for (const started = performance.now();;) {
      this.#library.calls.MPI_Test(handle, this.#answer, this.#status);
      if (this.#answer[0]) return;
      const nap = NAP_SHARE * (performance.now() - started);
      if (nap > SHORTEST_NAP_MS) Atomics.wait(BED, 0, 0, Math.min(nap, LONGEST_NAP_MS));
    }
  }
}
