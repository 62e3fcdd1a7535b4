// Single-threaded ranks against one process, and what they send.
import { formatBytes } from "../../runtime/format.ts";
import type { Results } from "../../runtime/mod.ts";
import type { Figure } from "../harness/figure.ts";
import { type Context, type Group, takeTurns } from "../harness/group.ts";
import { execute, versionOf } from "../harness/process.ts";
import { checkSame, commandOf, type Workload } from "../harness/sauter.ts";
import { rounded } from "../harness/table.ts";
import { DIRAC_SEA, example, laggingWave, LONG_RIPPLE, slowedPhoton } from "../workloads.ts";

const CASES: Readonly<Record<string, Workload>> = {
  "Thermal plasma, 256² cells": example("thermal_2d", { size: 256, crowd: 8, steps: 40 }),
  "Thermal plasma, 32³ cells": example("thermal_3d", { crowd: 8, steps: 40 }),
  "QED with a moving window": example("qed_channel", { periods: 9 }),
  "Test particles": example("compton"),
  "Vacuum, 24² × 64 nodes": laggingWave([24, 24, 64], 1),
  "Dirac sea": DIRAC_SEA,
  "Worldline": slowedPhoton(LONG_RIPPLE, 2 ** 17),
};

/** The command's exit code tells whether the expectations hold. */
async function run(workload: Workload, folder: string, launcher: readonly string[] = []): Promise<Results> {
  const options = ["--threads", "1", "--json", ...launcher.length > 0 ? ["--mpi"] : []];
  return JSON.parse(await execute([...launcher, ...await commandOf(workload, folder), ...options]));
}

async function* measure({ rounds, ranks, folder, tools }: Context): AsyncIterable<Figure> {
  const launcher = Deno.env.get("MPIRUN")?.match(/\S+/g);
  if (!launcher) return console.error("Skipped: name a launcher in MPIRUN, such as `mpirun --bind-to core`.");
  tools.add(await versionOf(launcher[0]));
  for (const [name, workload] of Object.entries(CASES)) {
    const runs = await takeTurns(rounds, [
      () => run(workload, folder),
      () => run(workload, folder, [...launcher, "-n", String(ranks)]),
    ]);
    checkSame(workload, runs.flat());
    const [alone, shared] = runs.map((own) => own.map(({ timing }) => timing.loop_s));
    const { steps, bytes_sent = 0, messages = 0 } = runs[1][0].timing;
    yield {
      name,
      unit: "s",
      ours: { label: `${ranks} ranks, ${workload.precision}`, costs: shared },
      other: { label: "One process", costs: alone },
      score: "gain",
      note: `${formatBytes(Math.round(bytes_sent / steps))} in ${rounded(messages / steps)} messages a step`,
    };
  }
}

export const mpi: Group = { name: "mpi", title: "MPI ranks against one process", measure };
