// Trades planes of the grid's arrays between neighbouring slabs.
//
// In one process, every point takes the deposits of an even layer of tiles before those of an odd one, and what lands
// beyond the ring's ends is folded in last. Slabs keep that order, and so every bit: at each cut the even layer hands its
// sums on, the odd one adds its own to them, and then hands back the points that are not its own.
import type { Pending } from "../../communicator.ts";
import { GHOSTS } from "../../program/wasm_abi.ts";
import type { Span } from "../../ranks/share.ts";
import type { PicMachine } from "../pic_machine.ts";
import { Envelope, type Neighbours, type Side } from "./neighbours.ts";

/** What crosses one side: cells along the last axis. */
interface Trade {
  readonly send?: Span;
  readonly receive?: Span;
}

function before({ cut }: Side): Span {
  return { first: cut - GHOSTS.before, end: cut };
}

function after({ cut }: Side): Span {
  return { first: cut, end: cut + GHOSTS.after };
}

function isOdd({ edge }: Side): boolean {
  return edge % 2 === 1;
}

/** One trade at a time. */
export class Planes {
  readonly #ghosts: readonly Span[];
  readonly #halos: readonly Trade[];
  readonly #handovers: readonly Trade[];
  readonly #returns: readonly Trade[];
  readonly #sent = [new Envelope(), new Envelope()];
  readonly #received = [new Envelope(), new Envelope()];

  constructor(readonly machine: PicMachine, readonly neighbours: Neighbours) {
    const { sides } = neighbours;
    const ghosts = this.#ghosts = [before(sides[0]), after(sides[1])];
    const rims = [after(sides[0]), before(sides[1])];
    this.#halos = sides.map((_, k) => ({ send: rims[k], receive: ghosts[k] }));
    this.#handovers = sides.map((side) => {
      const seam = { first: before(side).first, end: after(side).end };
      return side.wraps ? {} : isOdd(side) ? { receive: seam } : { send: seam };
    });
    // What lies beyond the ring's end goes into the ghosts that the slab's own fold adds to the right points.
    this.#returns = sides.map((side, k) =>
      side.wraps
        ? { send: ghosts[k], receive: ghosts[1 - k] }
        : isOdd(side)
        ? { send: ghosts[k] }
        : { receive: rims[k] }
    );
  }

  /** Fills the ghosts beyond each cut. */
  startHalos(arrays: readonly number[]): Pending {
    return this.#start(arrays, this.#halos);
  }

  /** Call this when the even layers at the edges have deposited, and wait before the odd ones do. */
  startHandover(arrays: readonly number[]): Pending {
    return this.#start(arrays, this.#handovers);
  }

  /** Call this when all have deposited, and wait before the ghosts are folded. */
  startReturn(arrays: readonly number[]): Pending {
    const pending = this.#start(arrays, this.#returns);
    for (const array of arrays) for (const ghosts of this.#ghosts) this.#bytes(array, ghosts).fill(0);
    return pending;
  }

  #start(arrays: readonly number[], trades: readonly Trade[]): Pending {
    const { strides, tiling } = this.machine.layout;
    const sizeOf = (cells?: Span): number => cells ? (cells.end - cells.first) * strides[tiling.lastAxis] : 0;
    const sends = trades.map(({ send }, side) => {
      const bytes = this.#sent[side].take(arrays.length * sizeOf(send));
      if (send) arrays.forEach((array, k) => bytes.set(this.#bytes(array, send), k * sizeOf(send)));
      return bytes;
    });
    const receives = trades.map(({ receive }, side) => this.#received[side].take(arrays.length * sizeOf(receive)));
    const pending = this.neighbours.swap(sends, receives);
    return {
      wait: (): void => {
        pending.wait();
        trades.forEach(({ receive }, side) => {
          const size = sizeOf(receive);
          if (!receive) return;
          arrays.forEach((array, k) =>
            this.#bytes(array, receive).set(receives[side].subarray(k * size, (k + 1) * size))
          );
        });
      },
    };
  }

  /** Whole planes, with their ghosts along the other axes. */
  #bytes(array: number, { first, end }: Span): Uint8Array {
    const { layout } = this.machine;
    const axis = layout.tiling.lastAxis;
    const start = layout.pointAt(array, axis ? -GHOSTS.beforeX : first, axis > 1 ? -GHOSTS.before : first, first);
    return this.machine.bytes(start, (end - first) * layout.strides[axis]);
  }
}
