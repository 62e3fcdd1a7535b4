// Our side of a case. Each way to run it refuses a result that misses the script's expectations.
import { join } from "node:path";
import { serialize } from "node:v8";
import { diskCache } from "../../cli/cache.ts";
import { type BackendName, compile, type Precision, type Program, type Results, Simulation } from "../../mod.ts";
import type { ApartRun } from "./apart.ts";
import { denoRun, execute } from "./process.ts";
import { runSteadily, type SteadyRun } from "./timing.ts";

export interface Workload {
  readonly name: string;
  readonly source: string;
  /** The script's default. */
  readonly precision: Precision;
  readonly params?: Readonly<Record<string, number>>;
  /** The expectations that do not hold with these params. */
  readonly waived?: RegExp;
}

interface Settings {
  readonly precision?: Precision;
  readonly backend?: BackendName;
  readonly threads?: number;
}

export function programOf({ source }: Workload, { precision, backend = "wasm" }: Settings = {}): Promise<Program> {
  return compile(source, { precision, backends: [backend], readable: [], cache: diskCache });
}

function checked({ name, waived }: Workload, results: Results): Results {
  const missed = results.expectations.find(({ text, passed }) => !passed && !waived?.test(text));
  if (missed) throw new Error(`${name} misses \`${missed.text}\` with ${missed.value}, so its speed does not count`);
  return results;
}

/** From its first step to its last. */
export async function runWhole(workload: Workload, settings: Settings = {}): Promise<Results> {
  const { backend, threads = backend === "webgpu" ? undefined : 1 } = settings;
  const options = { params: workload.params, threads };
  await using simulation = await Simulation.create(await programOf(workload, settings), options);
  return checked(workload, await simulation.run());
}

export async function runSteps(workload: Workload, settings: Settings = {}): Promise<SteadyRun> {
  const options = { params: workload.params, threads: settings.threads ?? 1 };
  const run = await runSteadily(await programOf(workload, settings), options);
  checked(workload, run.results);
  return run;
}

/** As `runSteps`, in a process of its own. */
export async function runApart(workload: Workload, folder: string): Promise<ApartRun> {
  const [file, options] = [join(folder, "run"), { params: workload.params, threads: 1 }];
  await Deno.writeFile(file, serialize({ program: await programOf(workload), options }));
  const run: ApartRun = JSON.parse(await execute([...denoRun("bench/harness/apart.ts"), file]));
  checked(workload, run.results);
  return run;
}

/** The words of `sauter run`, whose script and results are in the folder. */
export async function commandOf({ source, params = {} }: Workload, folder: string): Promise<string[]> {
  const [script, out] = [join(folder, "script.qed"), await Deno.makeTempDir({ dir: folder })];
  await Deno.writeTextFile(script, source);
  const settings = Object.entries(params).flatMap(([name, value]) => ["--set", `${name}=${value}`]);
  return [...denoRun("cli/main.ts"), "run", script, ...settings, "--out", out];
}

/** Threads and ranks must change no bit. */
export function checkSame({ name }: Workload, runs: readonly Results[]): void {
  const numbers = runs.map(({ outputs }) =>
    JSON.stringify(Object.values(outputs).map(({ value, series }) => [value, series]))
  );
  if (new Set(numbers).size > 1) throw new Error(`${name} gives other results when its work is shared`);
}
