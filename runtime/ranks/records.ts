// Brings the records of a dump to rank 0, as one process would have collected them.
import type { Communicator } from "../communicator.ts";
import { concatenate } from "../concatenate.ts";
import type { Box, Span } from "./share.ts";
import { toFirst } from "./values.ts";

/** The records of some boxes of nodes: box after box, each fastest along x. */
export interface BoxRecords {
  readonly boxes: readonly Box[];
  readonly bytes: Uint8Array;
  readonly recordBytes: number;
}

function volumeOf({ counts }: Box): number {
  return counts.reduce((product, count) => product * count, 1);
}

export function gatherParticles(communicator: Communicator, records: ArrayBuffer): ArrayBuffer | undefined {
  const parts = communicator.gather(new Uint8Array(records));
  return parts && concatenate(Uint8Array, parts).buffer;
}

/** Keeps only the nodes whose x lies in `spans`, and numbers those one after another from 0. */
export function cutAlongX({ boxes, bytes, recordBytes }: BoxRecords, spans: readonly Span[]): BoxRecords {
  const cuts: { box: Box; from: number; stride: number }[] = [];
  let at = 0;
  for (const box of boxes) {
    const { first: [x], counts: [length] } = box;
    let before = 0;
    for (const span of spans) {
      const [first, end] = [Math.max(x, span.first), Math.min(x + length, span.end)];
      const cut = { first: box.first.with(0, before + first - span.first), counts: box.counts.with(0, end - first) };
      if (end > first) cuts.push({ box: cut, from: at + (first - x) * recordBytes, stride: length * recordBytes });
      before += span.end - span.first;
    }
    at += volumeOf(box) * recordBytes;
  }
  const kept = new Uint8Array(cuts.reduce((nodes, { box }) => nodes + volumeOf(box), 0) * recordBytes);
  let to = 0;
  for (const { box, from, stride } of cuts) {
    const length = box.counts[0] * recordBytes;
    for (let row = 0; row < volumeOf(box) / box.counts[0]; row++, to += length) {
      kept.set(bytes.subarray(from + row * stride, from + row * stride + length), to);
    }
  }
  return { boxes: cuts.map(({ box }) => box), bytes: kept, recordBytes };
}

/** The records of all ranks' boxes, which together fill one that starts at node 0. */
export function gatherNodes(communicator: Communicator, own: BoxRecords): ArrayBuffer | undefined {
  const [owned, parts] = [toFirst(communicator, own.boxes.filter(volumeOf)), communicator.gather(own.bytes)];
  if (!owned || !parts) return undefined;
  const [nx, ny, nz] = [0, 1, 2].map((axis) =>
    owned.flat().reduce((most, { first, counts }) => Math.max(most, (first[axis] ?? 0) + (counts[axis] ?? 1)), 1)
  );
  const whole = new Uint8Array(nx * ny * nz * own.recordBytes);
  owned.forEach((boxes, rank) => {
    let at = 0;
    for (const { first: [x, y = 0, z = 0], counts: [length, rows = 1, planes = 1] } of boxes) {
      for (let row = 0; row < rows * planes; row++) {
        const node = x + nx * (y + row % rows + ny * (z + Math.floor(row / rows)));
        whole.set(parts[rank].subarray(at, at += length * own.recordBytes), node * own.recordBytes);
      }
    }
  });
  return whole.buffer;
}
