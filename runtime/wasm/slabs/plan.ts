// What a PIC run needs of each rank, and how many ranks it can use.
import { doubt } from "../../errors.ts";
import type { Formulas } from "../../formulas.ts";
import { storedCells } from "../../pic/extent.ts";
import type { RunPlan } from "../../plan.ts";
import type { Diagnostic, PicProgram } from "../../program/program.ts";
import { cannotSplit, type Splitting } from "../../ranks/share.ts";
import { Layout } from "../layout.ts";
import { Tiling } from "../tiling.ts";
import { mostSlabs } from "./cuts.ts";

/** Room for pages that are not full, and for particles on their way between tiles. */
const PARTICLE_ROOM = 8 / 7;

/** It takes the particles to be spread evenly along the last axis. */
export function splittingOf(program: PicProgram, formulas: Formulas, plan: RunPlan, ranks = 1): Splitting | undefined {
  if (!program.wasm) return undefined;
  const tiling = new Tiling(program, formulas, plan);
  const particleBytes = plan.species.reduce((bytes, { particles, bytesEach }) => bytes + particles * bytesEach, 0);
  const memoryOn = (ranks: number): number => {
    const layers = Math.ceil(mostSlabs(tiling) / ranks);
    // A slab that starts with an odd layer has the most sums to put by.
    const first = Math.min(1, tiling.layers - layers);
    const { end } = new Layout(program, formulas, tiling, 1, { first, end: first + layers });
    return end + PARTICLE_ROOM * particleBytes * layers / mostSlabs(tiling);
  };
  return { ranks, memoryOn };
}

export function idleRankWarnings(program: PicProgram, formulas: Formulas, plan: RunPlan, ranks = 1): Diagnostic[] {
  if (ranks === 1) return [];
  const tiling = new Tiling(program, formulas, plan);
  const [slabs, { grid, place }] = [mostSlabs(tiling), program.pic];
  if (slabs >= ranks) return [];
  const cause = grid
    ? `the grid is cut along ${"xyz"[tiling.lastAxis]}, in layers of ${tiling.tileCells[tiling.lastAxis]} cells`
    : "the starting particles make no more shares than that";
  const message = `Only ${slabs} of the ${ranks} ranks can take part: ${cause}`;
  return [doubt("idle-ranks", message, "Use fewer ranks, and more threads in each", grid?.place ?? place)];
}

/** @throws {SetupError} */
export function requireCountable(program: PicProgram, formulas: Formulas): void {
  const plasma = program.pic.species.find(({ source }) => source?.kind === "plasma");
  // A particle's id holds its cell's number in 31 bits.
  if (plasma && storedCells(program, formulas).reduce((a, b) => a * b, 1) > 2 ** 31) {
    throw cannotSplit("A plasma on more than 2^31 cells", "Use fewer cells", plasma.place);
  }
}
