// Ten times the items: the time and the memory that each one takes.
import { formatNumber } from "../../runtime/format.ts";
import type { Figure } from "../harness/figure.ts";
import { type Context, type Group, takeTurns } from "../harness/group.ts";
import { runApart, type Workload } from "../harness/sauter.ts";
import { example, FLAT_WELL, laggingWave, LONG_RIPPLE, slowedPhoton, spreadingState } from "../workloads.ts";

interface Size {
  readonly workload: Workload;
  readonly items: number;
  /** How many of them a step takes on, if not all. */
  readonly perStep?: number;
}

interface Case {
  readonly name: string;
  readonly sizes: readonly [Size, Size];
  /** A Fourier transform takes a time for each node that grows with the logarithm of their number. */
  readonly hasTransform?: boolean;
}

const WORST_GROWTH = 1.3;
const LOOPS_PER_STEP = 256;

function plasma(size: number, crowd: number): Size {
  return { workload: example("thermal_2d", { size, crowd, steps: 32 }), items: 2 * crowd * size ** 2 };
}

function wave(cells: readonly number[], halfPeriods: number): Size {
  return { workload: laggingWave(cells, halfPeriods), items: cells[0] * cells[1] * cells[2] };
}

function state(cells: readonly number[]): Size {
  return { workload: spreadingState({ ...FLAT_WELL, cells }), items: cells[0] * cells[1] };
}

function loops(items: number): Size {
  return { workload: slowedPhoton(LONG_RIPPLE, items), items, perStep: LOOPS_PER_STEP };
}

const CASES: readonly Case[] = [
  { name: "PIC, more particles in a cell", sizes: [plasma(96, 16), plasma(96, 160)] },
  { name: "PIC, more cells", sizes: [plasma(96, 16), plasma(304, 16)] },
  { name: "Vacuum", sizes: [wave([16, 20, 20], 2), wave([40, 40, 40], 1)] },
  { name: "Dirac", sizes: [state([256, 256]), state([640, 1024])], hasTransform: true },
  { name: "Worldline", sizes: [loops(25_600), loops(256_000)] },
];

async function* measure({ rounds, folder }: Context): AsyncIterable<Figure> {
  for (const { name, sizes, hasTransform } of CASES) {
    const runs = await takeTurns(
      rounds,
      sizes.map(({ workload, items, perStep = items }) => async () => {
        const { seconds, bytes } = await runApart(workload, folder);
        return { time: 1e9 * seconds / perStep, memory: bytes / items };
      }),
    );
    const [few, many] = sizes.map(({ items }) => items);
    const sides = (what: "time" | "memory"): Pick<Figure, "ours" | "other"> => ({
      ours: { label: sizes[1].workload.precision, costs: runs[1].map((run) => run[what]) },
      other: { label: "A tenth", costs: runs[0].map((run) => run[what]) },
    });
    const target = Number((WORST_GROWTH * (hasTransform ? Math.log(many) / Math.log(few) : 1)).toFixed(2));
    const note = `${formatNumber(many)} against ${formatNumber(few)}`;
    yield { name: `${name}: time`, unit: "ns", ...sides("time"), score: "growth", target, note };
    yield { name: `${name}: memory`, unit: "B", ...sides("memory"), score: "growth", target: 1 };
  }
}

export const scaling: Group = { name: "scaling", title: "Ten times the particles, nodes or loops", measure };
