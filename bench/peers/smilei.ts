// Runs Smilei on one thread.
import { join } from "node:path";
import type { Context } from "../harness/group.ts";
import { executableIn, execute, fromRoot } from "../harness/process.ts";

export type Scalars = Readonly<Record<string, number>>;

export interface SmileiRun {
  /** Of its time loop, less its diagnostics. */
  readonly seconds: number;
  /** Seconds from the start of the loop, at each step that it reports. */
  readonly clock: readonly number[];
  readonly first: Scalars;
  readonly last: Scalars;
}

/** Runs `smilei_INPUT.py`, with these variables set. */
export type Smilei = (input: string, variables: Readonly<Record<string, number | string>>) => Promise<SmileiRun>;

/** The last line of comment names the columns. */
function scalarsIn(text: string): Scalars[] {
  const lines = text.trim().split("\n").map((line) => line.trim().split(/\s+/));
  const head = lines.findLastIndex(([word]) => word.startsWith("#"));
  const names = lines[head].slice(1);
  return lines.slice(head + 1).map((row) => Object.fromEntries(names.map((name, k) => [name, Number(row[k])])));
}

/** The one that SMILEI names. */
export function findSmilei({ folder, tools }: Context): Smilei | undefined {
  const executable = executableIn("SMILEI");
  if (executable === undefined) return undefined;
  return async (input, variables) => {
    const cwd = await Deno.makeTempDir({ dir: folder });
    const settings = Object.entries(variables).map(([name, value]) => `${name}=${JSON.stringify(value)}`).join("; ");
    const log = await execute([executable, settings, fromRoot(`bench/peers/smilei_${input}.py`)], { cwd });
    const timer = (name: string): string | undefined => new RegExp(`^\\s*${name}\\s+([\\d.e+-]+)`, "m").exec(log)?.[1];
    const [loop, diagnostics = 0] = ["Time_in_time_loop", "Diagnostics"].map(timer);
    if (loop === undefined) throw new Error(`${executable} printed no time for its loop. Is it Smilei 5?`);
    tools.add(`Smilei ${/Version : (\d[\w.]*(-\d+)?)/.exec(log)?.[1] ?? "of unknown version"}`);
    const clock = [...log.matchAll(/^\s*\d+\/\d+\s+\S+\s+(\S+)\s+\(/gm)].map((match) => Number(match[1]));
    const scalars = scalarsIn(await Deno.readTextFile(join(cwd, "scalars.txt")));
    return { seconds: Number(loop) - Number(diagnostics), clock, first: scalars[0], last: scalars.at(-1)! };
  };
}

/** Writes the tables of its QED processes to the folder. */
export async function writeTables(folder: string): Promise<void> {
  const python = executableIn("PYTHON") ?? "python3";
  try {
    await execute([python, fromRoot("bench/peers/smilei_tables.py")], { cwd: folder });
  } catch (error) {
    throw new Error(
      `Smilei's tables need a Python with SciPy and h5py. Name one in PYTHON. ${(error as Error).message}`,
    );
  }
}
