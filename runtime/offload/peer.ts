// Calls between a page and its worker, in both directions.
import { MemoryLimitError, RunError, SetupError } from "../errors.ts";
import type { Diagnostic } from "../program/program.ts";

// deno-lint-ignore no-explicit-any
export type Methods = Record<string, (...args: any[]) => unknown>;

export interface Port {
  postMessage(message: unknown): void;
  onmessage: ((event: MessageEvent) => void) | null;
}

/** Each before the class that it extends. */
const ERRORS = [MemoryLimitError, RunError, SetupError];

/** An error as it crosses: cloning would lose its class and its own fields. */
interface Failure {
  /** Its place in `ERRORS`, or −1. */
  readonly kind: number;
  readonly name: string;
  readonly message: string;
  readonly diagnostics?: readonly Diagnostic[];
  readonly help?: string;
  /** Of an error that has crossed before: its number on the side that threw it. */
  readonly origin?: number;
}

type Message =
  | { readonly id: number; readonly method: string; readonly args: unknown[] }
  | { readonly id: number; readonly result?: unknown; readonly failure?: Failure };

function revive({ kind, name, message, diagnostics, help }: Failure): Error {
  return kind >= 0 ? new ERRORS[kind](diagnostics!) : Object.assign(new Error(message), { name, diagnostics, help });
}

export class Peer {
  readonly #port: Port;
  readonly #pending = new Map<number, { resolve(result: unknown): void; reject(error: unknown): void }>();
  /** What this side's methods threw, so that a callback's own error comes back as the same object. */
  readonly #thrown = new Map<number, unknown>();
  readonly #origins = new WeakMap<object, number>();
  #calls = 0;
  #loss?: Error;

  constructor(port: Port, public methods: Methods = {}) {
    this.#port = port;
    port.onmessage = ({ data }) => this.#receive(data);
  }

  /** Calls a method of the other side. */
  call<Result>(method: string, ...args: unknown[]): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.#loss) throw this.#loss;
      const id = this.#calls++;
      this.#port.postMessage({ id, method, args } satisfies Message);
      this.#pending.set(id, { resolve, reject });
    });
  }

  /** The other side is gone: every call, now and later, fails with `error`. */
  lose(error: Error): void {
    this.#loss = error;
    for (const { reject } of this.#pending.values()) reject(error);
    this.#pending.clear();
  }

  async #receive(message: Message): Promise<void> {
    const { id } = message;
    if ("method" in message) {
      try {
        this.#port.postMessage({ id, result: await this.methods[message.method](...message.args) } satisfies Message);
      } catch (error) {
        this.#thrown.set(id, error);
        const { name = "Error", message = String(error), diagnostics, help } = Object(error) as Partial<Failure>;
        const kind = ERRORS.findIndex((Kind) => error instanceof Kind);
        const failure = { kind, name, message, diagnostics, help, origin: this.#origins.get(error as object) };
        this.#port.postMessage({ id, failure } satisfies Message);
      }
      return;
    }
    const { result, failure } = message;
    const call = this.#pending.get(id);
    this.#pending.delete(id);
    if (failure === undefined) return call?.resolve(result);
    if (failure.origin !== undefined) return call?.reject(this.#thrown.get(failure.origin));
    const error = revive(failure);
    this.#origins.set(error, id);
    call?.reject(error);
  }
}
