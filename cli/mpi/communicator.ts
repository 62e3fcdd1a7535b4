// The runtime's communicator, on MPI. Every call is the non-blocking kind, so that a wait can watch for alarms.
import type { Communicator, Message, Pending } from "../../runtime/communicator.ts";
import type { Handle, Library } from "./library.ts";

/** MPI counts in 31 bits. */
const MAX_MESSAGE = 2 ** 30;
const TAG = 0;

/** An operation under way. */
export interface Request {
  readonly handle: Uint8Array;
  /** Kept from the garbage collector while the library uses it. */
  readonly memory: unknown;
}

/** How a communicator waits. */
export interface Waiter {
  /** Calls `begin` with room for a request's handle. */
  begin(memory: unknown, begin: (handle: Uint8Array) => void): Request;
  wait(request: Request): void;
}

/** A small array may lie in V8's heap, and move, until its buffer is asked for. */
function pinned<View extends ArrayBufferView>(view: View): View {
  return view.buffer && view;
}

export class MpiCommunicator implements Communicator {
  readonly rank: number;
  readonly size: number;
  readonly traffic = { bytes: 0, messages: 0 };

  constructor(readonly library: Library, readonly comm: Handle, readonly waiter: Waiter) {
    const [rank, size] = [new Int32Array(1), new Int32Array(1)];
    library.calls.MPI_Comm_rank(comm, rank);
    library.calls.MPI_Comm_size(comm, size);
    [this.rank, this.size] = [rank[0], size[0]];
  }

  start(sends: readonly Message[], receives: readonly Message[]): Pending {
    const { calls, byte } = this.library;
    const requests: Request[] = [];
    for (const [call, messages] of [[calls.MPI_Irecv, receives], [calls.MPI_Isend, sends]] as const) {
      for (const { peer, bytes } of messages) {
        for (let at = 0; at < bytes.length; at += MAX_MESSAGE) {
          const part = bytes.subarray(at, at + MAX_MESSAGE);
          requests.push(this.waiter.begin(part, (to) => call(part, part.length, byte, peer, TAG, this.comm, to)));
          if (call === calls.MPI_Isend && peer !== this.rank) this.#count(part.length);
        }
      }
    }
    return { wait: () => requests.splice(0).forEach((request) => this.waiter.wait(request)) };
  }

  allGather(bytes: Uint8Array): Uint8Array<ArrayBuffer>[] {
    const { calls, byte } = this.library;
    const lengths = this.#lengths(bytes);
    let end = 0;
    const offsets = lengths.map((length) => (end += Math.ceil(length / 8) * 8) - Math.ceil(length / 8) * 8);
    if (end > MAX_MESSAGE) return this.exchange(lengths.map(() => bytes));
    const [all, counts, starts] = [new Uint8Array(end), Int32Array.from(lengths), Int32Array.from(offsets)];
    if (end > 0) {
      this.#collective(
        [bytes, all, counts, starts],
        (to) => calls.MPI_Iallgatherv(bytes, bytes.length, byte, all, counts, starts, byte, this.comm, to),
      );
    }
    return lengths.map((length, rank) => all.subarray(offsets[rank], offsets[rank] + length));
  }

  gather(bytes: Uint8Array): Uint8Array<ArrayBuffer>[] | undefined {
    const lengths = this.#lengths(bytes);
    const parts = this.rank === 0 ? lengths.map((length) => new Uint8Array(length)) : undefined;
    this.start([{ peer: 0, bytes }], parts?.map((bytes, peer) => ({ peer, bytes })) ?? []).wait();
    return parts;
  }

  broadcast(given: Uint8Array = new Uint8Array(0)): Uint8Array<ArrayBuffer> {
    const { calls, byte } = this.library;
    const spread = (data: ArrayBufferView): void =>
      this.#collective([data], (to) => calls.MPI_Ibcast(data, data.byteLength, byte, 0, this.comm, to));
    const length = Float64Array.of(given.length);
    spread(length);
    const bytes = this.rank === 0 ? new Uint8Array(given) : new Uint8Array(length[0]);
    for (let at = 0; at < bytes.length; at += MAX_MESSAGE) spread(bytes.subarray(at, at + MAX_MESSAGE));
    return bytes;
  }

  exchange(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer>[] {
    const { calls, byte } = this.library;
    const [out, back] = [Float64Array.from(parts, ({ length }) => length), new Float64Array(this.size)];
    this.#collective([out, back], (to) => calls.MPI_Ialltoall(out, 8, byte, back, 8, byte, this.comm, to));
    const received = Array.from(back, (length) => new Uint8Array(length));
    const addressed = (bytes: Uint8Array, peer: number): Message => ({ peer, bytes });
    this.start(parts.map(addressed), received.map(addressed)).wait();
    return received;
  }

  #lengths({ length }: Uint8Array): number[] {
    const { calls, byte } = this.library;
    const [own, all] = [Float64Array.of(length), new Float64Array(this.size)];
    this.#collective([own, all], (to) => calls.MPI_Iallgather(own, 8, byte, all, 8, byte, this.comm, to));
    return [...all];
  }

  /** @param memory What the call uses, first what it sends. */
  #collective(memory: readonly ArrayBufferView[], begin: (handle: Uint8Array) => void): void {
    this.#count(memory[0].byteLength);
    this.waiter.wait(this.waiter.begin(memory.map(pinned), begin));
  }

  #count(bytes: number): void {
    this.traffic.bytes += bytes;
    this.traffic.messages++;
  }
}
