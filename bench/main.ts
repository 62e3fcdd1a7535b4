// Measures speed. Contenders take turns, so that each ratio is of runs made under the same conditions.
//
//   deno task bench [--backend wasm|webgpu] [--rounds N]
//
// With SMILEI set to a Smilei executable, the thermal cases are also timed against it.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { diskCache } from "../cli/cache.ts";
import { tabulate } from "../cli/terminal/style.ts";
import { describeBackend } from "../io/describe.ts";
import { type BackendName, compile, type Precision, type Results, Simulation, type SimulationOptions } from "../mod.ts";
import { formatNumber } from "../runtime/format.ts";
import { type Case, CASES, pathOf, scriptOf } from "./cases.ts";
import { bestMode, timeSmilei } from "./smilei.ts";
import { spread } from "./statistics.ts";

/** Smilei's time for a step does not depend on how many it takes. */
const SMILEI_STEPS = 30;

interface Contender {
  readonly label: string;
  /** Nanoseconds for each particle and step, and anything else worth showing. */
  measure(): Promise<[number, string?]>;
}

async function runCase(
  entry: Case,
  backend: BackendName,
  precision: Precision,
  options: SimulationOptions,
): Promise<Results> {
  const program = await compile(await Deno.readFile(scriptOf(entry)), {
    backends: [backend],
    precision,
    cache: diskCache,
  });
  await using simulation = await Simulation.create(program, options);
  const results = await simulation.run();
  const failed = results.expectations.find(({ passed }) => !passed);
  if (failed && !options.params) throw new Error(`${entry.name} is wrong, so its speed does not count: ${failed.text}`);
  return results;
}

function sauter(
  entry: Case,
  label: string,
  backend: BackendName,
  precision: Precision,
  options: SimulationOptions,
): Contender {
  return {
    label,
    async measure(): Promise<[number, string?]> {
      const { loop_s, particle_steps, steps, dispatches, bytes_read } =
        (await runCase(entry, backend, precision, options)).timing;
      const perStep = (count: number): string => formatNumber(count / steps, 3);
      const traffic = dispatches === undefined
        ? undefined
        : `${perStep(dispatches)} dispatches and ${perStep(bytes_read!)} bytes read back per step`;
      return [1e9 * loop_s / particle_steps, traffic];
    },
  };
}

/** The first is the baseline of the ratios. */
async function contendersFor(entry: Case, backend: BackendName, isSoftware: boolean): Promise<Contender[]> {
  const params = isSoftware ? entry.reduced : undefined;
  const single = sauter(entry, "wasm f32, 1 thread", "wasm", "f32", { threads: 1, params });
  if (backend === "webgpu") return [single, sauter(entry, "webgpu", "webgpu", "f32", { params })];
  const contenders = [
    single,
    sauter(entry, "wasm f32, 2 threads", "wasm", "f32", { threads: 2 }),
    sauter(entry, "wasm f64, 1 thread", "wasm", "f64", { threads: 1 }),
  ];
  const [named, { twin }] = [Deno.env.get("SMILEI"), entry];
  if (!named || !twin) return contenders;
  const executable = resolve(named);
  const mode = await bestMode(executable, twin);
  const label = `Smilei f64, 1 thread (${mode.vec === "on" ? "vectorized" : "scalar"}, patches of ${mode.patch})`;
  return [...contenders, { label, measure: async () => [await timeSmilei(executable, twin, mode, SMILEI_STEPS)] }];
}

/** Seconds from starting `sauter run` until it prints its plan, which it does just before the first step. */
async function timeStart(entry: Case): Promise<number> {
  const cwd = await Deno.makeTempDir();
  const args = [
    "run",
    "--allow-all",
    "--config",
    pathOf("../deno.json"),
    pathOf("../cli/main.ts"),
    "run",
    scriptOf(entry),
  ];
  const started = performance.now();
  const child = new Deno.Command(Deno.execPath(), { args, cwd, stdout: "piped", stderr: "null" }).spawn();
  const reader = child.stdout.getReader();
  await reader.read();
  const seconds = (performance.now() - started) / 1000;
  child.kill("SIGKILL");
  await Promise.all([reader.cancel(), child.status]);
  await Deno.remove(cwd, { recursive: true });
  return seconds;
}

async function benchmark(backend: BackendName, rounds: number): Promise<void> {
  await using probe = await Simulation.create(
    await compile("simulation pic { duration = 1 fs }", { backends: [backend], cache: diskCache }),
  );
  const isSoftware = probe.backend.name === "webgpu" && probe.backend.software;
  if (backend === "webgpu") {
    console.log(describeBackend(probe.backend) + (isSoftware ? "\nSo the cases are run at a reduced size." : ""));
  }
  console.log(
    `Nanoseconds per particle and step, and speed relative to the first row: medians of ${rounds}, with the range.`,
  );
  for (const entry of CASES) {
    const contenders = await contendersFor(entry, backend, isSoftware);
    const samples = contenders.map((): [number, string?][] => []);
    for (let round = 0; round < rounds; round++) {
      for (const [k, contender] of contenders.entries()) samples[k].push(await contender.measure());
    }
    const rows = contenders.map(({ label }, k) => [
      label,
      `${spread(samples[k].map(([time]) => time))} ns`,
      k === 0 ? "" : `${spread(samples[k].map(([time], round) => samples[0][round][0] / time))} ×`,
      samples[k][0][1] ?? "",
    ]);
    const starts: number[] = [];
    while (backend === "wasm" && starts.length < rounds) starts.push(await timeStart(entry));
    if (starts.length > 0) rows.push(["first step, from the cache", `${spread(starts)} s`, "", ""]);
    console.log(["", entry.name, ...tabulate(rows).map((line) => `  ${line}`)].join("\n"));
  }
}

try {
  const options = { backend: { type: "string", default: "wasm" }, rounds: { type: "string", default: "3" } } as const;
  const { backend, rounds } = parseArgs({ args: Deno.args, options }).values;
  if (!/^[1-9]\d*$/.test(rounds)) throw new Error("--rounds needs a whole number, 1 or more");
  await benchmark(backend as BackendName, Number(rounds));
} catch (error) {
  console.error(`error: ${(error as Error).message}`);
  Deno.exit(2);
}
