// A Strang step of the Dirac equation against a plain loop in C on FFTW.
import type { Figure } from "../harness/figure.ts";
import { checkNear, type Context, type Group, takeTurns } from "../harness/group.ts";
import { runSteps } from "../harness/sauter.ts";
import { build } from "../peers/c.ts";
import { FLAT_WELL, spreadingState, type Well, WELL_TOLERANCE } from "../workloads.ts";

const CASES: readonly Well[] = [
  { cells: [4096], cell: 0.125, duration: 100, steps: 12000, size: 319.416295146566 },
  FLAT_WELL,
  { cells: [64, 64, 64], cell: 0.5, duration: 4, steps: 48, size: 8.8980919231508 },
];

async function* measure(context: Context): AsyncIterable<Figure> {
  const fftw = await build("dirac_fftw", ["-fcx-limited-range", "-lfftw3"], context);
  for (const well of CASES) {
    const { cells: { 0: side, length: dimensions }, cell, duration, steps, size } = well;
    const peer = fftw && (async (): Promise<number> => {
      const [seconds, reached] = await fftw(dimensions, side, side * cell, duration, steps);
      checkNear("The mean r² in C", reached, size, WELL_TOLERANCE * size);
      return seconds / steps;
    });
    const [ours, theirs] = (await takeTurns(context.rounds, [
      async () => (await runSteps(spreadingState(well))).seconds,
      peer,
    ])).map((times) => times.map((seconds) => 1e9 * seconds / side ** dimensions));
    yield {
      name: `${side}${["", "²", "³"][dimensions - 1]} nodes`,
      unit: "ns",
      ours: { label: "f64", costs: ours },
      other: { label: "C f64", costs: theirs },
      score: "gain",
      target: dimensions > 1 ? 1.5 : undefined,
    };
  }
}

export const dirac: Group = { name: "dirac", title: "Dirac step against C with FFTW", measure };
