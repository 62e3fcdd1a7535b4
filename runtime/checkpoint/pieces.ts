// The state of a run on several ranks: each writes its own piece, and the checkpoint itself lists them.
import type { Communicator } from "../communicator.ts";
import type { Engine, EngineState } from "../engine.ts";
import { refuse } from "../errors.ts";
import { together } from "../ranks/failures.ts";
import type { Piece } from "../ranks/share.ts";
import { fromAll } from "../ranks/values.ts";
import { checksumOf, damaged, pack, unpack } from "./container.ts";
import { ENGINE, requireShape } from "./shapes.ts";

/** Keeps the pieces of one checkpoint where every rank can reach them. */
export interface PieceStore {
  /** Tells the other ranks which store is meant. */
  readonly place: string;
  write(index: number, bytes: Uint8Array): void | Promise<void>;
  read(index: number): Promise<Uint8Array>;
}

export interface PieceEntry {
  readonly extent: unknown;
  readonly checksum: string;
}

function required(store: PieceStore | undefined): PieceStore {
  if (store) return store;
  throw refuse(
    "split-checkpoint",
    "The checkpoint of a run on several ranks is in pieces",
    "Resume it with `sauter run --resume`",
  );
}

export async function writePieces(
  communicator: Communicator,
  engine: Engine,
  store?: PieceStore,
): Promise<PieceEntry[]> {
  const [extent, state] = [engine.share!.extent(), await engine.save()];
  const checksum = await together(communicator, async () => {
    const bytes = await pack(state);
    await required(store).write(communicator.rank, bytes);
    return checksumOf(bytes);
  });
  return fromAll(communicator, { extent, checksum });
}

/** @throws {SetupError} On every rank, if any piece is damaged. */
export async function openPieces(
  entries: readonly PieceEntry[],
  store?: PieceStore,
  communicator?: Communicator,
): Promise<Piece[]> {
  const pieces = entries.map(({ extent, checksum }, index) => ({
    extent,
    async read(): Promise<EngineState> {
      const bytes = await required(store).read(index);
      const state = await unpack(bytes) as EngineState;
      if (checksumOf(bytes) !== checksum) throw damaged(`its piece ${index} belongs to another checkpoint`);
      requireShape(state, ENGINE, `its piece ${index}`);
      return state;
    },
  }));
  const { rank = 0, size = 1 } = communicator ?? {};
  await together(communicator, async () => {
    for (let index = rank; index < pieces.length; index += size) await pieces[index].read();
  });
  return pieces;
}
