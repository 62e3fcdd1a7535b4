// Runs HEWES, the solver of Lindner, Ölmez and Ruhl, on one thread.
import { join } from "node:path";
import { execute } from "../harness/process.ts";
import { secondsOf } from "../harness/timing.ts";

/** Its 91 arguments, by their position. Those that are left out are 0. Lengths and ct are in metres. */
export type Arguments = Readonly<Record<number, number>>;

export interface HewesRun {
  readonly seconds: number;
  /** E.x to B.z of each node in turn, fastest along x, in units of E_S. */
  readonly fields: Float64Array;
}

/** Tolerances of 1e-12, order 13, one patch, and one output at the end. */
const COMMON: Arguments = { 3: 1e-12, 4: 1e-12, 5: 13, 12: 1, 13: 1, 14: 1, 17: 1, 18: 1 };
const POSITION = { folder: 1, terms: 15, format: 19, last: 91 };
const TERMS = { linear: 0, fourAndSix: 3 };

function onlyEntry(folder: string): string {
  return join(folder, [...Deno.readDirSync(folder)][0].name);
}

export async function runHewes(executable: string, own: Arguments, terms: keyof typeof TERMS): Promise<HewesRun> {
  const folder = await Deno.makeTempDir();
  try {
    const given: Record<number, number | string> = {
      ...COMMON,
      ...own,
      [POSITION.folder]: folder,
      [POSITION.terms]: TERMS[terms],
      [POSITION.format]: "c",
    };
    const args = Array.from({ length: POSITION.last }, (_, k) => given[k + 1] ?? 0);
    const seconds = await secondsOf(() => execute([executable, ...args]));
    const table = await Deno.readTextFile(onlyEntry(onlyEntry(join(folder, "SimResults"))));
    return { seconds, fields: Float64Array.from(table.trim().split(/[,\n]/), Number) };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
