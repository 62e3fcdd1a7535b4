// The pieces of a checkpoint of several ranks: step_N_K.piece beside step_N.checkpoint, written by rank K.
import type { PieceStore } from "../../runtime/checkpoint/pieces.ts";
import { misuse } from "../arguments.ts";
import { reasonOf, writeWhole } from "./disk.ts";

/** @param stem The checkpoint's path, without its ending. */
export function pieceFiles(stem: string): PieceStore {
  const pathOf = (index: number): string => `${stem}_${index}.piece`;
  return {
    place: stem,
    write: (index, bytes) => writeWhole(pathOf(index), [bytes]),
    read: (index) =>
      Deno.readFile(pathOf(index)).catch((error) => {
        throw misuse(`Cannot read \`${pathOf(index)}\`: ${reasonOf(error)}`, undefined, "damaged-checkpoint");
      }),
  };
}
