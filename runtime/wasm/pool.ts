// Threads that share one WebAssembly memory. The scheduling itself is in the kernels; this only starts and stops them.
import { HEADER } from "../program/wasm_abi.ts";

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
}

/** A worker's whole program. It is turned into text, so it may use nothing outside itself. */
function workerMain({ data: { module, memory, scratch, aborted } }: MessageEvent<Invitation>): void {
  try {
    const exports = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Exports;
    exports.attach(scratch, true);
    exports.serve();
  } catch {
    Atomics.store(new Int32Array(memory.buffer, aborted, 1), 0, 1);
  }
  self.close();
}

/** Whether memory can be shared with workers. A page must be cross-origin isolated for that. */
export function canUseThreads(): boolean {
  return typeof Worker !== "undefined" && typeof SharedArrayBuffer !== "undefined";
}

export class Pool {
  readonly #exports: Exports;
  readonly #header: Int32Array;
  readonly #workers: Worker[];
  readonly #url?: string;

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
    // From a blob, a worker needs no file of its own and no permission to read one.
    if (scratches.length > 1) {
      this.#url = URL.createObjectURL(new Blob([`self.onmessage = ${workerMain};`], { type: "text/javascript" }));
    }
    this.#workers = scratches.slice(1).map((scratch) => {
      const worker = new Worker(this.#url!, { type: "module" });
      worker.postMessage({ module, memory, scratch, aborted: HEADER.aborted } satisfies Invitation);
      return worker;
    });
  }

  /** Runs the job that the header describes. */
  perform(): void {
    try {
      this.#exports.perform();
    } catch (error) {
      Atomics.store(this.#header, HEADER.aborted / 4, 1);
      throw error;
    }
  }

  close(): void {
    Atomics.store(this.#header, HEADER.closing / 4, 1);
    Atomics.add(this.#header, HEADER.generation / 4, 1);
    Atomics.notify(this.#header, HEADER.generation / 4);
    for (const worker of this.#workers) worker.terminate();
    if (this.#url) URL.revokeObjectURL(this.#url);
  }
}
