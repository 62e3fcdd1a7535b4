// Hands running sums from rank to rank, so that they are added in the order of one process, and to the same bits.
import type { Communicator, Pending } from "../communicator.ts";
import { bytesOf } from "../ranks/values.ts";
import type { Machine } from "./machine.ts";
import type { WasmMachine } from "./wasm_machine.ts";

/** Some words of a heap. */
export interface Area {
  readonly address: number;
  readonly words: number;
}

/** Ranks stand in a ring. */
export class Relay {
  readonly #machine: WasmMachine;
  readonly #sending: Pending[] = [];

  constructor(readonly communicator: Communicator, machine: Machine) {
    this.#machine = machine as WasmMachine;
  }

  /** Overwrites an area with the next one that the previous rank passes on. */
  receive({ address, words }: Area): void {
    const { rank, size } = this.communicator;
    const bytes = bytesOf(this.#machine.view(address, words));
    this.communicator.start([], [{ peer: (rank + size - 1) % size, bytes }]).wait();
  }

  /** Sends a copy, and does not wait for the next rank to take it. */
  passOn({ address, words }: Area): void {
    const { rank, size } = this.communicator;
    const bytes = bytesOf(this.#machine.view(address, words).slice());
    this.#sending.push(this.communicator.start([{ peer: (rank + 1) % size, bytes }], []));
  }

  /** Waits until all but the newest `left` copies have been taken. */
  drain(left = 0): void {
    while (this.#sending.length > left) this.#sending.shift()!.wait();
  }

  /** Gives every rank the area of the rank that had it last. */
  conclude({ address, words }: Area, last: number): void {
    this.drain();
    const bytes = bytesOf(this.#machine.view(address, words));
    bytes.set(this.communicator.allGather(this.communicator.rank === last ? bytes : new Uint8Array(0))[last]);
  }
}
