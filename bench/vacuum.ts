// Times the vacuum core on one thread, and measures the error of its signal.
//
//   deno run -A bench/vacuum.ts [--rounds N]
//
// With HEWES set to a HEWES executable that was built without MPI, that is timed too. Its signal needs a second, linear
// run, which is not counted. Our time is that of setting up and stepping, without compiling.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { diskCache } from "../cli/cache.ts";
import { compile, type MeshDump, type Precision, Simulation } from "../mod.ts";
import { formatNumber } from "../runtime/format.ts";
import { runHewes } from "./hewes.ts";
import { median } from "./statistics.ts";
import { VACUUM_CASES, type VacuumCase } from "./vacuum_cases.ts";

/** A signal counts as right below this error, and below that of HEWES. */
const WORST_ERROR = 1e-3;

interface Settings {
  readonly order: 13 | "spectral";
  readonly nodes: number;
  readonly tolerance: number;
  readonly precision: Precision;
}

interface Outcome {
  readonly seconds: number;
  /** Along each axis. */
  readonly nodes: number;
  signal(x: number, y: number): number;
}

interface Contender {
  readonly label: string;
  run(): Promise<Outcome>;
}

async function runOurs({ script }: VacuumCase, { order, nodes, tolerance, precision }: Settings): Promise<Outcome> {
  const program = await compile(script.replace("order = 13", `order = ${order}`), { precision, cache: diskCache });
  const started = performance.now();
  await using simulation = await Simulation.create(program, { threads: 1, params: { nodes, error: tolerance } });
  await simulation.step(simulation.plan.steps);
  const seconds = (performance.now() - started) / 1000;
  const { axes, components: [{ data, unitSI }] } = await simulation.dump("signal") as MeshDump;
  return { seconds, nodes, signal: (x, y) => data[x * (axes[1]?.count ?? 1) + y] * unitSI };
}

function ours(own: VacuumCase): Contender[] {
  const usual = { order: 13, nodes: own.nodes, tolerance: 1e-3, precision: "f64" } as const;
  const all: Settings[] = [
    { ...usual, tolerance: 1e-6 },
    usual,
    { ...usual, precision: "f32" },
    { ...usual, order: "spectral" },
    { ...usual, order: "spectral", nodes: own.fewerNodes },
  ];
  return all.map((settings) => ({
    label: `Sauter ${settings.precision}, order ${settings.order}, ${settings.nodes} nodes along an axis, ` +
      `tolerance ${formatNumber(settings.tolerance)}`,
    run: () => runOurs(own, settings),
  }));
}

async function peer({ hewes, nodes, component }: VacuumCase, executable: string): Promise<Contender> {
  const linear = await runHewes(executable, hewes, "linear");
  return {
    label: "HEWES f64, order 13, tolerance 1e-12",
    async run(): Promise<Outcome> {
      const { seconds, fields } = await runHewes(executable, hewes, "fourAndSix");
      const signal = fields.map((value, k) => value - linear.fields[k]);
      return { seconds, nodes, signal: (x, y) => signal[6 * (y * nodes + x) + component] };
    },
  };
}

/** The relative root-mean-square difference, over the nodes that both grids have. */
function errorOf(outcome: Outcome, exact: Outcome, dimensions: number): number {
  const divisor = (a: number, b: number): number => b === 0 ? a : divisor(b, a % b);
  const shared = divisor(outcome.nodes, exact.nodes);
  let [missed, whole] = [0, 0];
  for (let k = 0; k < shared ** dimensions; k++) {
    const [got, wanted] = [outcome, exact].map(({ nodes, signal }) =>
      signal(k % shared * nodes / shared, Math.floor(k / shared) * nodes / shared)
    );
    [missed, whole] = [missed + (got - wanted) ** 2, whole + wanted ** 2];
  }
  return Math.sqrt(missed / whole);
}

function spread(values: readonly number[]): string {
  const [middle, low, high] = [median(values), Math.min(...values), Math.max(...values)].map((x) => formatNumber(x, 3));
  return values.length > 1 ? `${middle} (${low} to ${high})` : middle;
}

async function compare(own: VacuumCase, executable: string | undefined, rounds: number): Promise<void> {
  const [theirs, exact] = await Promise.all([
    executable === undefined ? undefined : peer(own, resolve(executable)),
    runOurs(own, { order: "spectral", nodes: own.nodes, tolerance: 1e-6, precision: "f64" }),
  ]);
  const contenders = [...theirs ? [theirs] : [], ...ours(own)];
  const outcomes = contenders.map((): Outcome[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [k, { run }] of contenders.entries()) outcomes[k].push(await run());
  }
  const errors = outcomes.map(([first]) => errorOf(first, exact, own.dimensions));
  contenders.forEach(({ label }, k) => {
    const isRight = errors[k] <= Math.min(WORST_ERROR, theirs ? errors[0] : Infinity);
    if (!isRight) Deno.exitCode = 1;
    const times = outcomes[k].map(({ seconds }) => seconds);
    const gain = theirs ? spread(times.map((seconds, round) => outcomes[0][round].seconds / seconds)) : "";
    const error = `${formatNumber(errors[k], 2)}${isRight ? "" : " (WRONG)"}`;
    console.log(`| ${[own.name, label, spread(times), error, gain].join(" | ")} |`);
  });
}

const executable = Deno.env.get("HEWES") || undefined;
const { rounds } = parseArgs({ options: { rounds: { type: "string", default: executable ? "1" : "3" } } }).values;
console.log("| case | solver | seconds | error of the signal | times as fast as HEWES |\n|---|---|---|---|---|");
for (const own of VACUUM_CASES) await compare(own, executable, Number(rounds));
