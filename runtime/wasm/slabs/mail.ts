// Carries the particles that leave a slab to its neighbours. See slab.as for how they are packed.
import type { Pending } from "../../communicator.ts";
import type { PicMachine } from "../pic_machine.ts";
import { Envelope, type Neighbours } from "./neighbours.ts";

/** Addresses come back signed. */
interface Exports {
  mailBound(layer: number, tiles: number): number;
  packMail(layer: number, tiles: number, first: number, end: number, to: number): number;
  unpackMail(layer: number, tiles: number, from: number, end: number): void;
}

const LENGTH_BYTES = 4;

/**
 * The mail of one side, in one direction. Both ends must know a message's size, so the first of a step has the length and
 * a little more room than the last mail took. Only mail that outgrows that needs a second.
 */
class Stream {
  #room = 0;
  #length = 0;
  #head = new Uint8Array(0);
  #rest = new Uint8Array(0);
  readonly #envelopes = [new Envelope(), new Envelope()];

  /** The first message of a step, empty. */
  open(): Uint8Array {
    this.#room = Math.ceil(1.25 * this.#length) + 1024;
    return this.#head = this.#envelopes[0].take(LENGTH_BYTES + this.#room);
  }

  /** The second, empty, once the first holds the length. */
  openRest(): Uint8Array {
    this.#length = new DataView(this.#head.buffer).getUint32(0, true);
    return this.#rest = this.#envelopes[1].take(Math.max(0, this.#length - this.#room));
  }

  /** Both messages. */
  write(mail: Uint8Array): Uint8Array[] {
    new DataView(this.open().buffer).setUint32(0, mail.length, true);
    this.#head.set(mail.subarray(0, this.#room), LENGTH_BYTES);
    this.openRest().set(mail.subarray(this.#room));
    return [this.#head, this.#rest];
  }

  read(roomFor: (length: number) => Uint8Array): Uint8Array {
    const mail = roomFor(this.#length);
    const first = this.#length - this.#rest.length;
    mail.set(this.#head.subarray(LENGTH_BYTES, LENGTH_BYTES + first));
    mail.set(this.#rest, first);
    return mail;
  }
}

export class Mail {
  readonly #exports: Exports;
  readonly #outgoing = [new Stream(), new Stream()];
  readonly #incoming = [new Stream(), new Stream()];
  /** In the kernels' memory. */
  #tray: Uint8Array = new Uint8Array(0);

  constructor(readonly machine: PicMachine, readonly neighbours: Neighbours) {
    this.#exports = machine.instance.exports as unknown as Exports;
  }

  /** Call this when the layers at the edges have taken their step, and wait before any tile collects. */
  start(): Pending {
    const { neighbours, machine: { layout } } = this;
    const { perLayer } = layout.tiling;
    const letters = neighbours.sides.map(({ edge, peerCells: { first, end } }, side) => {
      const layer = layout.tileAt(edge * perLayer)!;
      const tray = this.#trayFor(this.#exports.mailBound(layer, perLayer));
      const after = this.#exports.packMail(layer, perLayer, first, end, tray.byteOffset) >>> 0;
      return this.#outgoing[side].write(tray.subarray(0, after - tray.byteOffset));
    });
    const pending = neighbours.swap(letters.map(([head]) => head), this.#incoming.map((stream) => stream.open()));
    return {
      wait: (): void => {
        pending.wait();
        neighbours.swap(letters.map(([, rest]) => rest), this.#incoming.map((stream) => stream.openRest())).wait();
        neighbours.sides.forEach(({ beyond }, side) => {
          const { byteOffset, length } = this.#incoming[side].read((length) => this.#trayFor(length));
          const layer = layout.tileAt(beyond * perLayer)!;
          this.machine.withinMemory(() => this.#exports.unpackMail(layer, perLayer, byteOffset, byteOffset + length));
        });
      },
    };
  }

  #trayFor(length: number): Uint8Array {
    if (length > this.#tray.length) {
      const address = this.machine.reserve(2 * length);
      this.#tray = this.machine.bytes(address, 2 * length);
    }
    return this.#tray.subarray(0, length);
  }
}
