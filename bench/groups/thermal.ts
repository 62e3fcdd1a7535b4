// A thermal plasma against Smilei, on the same grid.
import type { Figure } from "../harness/figure.ts";
import { checkNear, type Context, type Group, takeTurns } from "../harness/group.ts";
import { runSteps } from "../harness/sauter.ts";
import { meanOf } from "../harness/statistics.ts";
import { findSmilei, type Smilei } from "../peers/smilei.ts";
import { example } from "../workloads.ts";

interface Case {
  readonly dim: number;
  /** Cells along each axis, and particles of each species in a cell. */
  readonly size: number;
  readonly crowd: number;
  /** Enough for the electrons to cross two cells or so, which undoes the order that they were loaded in. */
  readonly steps: number;
  /** Fewer, since a step of Smilei's costs no less later on. */
  readonly smileiSteps: number;
  /** The widths of Smilei's patches to try. */
  readonly patches: readonly number[];
}

interface Tuning {
  readonly mode: "on" | "off";
  readonly patch: number;
}

const CASES: readonly Case[] = [
  { dim: 2, size: 128, crowd: 8, steps: 120, smileiSteps: 40, patches: [16, 32, 64] },
  { dim: 2, size: 128, crowd: 32, steps: 40, smileiSteps: 15, patches: [8, 16, 32] },
  { dim: 2, size: 64, crowd: 128, steps: 40, smileiSteps: 15, patches: [8, 16] },
  { dim: 3, size: 32, crowd: 8, steps: 40, smileiSteps: 10, patches: [8, 16] },
  { dim: 3, size: 24, crowd: 32, steps: 32, smileiSteps: 10, patches: [6, 8, 12] },
  { dim: 3, size: 16, crowd: 128, steps: 32, smileiSteps: 10, patches: [8, 16] },
];
const TRIAL_STEPS = 5;
/** What the scripts expect of their own energy. */
const WORST_DRIFT = 1e-3;

function particlesOf({ dim, size, crowd }: Case): number {
  return 2 * crowd * size ** dim;
}

/** Seconds for each step but the first, which allocates, and the last, which has diagnostics. */
async function timeSmilei(smilei: Smilei, own: Case, tuning: Tuning, steps: number): Promise<number[]> {
  const { dim, size, crowd } = own;
  const { clock, first, last } = await smilei("thermal", { dim, size, crowd, steps, ...tuning });
  checkNear("The count of Smilei's steps", clock.length, steps, 0);
  checkNear("The count of Smilei's particles", last.Ntot_ion + last.Ntot_electron, particlesOf(own), 0);
  checkNear("Smilei's energy, over that at the start,", last.Utot / first.Utot, 1, WORST_DRIFT);
  return clock.slice(1, -1).map((time, k) => time - clock[k]);
}

/** By the quickest step of a short trial, which a disturbance is least likely to have hit. */
async function fastestTuning(smilei: Smilei, own: Case): Promise<Tuning> {
  const tunings = own.patches.flatMap((patch): Tuning[] => [{ mode: "off", patch }, { mode: "on", patch }]);
  const times: number[] = [];
  for (const tuning of tunings) times.push(Math.min(...await timeSmilei(smilei, own, tuning, TRIAL_STEPS)));
  return tunings[times.indexOf(Math.min(...times))];
}

async function* measure(context: Context): AsyncIterable<Figure> {
  const smilei = findSmilei(context);
  for (const own of CASES) {
    const { dim, size, crowd, steps } = own;
    const workload = example(`thermal_${dim}d`, { size, crowd, steps });
    const tuning = smilei && await fastestTuning(smilei, own);
    const [single, theirs, double] = (await takeTurns(context.rounds, [
      async () => (await runSteps(workload, { precision: "f32" })).seconds,
      tuning && (async () => meanOf(await timeSmilei(smilei, own, tuning, own.smileiSteps))),
      async () => (await runSteps(workload, { precision: "f64" })).seconds,
    ])).map((times) => times.map((seconds) => 1e9 * seconds / particlesOf(own)));
    const common = {
      name: `${dim}D, ${size}${dim === 2 ? "²" : "³"} cells, ${crowd} per cell`,
      unit: "ns",
      other: { label: "Smilei f64", costs: theirs },
      score: "gain",
      note: tuning && `Smilei ${tuning.mode === "on" ? "vectorized" : "scalar"}, patches of ${tuning.patch}`,
    } as const;
    yield { ...common, ours: { label: "f32", costs: single }, target: crowd < 128 ? 4 : 3 };
    yield { ...common, ours: { label: "f64", costs: double }, target: 2 };
  }
}

export const thermal: Group = { name: "thermal", title: "Thermal plasma against Smilei", measure };
