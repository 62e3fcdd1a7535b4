// Compares error² × CPU time of the worldline core with that of the paper's algorithm, on one thread and in f64.
//
//   deno run -A bench/worldline.ts [--rounds N]
//
// It needs a C compiler: `cc`, or what CC names.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { diskCache } from "../cli/cache.ts";
import { compile, Simulation } from "../mod.ts";
import { formatNumber } from "../runtime/format.ts";
import { median } from "./statistics.ts";

/** The velocity shift in the field 0.2 + ripple cos(2πz/wavelength), as in the paper's Section V. */
interface Case {
  readonly name: string;
  readonly ripple: number;
  readonly wavelength: number;
  /** One gives the shift at z = 0, and more its coefficient of the cosine. */
  readonly positions: number;
  /** From the closed form, or from an independent calculation; and how well it is known. */
  readonly expected: readonly [number, number];
}

const CASES: readonly Case[] = [
  { name: "C: uniform field", ripple: 0, wavelength: 1, positions: 1, expected: [2.65758e-6, 1e-11] },
  { name: "L: λ = 2, at z = 0", ripple: 0.1, wavelength: 2, positions: 1, expected: [3.6064e-6, 1e-9] },
  { name: "A: amplitude at λ = 0.6", ripple: 0.1, wavelength: 0.6, positions: 8, expected: [2.736e-8, 9e-11] },
];

/** Loops for one position. Each run takes about a second. */
const PAPER_LOOPS = 1600;
const METHODS = [
  { name: "4D loops", settings: "method = general; control_variate = false", loops: 2 ** 16 },
  // In a uniform field the control variate is exact, and there is nothing to time.
  { name: "4D loops, control variate", settings: "method = general", loops: 2 ** 15, needsRipple: true },
  { name: "fast path", settings: "", loops: 2 ** 17 },
];

interface Sample {
  readonly value: number;
  readonly error: number;
  readonly seconds: number;
}

function scriptOf({ ripple, wavelength, positions }: Case, { settings, loops }: (typeof METHODS)[number]): string {
  const terms = Array.from({ length: positions }, (_, k) => `mode(2 pi * ${k} / ${positions})`);
  return `param draw = 1
    let q = 2 pi / ${wavelength} l_C
    simulation worldline { matter = scalar; coupling = 1 / 4 pi; seed = draw; loops = ${
    loops / positions
  }; ${settings} }
    field magnet: potential { A = [0, -0.2 B_S * z${ripple ? ` - ${ripple} B_S * sin(q * z) / q` : ""}, 0] }
    let mode(angle) = cos(angle) * velocity_shift([0, 0, angle / q], [0, 0.1 mc, 0], [1, 0, 0])
    output shift = (${terms.join(" + ")}) * ${positions > 1 ? 2 / positions : 1}`;
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

async function runOurs(source: string, seed: number): Promise<Sample> {
  const program = await compile(source, { cache: diskCache });
  await using simulation = await Simulation.create(program, { threads: 1, params: { draw: seed } });
  const [started, cpu] = [performance.now(), cpuSeconds()];
  const { value, error } = (await simulation.run()).outputs.shift;
  // Each is an upper bound: CPU time includes V8's compiler threads, and wall time other processes.
  const seconds = Math.min((performance.now() - started) / 1000, cpuSeconds() - cpu);
  return { value: value as number, error: error as number, seconds };
}

async function execute(command: string, args: readonly (string | number)[]): Promise<string> {
  const { success, stdout } = await new Deno.Command(command, { args: args.map(String), stderr: "inherit" }).output();
  if (!success) throw new Error(`${command} failed`);
  return new TextDecoder().decode(stdout);
}

async function runPaper(executable: string, { ripple, wavelength, positions }: Case, seed: number): Promise<Sample> {
  const loops = Math.round(PAPER_LOOPS / Math.sqrt(positions));
  const [value, error, seconds] = (await execute(executable, [loops, seed, ripple, wavelength, positions])).split(" ");
  return { value: Number(value), error: Number(error), seconds: Number(seconds) };
}

function costs(samples: readonly Sample[]): number[] {
  return samples.map(({ error, seconds }) => error ** 2 * seconds);
}

function row(own: Case, name: string, samples: readonly Sample[], baseline: readonly Sample[]): string {
  const mean = samples.reduce((sum, { value }) => sum + value, 0) / samples.length;
  const error = Math.hypot(...samples.map(({ error }) => error)) / samples.length;
  const isRight = Math.abs(mean - own.expected[0]) < 4 * Math.hypot(error, own.expected[1]);
  if (!isRight) Deno.exitCode = 1;
  const gains = costs(samples).map((cost) => formatNumber(median(costs(baseline)) / cost, 2)).map(Number);
  const cells = [
    ...[own.name, name, `${formatNumber(mean, 5)} ± ${formatNumber(error, 2)}${isRight ? "" : " (WRONG)"}`],
    formatNumber(Math.sqrt(median(costs(samples))), 2),
    `${formatNumber(median(gains))} (${formatNumber(Math.min(...gains))} to ${formatNumber(Math.max(...gains))})`,
  ];
  return `| ${cells.join(" | ")} |`;
}

const rounds = Number(parseArgs({ options: { rounds: { type: "string", default: "5" } } }).values.rounds);
const folder = Deno.makeTempDirSync();
try {
  const [executable, source] = [join(folder, "paper"), fileURLToPath(new URL("worldline_paper.c", import.meta.url))];
  await execute(Deno.env.get("CC") ?? "cc", ["-O3", "-march=native", "-o", executable, source, "-lm"]);
  console.log("| case | method | value | error after 1 s | gain in error² × time |\n|---|---|---|---|---|");
  for (const own of CASES) {
    const methods = METHODS.filter(({ needsRipple }) => !needsRipple || own.ripple > 0);
    const [paper, ...ours] = Array.from({ length: 1 + methods.length }, (): Sample[] => []);
    for (let seed = 1; seed <= rounds; seed++) {
      paper.push(await runPaper(executable, own, seed));
      for (const [k, method] of methods.entries()) ours[k].push(await runOurs(scriptOf(own, method), seed));
    }
    console.log(row(own, "the paper's algorithm, in C", paper, paper));
    methods.forEach(({ name }, k) => console.log(row(own, name, ours[k], paper)));
  }
} finally {
  Deno.removeSync(folder, { recursive: true });
}
