// Times Smilei's loop on one thread.
import { type Case, pathOf } from "./cases.ts";

export interface Mode {
  readonly vec: "on" | "off";
  readonly patch: number;
}

type Twin = NonNullable<Case["twin"]>;

/** Nanoseconds for each particle and step. */
export async function timeSmilei(
  executable: string,
  { dim, n, ppc }: Twin,
  { vec, patch }: Mode,
  steps: number,
): Promise<number> {
  const cwd = await Deno.makeTempDir();
  try {
    const settings = `P=dict(dim=${dim},n=${n},ppc=${ppc},patch=${patch},vec='${vec}',steps=${steps})`;
    const args = [settings, pathOf("smilei_thermal.py")];
    const { stdout } = await new Deno.Command(executable, { args, cwd, env: { OMP_NUM_THREADS: "1" } }).output();
    const seconds = /Time.in.time.loop\s*:?\s*([\d.e+-]+)/i.exec(new TextDecoder().decode(stdout))?.[1];
    if (seconds === undefined) throw new Error(`${executable} printed no time for its loop`);
    return 1e9 * Number(seconds) / (2 * ppc * n ** dim * steps);
  } finally {
    await Deno.remove(cwd, { recursive: true });
  }
}

/** The fastest of its scalar and vectorized modes and its patch sizes, from short runs. */
export async function bestMode(executable: string, twin: Twin): Promise<Mode> {
  const trials: [number, Mode][] = [];
  for (const mode of twin.patches.flatMap((patch): Mode[] => [{ vec: "off", patch }, { vec: "on", patch }])) {
    trials.push([await timeSmilei(executable, twin, mode, 5), mode]);
  }
  return trials.sort(([a], [b]) => a - b)[0][1];
}
