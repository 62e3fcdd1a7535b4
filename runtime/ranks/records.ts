// Brings the records of a dump to rank 0, as one process would have collected them.
import type { Communicator } from "../communicator.ts";
import type { Box } from "./share.ts";
import { toFirst } from "./values.ts";

export function gatherParticles(communicator: Communicator, records: ArrayBuffer): ArrayBuffer | undefined {
  const parts = communicator.gather(new Uint8Array(records));
  if (!parts) return undefined;
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole.buffer;
}

export function gatherNodes(
  communicator: Communicator,
  records: ArrayBuffer,
  boxes: readonly Box[],
  recordBytes: number,
): ArrayBuffer | undefined {
  const [owned, parts] = [toFirst(communicator, boxes), communicator.gather(new Uint8Array(records))];
  if (!owned || !parts) return undefined;
  const [nx, ny, nz] = [0, 1, 2].map((axis) =>
    owned.flat().reduce((most, { first, counts }) => Math.max(most, (first[axis] ?? 0) + (counts[axis] ?? 1)), 1)
  );
  const whole = new Uint8Array(nx * ny * nz * recordBytes);
  owned.forEach((boxes, rank) => {
    let at = 0;
    for (const { first: [x, y = 0, z = 0], counts: [length, rows = 1, planes = 1] } of boxes) {
      for (let row = 0; row < rows * planes; row++) {
        const node = x + nx * (y + row % rows + ny * (z + Math.floor(row / rows)));
        whole.set(parts[rank].subarray(at, at += length * recordBytes), node * recordBytes);
      }
    }
  });
  return whole.buffer;
}
