// Threads that share one WebAssembly memory. The scheduling itself is in the kernels; this only starts and stops them.
import { HEADER } from "../program/wasm_abi.ts";
import { startThread } from "./threads.ts";

interface Exports {
  attach(scratch: number, canSleep: boolean): void;
  perform(): void;
  serve(): void;
}

interface Invitation {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly scratch: number;
  readonly aborted: number;
  /** One word, which is 1 while a worker has this scratch. */
  readonly isTaken: Int32Array;
}

/** A worker's whole program. It is turned into text, so it may use nothing outside itself. */
function workerMain({ module, memory, scratch, aborted, isTaken }: Invitation): void {
  try {
    const exports = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Exports;
    exports.attach(scratch, true);
    exports.serve();
    Atomics.store(isTaken, 0, 0);
  } catch {
    Atomics.store(new Int32Array(memory.buffer, aborted, 1), 0, 1);
  }
}

/** Workers leave when they have been idle for a while, and the next job calls them back. */
export class Pool {
  readonly #exports: Exports;
  readonly #header: Int32Array;
  readonly #invitations: readonly Invitation[];

  /** The calling thread works too, and takes the first of `scratches`. It does not wait for the others to start. */
  constructor(
    module: WebAssembly.Module,
    instance: WebAssembly.Instance,
    memory: WebAssembly.Memory,
    scratches: readonly number[],
  ) {
    this.#exports = instance.exports as unknown as Exports;
    this.#exports.attach(scratches[0], !("document" in globalThis));
    this.#header = new Int32Array(memory.buffer, 0, HEADER.end / 4);
    this.#invitations = scratches.slice(1).map((scratch) => ({
      ...{ module, memory, scratch },
      aborted: HEADER.aborted,
      isTaken: new Int32Array(new SharedArrayBuffer(4)),
    }));
  }

  /** Runs the job that the header describes. */
  perform(): void {
    for (const invitation of this.#invitations) {
      if (Atomics.exchange(invitation.isTaken, 0, 1) === 0) startThread(workerMain, invitation);
    }
    try {
      this.#exports.perform();
    } catch (error) {
      Atomics.store(this.#header, HEADER.aborted / 4, 1);
      throw error;
    }
  }

  /** Each worker ends as soon as it sees this. */
  close(): void {
    Atomics.store(this.#header, HEADER.closing / 4, 1);
    Atomics.add(this.#header, HEADER.generation / 4, 1);
    Atomics.notify(this.#header, HEADER.generation / 4);
  }
}
