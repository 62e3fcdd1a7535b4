// Times the Dirac core against a plain C split-step loop on FFTW, in f64 on one thread. It needs `cc` and libfftw3-dev.
//
//   deno run -A bench/dirac.ts [--rounds N] [--only 1|2|3] [--steps-only]
import { parseArgs } from "node:util";
import process from "node:process";
import { diskCache } from "../cli/cache.ts";
import { compile, Simulation } from "../mod.ts";
import { formatNumber } from "../runtime/format.ts";
import { pathOf } from "./cases.ts";
import { median, spread } from "./statistics.ts";

interface Case {
  readonly dimensions: number;
  readonly cells: number;
  /** In l_C and t_C. */
  readonly length: number;
  readonly duration: number;
  readonly steps: number;
}

const CASES: readonly Case[] = [
  { dimensions: 1, cells: 4096, length: 512, duration: 100, steps: 4000 },
  { dimensions: 2, cells: 512, length: 128, duration: 4, steps: 64 },
  { dimensions: 3, cells: 64, length: 32, duration: 4, steps: 32 },
];
const TOLERANCE = 1e-6;

function scriptOf({ dimensions, cells, length, duration }: Case, settings: string): string {
  const axes = ["x", "y", "z"].slice(0, dimensions);
  return `simulation dirac { duration = ${duration} t_C; ${settings} }
    grid { ${axes.map((axis) => `${axis} = ${-length / 2} l_C..${length / 2} l_C`).join("; ")}
      cells = [${axes.map(() => cells)}] }
    let r2 = (x^2 + y^2 + z^2) / l_C^2
    field well: potential { V = -0.5 mc2 / sqrt(1 + r2) }
    species wave: electron { envelope = exp(-r2 / 4) }
    output size = integral(r2 * density of grid)`;
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

async function sauter(
  entry: Case,
  settings: string,
): Promise<Record<"setup" | "loop" | "step" | "size" | "steps" | "bytes", number>> {
  const program = await compile(scriptOf(entry, settings), { backends: ["wasm"], precision: "f64", cache: diskCache });
  const start = cpuSeconds();
  await using simulation = await Simulation.create(program, { threads: 1 });
  const ready = cpuSeconds();
  const { steps, memory } = simulation.plan;
  // The first two steps fill the tables of factors, and the last one ends with the run's checks.
  await simulation.step(2);
  const filled = cpuSeconds();
  await simulation.step(steps - 3);
  const step = (cpuSeconds() - filled) / (steps - 3);
  await simulation.step(1);
  const loop = cpuSeconds() - ready;
  return {
    setup: ready - start,
    loop,
    step,
    steps,
    bytes: memory,
    size: (await simulation.output("size")).value as number,
  };
}

async function command(name: string, args: readonly (string | number)[], cwd: string): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(name, { args: args.map(String), cwd }).output();
  if (!success) throw new Error(`${name} failed: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

async function fftw(
  folder: string,
  { dimensions, cells, length, duration, steps }: Case,
  ...more: string[]
): Promise<number[]> {
  const args = [dimensions, cells, length, duration, steps, ...more];
  return (await command(`${folder}/baseline`, args, folder)).split(" ").map(Number);
}

async function measure(entry: Case, folder: string, rounds: number, stepsOnly: boolean): Promise<string[]> {
  const { dimensions, cells, duration, steps } = entry;
  const [nodes, components] = [cells ** dimensions, dimensions === 3 ? 4 : 2];
  const strang = `scheme = strang; step = ${duration / steps} t_C`;
  // The first run lets V8 optimize the kernels.
  const { bytes } = await sauter(entry, strang);
  const [ours, theirs]: number[][] = [[], []];
  let size = 0;
  for (let round = 0; round < rounds; round++) {
    const [own, [seconds, expected]] = [await sauter(entry, strang), await fftw(folder, entry)];
    if (!(Math.abs(own.size / expected - 1) < 1e-10)) {
      throw new Error(`The mean r² is ${own.size}, and ${expected} in C`);
    }
    ours.push(own.step * steps);
    theirs.push(seconds);
    size = expected;
  }
  const each = (times: number[]): string => spread(times.map((time) => 1e9 * time / steps / nodes));
  const row = [
    `${dimensions}D, ${Array(dimensions).fill(cells).join(" × ")}`,
    each(ours),
    each(theirs),
    spread(ours.map((time, k) => theirs[k] / time)),
    formatNumber(bytes / (16 * components * nodes), 3),
  ];
  if (stepsOnly) return row;

  // Strang's error falls with the square of the step, which tells the steps that it would need.
  const [, gap] = await fftw(folder, entry, "error");
  const needed = steps * Math.sqrt(gap / 0.75 / TOLERANCE);
  const auto = await sauter(entry, `tolerance = ${TOLERANCE}`);
  if (!(Math.abs(auto.size / size - 1) < 10 * gap)) throw new Error(`The mean r² is ${auto.size}, and ${size} in C`);
  const [own, trials, other] = [auto.setup + auto.loop, auto.setup, median(theirs) * needed / steps].map((time) =>
    formatNumber(time, 3)
  );
  return [
    ...row,
    `${own} s (${auto.steps} steps; ${trials} s to find them)`,
    `${other} s (${Math.ceil(needed)} steps)`,
  ];
}

const { values } = parseArgs({
  args: Deno.args,
  options: {
    "rounds": { type: "string", default: "3" },
    "only": { type: "string" },
    "steps-only": { type: "boolean" },
  },
});
const folder = await Deno.makeTempDir();
try {
  const flags = ["-O3", "-march=native", "-fcx-limited-range", "-o", "baseline"];
  await command(Deno.env.get("CC") ?? "cc", [...flags, pathOf("dirac_fftw.c"), "-lfftw3", "-lm"], folder);
  const heads = ["case", "Sauter, ns", "C and FFTW, ns", "speed ratio", "copies of the state"];
  if (!values["steps-only"]) heads.push("Sauter to 1e-6", "C to 1e-6, extrapolated");
  console.log(`CPU time for each node and Strang step: medians of ${values.rounds}, with the range.\n`);
  console.log(`| ${heads.join(" | ")} |\n|${heads.map(() => "---").join("|")}|`);
  for (const entry of CASES.filter(({ dimensions }) => dimensions === Number(values.only ?? dimensions))) {
    console.log(
      `| ${(await measure(entry, folder, Number(values.rounds), values["steps-only"] ?? false)).join(" | ")} |`,
    );
  }
} finally {
  await Deno.remove(folder, { recursive: true });
}
