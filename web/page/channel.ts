// Calls from the page to one of its workers.
import { type Methods, Peer } from "../../runtime/offload/peer.ts";

/** The worker starts with the first call, and again after it has been ended. */
export class Channel<Offered extends Methods> {
  #open?: { readonly worker: Worker; readonly peer: Peer };

  /** @param methods What the worker may call in turn. */
  constructor(readonly file: string, readonly methods?: Methods) {}

  call<Name extends keyof Offered & string>(
    name: Name,
    ...args: Parameters<Offered[Name]>
  ): Promise<Awaited<ReturnType<Offered[Name]>>> {
    if (!this.#open) {
      const worker = new Worker(this.file, { type: "module" });
      worker.onerror = ({ message }): void => this.end(new Error(message ?? `Cannot load ${this.file}`));
      this.#open = { worker, peer: new Peer(worker, this.methods) };
    }
    return this.#open.peer.call(name, ...args);
  }

  /** Ends the worker wherever it is, and fails the calls that wait for it. */
  end(reason: Error): void {
    this.#open?.worker.terminate();
    this.#open?.peer.lose(reason);
    this.#open = undefined;
  }
}
