// Error² × time of the worldline core against that of the algorithm of Gies and Roessler, in C.
import type { Figure } from "../harness/figure.ts";
import { checkNear, type Contender, type Context, type Group, takeTurns } from "../harness/group.ts";
import { runWhole } from "../harness/sauter.ts";
import { meanOf } from "../harness/statistics.ts";
import { build } from "../peers/c.ts";
import { LONG_RIPPLE, type Ripple, slowedPhoton } from "../workloads.ts";

/** Loops for one position. Each run takes a second or two. */
const PAPER_LOOPS = 1600;
const FAST = { name: "fast path", method: "", loops: 2 ** 17, target: 1e5 };
const GENERAL = { name: "general path", method: "method = general", loops: 2 ** 15, target: undefined };

const CASES = [
  {
    name: "Uniform field",
    field: { ripple: 0, wavelength: 1, positions: 1, expected: [2.65758e-6, 1e-11] },
    paths: [FAST],
  },
  { name: "Peak at λ = 2", field: LONG_RIPPLE, paths: [FAST, GENERAL] },
  {
    name: "Amplitude at λ = 0.6",
    field: { ripple: 0.1, wavelength: 0.6, positions: 8, expected: [2.736e-8, 9e-11] },
    paths: [FAST],
  },
] as const;

interface Sample {
  readonly value: number;
  readonly error: number;
  readonly seconds: number;
}

function ourSide(field: Ripple, { loops, method }: { loops: number; method: string }): Contender<Sample> {
  return async (round) => {
    const { outputs: { shift }, timing } = await runWhole(slowedPhoton(field, loops, { draw: round + 1, method }));
    return { value: shift.value as number, error: shift.error as number, seconds: timing.loop_s };
  };
}

/** The square of the relative error, times the time. The mean of the rounds must be right within four of its errors. */
function costsOf(who: string, samples: readonly Sample[], { expected: [shift, known] }: Ripple): number[] {
  if (samples.length === 0) return [];
  const mean = meanOf(samples.map(({ value }) => value));
  const noise = Math.hypot(...samples.map(({ error }) => error)) / samples.length;
  checkNear(`The velocity shift of ${who}`, mean, shift, 4 * Math.hypot(noise, known));
  return samples.map(({ error, seconds }) => (error / shift) ** 2 * seconds);
}

async function* measure(context: Context): AsyncIterable<Figure> {
  const paper = await build("worldline_paper", [], context);
  for (const { name, field, paths } of CASES) {
    const { ripple, wavelength, positions } = field;
    const peer = paper && (async (round: number): Promise<Sample> => {
      const loops = Math.round(PAPER_LOOPS / Math.sqrt(positions));
      const [value, error, seconds] = await paper(loops, round + 1, ripple, wavelength, positions);
      return { value, error, seconds };
    });
    const [theirs, ...ours] = await takeTurns(context.rounds, [peer, ...paths.map((path) => ourSide(field, path))]);
    for (const [k, path] of paths.entries()) {
      yield {
        name: `${name}, ${path.name}`,
        unit: "s",
        ours: { label: "f64", costs: costsOf(`the ${path.name}`, ours[k], field) },
        other: { label: "C f64", costs: costsOf("the paper's algorithm", theirs, field) },
        score: "gain",
        target: path.target,
      };
    }
  }
}

export const worldline: Group = { name: "worldline", title: "Worldline against the paper, in error² × time", measure };
