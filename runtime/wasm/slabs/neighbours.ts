// The two ranks that a slab touches. The slabs form a ring, as the stored grid does, so both may be the same rank.
import type { Communicator, Pending } from "../../communicator.ts";
import type { Span } from "../../ranks/share.ts";
import type { Tiling } from "../tiling.ts";
import type { Cuts } from "./cuts.ts";

export interface Side {
  readonly peer: number;
  /** The peer's cells along the last axis. */
  readonly peerCells: Span;
  /** This slab's layer at the side, and the peer's. */
  readonly edge: number;
  readonly beyond: number;
  /** The first cell after the cut. */
  readonly cut: number;
  /** Whether the ring of stored cells closes here. */
  readonly wraps: boolean;
}

/** Memory for one message, which is kept from step to step. */
export class Envelope {
  #bytes = new Uint8Array(0);

  take(length: number): Uint8Array<ArrayBuffer> {
    if (length > this.#bytes.length) this.#bytes = new Uint8Array(Math.max(length, 2 * this.#bytes.length));
    return this.#bytes.subarray(0, length);
  }
}

export class Neighbours {
  /** The low one, and the high one. */
  readonly sides: readonly Side[];

  constructor(readonly communicator: Communicator, tiling: Tiling, cuts: Cuts) {
    const slabs = cuts.filter(({ first, end }) => first < end).length;
    const own = cuts[communicator.rank];
    const cells = tiling.cellsOf(own);
    this.sides = [-1, 1].map((way) => {
      const peer = (communicator.rank + way + slabs) % slabs;
      const [edge, cut] = way < 0 ? [own.first, cells.first] : [own.end - 1, cells.end];
      const beyond = (edge + way + tiling.layers) % tiling.layers;
      return { peer, peerCells: tiling.cellsOf(cuts[peer]), edge, beyond, cut, wraps: beyond !== edge + way };
    });
  }

  /** Starts to send and receive bytes at each side. What one slab sends downwards arrives at the other's high side. */
  swap(sends: readonly Uint8Array[], receives: readonly Uint8Array[]): Pending {
    const [low, high] = this.sides.map(({ peer }) => peer);
    return this.communicator.start(
      [{ peer: low, bytes: sends[0] }, { peer: high, bytes: sends[1] }],
      [{ peer: high, bytes: receives[1] }, { peer: low, bytes: receives[0] }],
    );
  }
}
