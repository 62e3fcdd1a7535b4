// Two threads against one.
import type { Figure } from "../harness/figure.ts";
import { type Context, type Group, takeTurns } from "../harness/group.ts";
import { checkSame, runWhole, type Workload } from "../harness/sauter.ts";
import { example, FLAT_WELL, laggingWave, LONG_RIPPLE, slowedPhoton, spreadingState, thinFoil } from "../workloads.ts";

const CASES: Readonly<Record<string, Workload>> = {
  "Thermal plasma, 128² cells": example("thermal_2d", { steps: 50 }),
  "Thermal plasma, 32³ cells": example("thermal_3d", { crowd: 8, steps: 50 }),
  "thin_foil": thinFoil(50),
  "qed_foil": example("qed_foil"),
  "Vacuum, 32³ nodes": laggingWave([32, 32, 32], 1),
  "Dirac, 512² nodes": spreadingState(FLAT_WELL),
  "Worldline": slowedPhoton(LONG_RIPPLE, 2 ** 17),
};

async function* measure({ rounds }: Context): AsyncIterable<Figure> {
  for (const [name, workload] of Object.entries(CASES)) {
    const runs = await takeTurns(rounds, [1, 2].map((threads) => () => runWhole(workload, { threads })));
    checkSame(workload, runs.flat());
    const [one, two] = runs.map((own) => own.map(({ timing }) => timing.loop_s));
    yield {
      name,
      unit: "s",
      ours: { label: workload.precision, costs: two },
      other: { label: "One thread", costs: one },
      score: "gain",
      target: 1.85,
    };
  }
}

export const threads: Group = { name: "threads", title: "Two threads against one", measure };
