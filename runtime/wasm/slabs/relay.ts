// Sums over all ranks that keep every bit. Tiles and rows are numbered rank after rank, so each rank goes on from the
// sums of the one before it. A rank hands on each slice when it is done, and the ranks work on different slices at once.
import type { Communicator, Message, Pending } from "../../communicator.ts";
import type { Span } from "../../ranks/share.ts";
import { bytesOf, fromAll } from "../../ranks/values.ts";

/**
 * Every rank ends with the sums of all.
 *
 * @param sums For each sum, its slices.
 * @param atOnce The slices that this rank can work on together.
 * @param add Adds this rank's terms to some slices of every sum.
 */
export function relay(
  communicator: Communicator,
  sums: readonly (readonly Float64Array[])[],
  atOnce: number,
  add: (slices: Span) => void,
): void {
  const { rank, size } = communicator;
  const slices = sums[0].length;
  const sent: Pending[] = [];
  for (let first = 0; first < slices; first += atOnce) {
    const end = Math.min(slices, first + atOnce);
    const parts = sums[0].slice(first, end).flatMap((_, k) => sums.map((sum) => bytesOf(sum[first + k])));
    const messages = (peer: number): Message[] => parts.map((bytes) => ({ peer, bytes }));
    if (rank > 0) communicator.start([], messages(rank - 1)).wait();
    add({ first, end });
    if (rank < size - 1) sent.push(communicator.start(messages(rank + 1), []));
  }
  for (const pending of sent) pending.wait();
  const whole = fromAll(communicator, rank === size - 1 ? sums : []).at(-1)!;
  sums.forEach((sum, k) => sum.forEach((slice, index) => slice.set(whole[k][index])));
}
