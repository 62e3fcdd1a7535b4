// Predicts the resident memory of the process of `sauter run`. The constants are measured; see docs/limits.md.
import type { Formulas } from "./formulas.ts";
import { type Extent, numbersOf, particlesIn, type RunPlan } from "./plan.ts";
import type { Program } from "./program/program.ts";
import { declaredDumps, type DumpOutput } from "./program/storage.ts";

const MIB = 2 ** 20;
/** Deno, the runtime and a few threads; and the HDF5 library. */
const BASE = { process: 95 * MIB, hdf5: 30 * MIB };
/** A number of an output, with its text in results.json and its place in the report. */
const BYTES_PER_NUMBER = 130;

/** What a core knows of its own memory, in bytes. */
export interface Footprint {
  /** The part of the engine's memory that a run writes to. The rest never becomes resident. */
  readonly held: number;
  /** What a checkpoint stores. */
  readonly saved: number;
  /** What the start needs besides, and gives back. */
  readonly atStart?: number;
}

/** The copies that a dump goes through on its way to a file. */
function bytesToWrite(program: Program, formulas: Formulas, plan: Extent, dump: DumpOutput): number {
  const word = program.precision === "f32" ? 4 : 8;
  const record = dump.columns.length * word;
  if (dump.kind === "tracks") return particlesIn(dump, plan) * (record + 30);
  if (dump.kind === "particles") return BASE.hdf5 + particlesIn(dump, plan) * (2 * record + 300);
  const nodes = (dump.waves ?? program).axes.reduce((count, { cells }) => count * formulas.get(cells), 1);
  // A transform is in f64 whatever the precision.
  const isTransformed = dump.kind === "spectrum" && !dump.waves;
  return BASE.hdf5 + nodes * (8 + (isTransformed ? 2 * record + 20 * dump.columns.length : 4 * record));
}

export function peaksOf(
  program: Program,
  formulas: Formulas,
  plan: Extent,
  { held, saved, atStart = 0 }: Footprint,
): Pick<RunPlan, "peakMemory" | "checkpointMemory"> {
  const numbers = program.outputs.reduce((sum, output) => sum + numbersOf(output, formulas, plan), 0);
  const dumps = declaredDumps(program).map((dump) => bytesToWrite(program, formulas, plan, dump));
  const steady = BASE.process + held + numbers * BYTES_PER_NUMBER;
  const peakMemory = Math.round(steady + Math.max(atStart, ...dumps));
  // The state is read out, and then packed.
  return { peakMemory, checkpointMemory: Math.max(peakMemory, Math.round(steady + 2.4 * saved)) };
}
