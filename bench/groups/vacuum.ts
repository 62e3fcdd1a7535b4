// The nonlinear vacuum against HEWES, for a signal that is at least as accurate.
import { type MeshDump, type Precision, Simulation } from "../../mod.ts";
import { formatNumber } from "../../runtime/format.ts";
import type { Figure } from "../harness/figure.ts";
import { checkNear, type Contender, type Context, type Group, takeTurns } from "../harness/group.ts";
import { executableIn } from "../harness/process.ts";
import { programOf } from "../harness/sauter.ts";
import { runHewes } from "../peers/hewes.ts";
import { VACUUM_CASES, type VacuumCase } from "./vacuum_cases.ts";

/** A signal counts as right below this error, and below that of HEWES. */
const WORST_ERROR = 1e-3;

interface Method {
  readonly order: 13 | "spectral";
  readonly tolerance: number;
  readonly precision: Precision;
  readonly isCoarse?: boolean;
}

const REFERENCE: Method = { order: "spectral", tolerance: 1e-6, precision: "f64" };
const METHODS: readonly (Method & { readonly name: string; readonly target?: number })[] = [
  { name: "same grid, default tolerance", order: 13, tolerance: 1e-6, precision: "f64" },
  { name: "same grid", order: 13, tolerance: 1e-3, precision: "f64", target: 10 },
  { name: "same grid", order: 13, tolerance: 1e-3, precision: "f32", target: 10 },
  { name: "spectral", order: "spectral", tolerance: 1e-3, precision: "f64", isCoarse: true, target: 30 },
];

interface Outcome {
  readonly seconds: number;
  /** Along each axis. */
  readonly nodes: number;
  signal(x: number, y: number): number;
}

/** The time is that of setting up and stepping. */
async function runOurs(own: VacuumCase, { order, tolerance, precision, isCoarse }: Method): Promise<Outcome> {
  const source = own.script.replace("order = 13", `order = ${order}`);
  const program = await programOf({ name: own.name, source, precision }, { precision });
  const nodes = isCoarse ? own.fewerNodes : own.nodes;
  const started = performance.now();
  await using simulation = await Simulation.create(program, { threads: 1, params: { nodes, error: tolerance } });
  await simulation.step(simulation.plan.steps);
  const seconds = (performance.now() - started) / 1000;
  const { axes, components: [{ data, unitSI }] } = await simulation.dump("signal") as MeshDump;
  return { seconds, nodes, signal: (x, y) => data[x * (axes[1]?.count ?? 1) + y] * unitSI };
}

/** Its signal needs a second, linear run, which is made once and not counted. */
async function peerOf({ hewes, nodes, component }: VacuumCase, executable: string): Promise<Contender<Outcome>> {
  const linear = await runHewes(executable, hewes, "linear");
  return async () => {
    const { seconds, fields } = await runHewes(executable, hewes, "fourAndSix");
    const signal = fields.map((value, k) => value - linear.fields[k]);
    return { seconds, nodes, signal: (x, y) => signal[6 * (y * nodes + x) + component] };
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

async function* measure({ rounds }: Context): AsyncIterable<Figure> {
  const executable = executableIn("HEWES");
  // Nothing is timed yet, so these run side by side.
  const [peers, references] = await Promise.all([
    Promise.all(VACUUM_CASES.map((own) => executable === undefined ? undefined : peerOf(own, executable))),
    Promise.all(VACUUM_CASES.map((own) => runOurs(own, REFERENCE))),
  ]);
  for (const [index, own] of VACUUM_CASES.entries()) {
    const errorWithin = (limit: number, who: string, outcomes: readonly Outcome[]): number => {
      const error = Math.max(...outcomes.map((outcome) => errorOf(outcome, references[index], own.dimensions)));
      checkNear(`The error of ${who} in ${own.name}`, error, 0, limit);
      return error;
    };
    const contenders = METHODS.map((method) => () => runOurs(own, method));
    const [theirs, ...ours] = await takeTurns(rounds, [peers[index], ...contenders]);
    const limit = peers[index] ? errorWithin(WORST_ERROR, "HEWES", theirs) : WORST_ERROR;
    for (const [k, { name, precision, target }] of METHODS.entries()) {
      const error = errorWithin(limit, `Sauter (${name}, ${precision})`, ours[k]);
      yield {
        name: `${own.name}, ${name}`,
        unit: "s",
        ours: { label: precision, costs: ours[k].map(({ seconds }) => seconds) },
        other: { label: "HEWES f64", costs: theirs.map(({ seconds }) => seconds) },
        score: "gain",
        target,
        note: `${ours[k][0].nodes}${own.dimensions === 2 ? "²" : ""} nodes; error ${formatNumber(error, 2)}` +
          (peers[index] ? `, HEWES ${formatNumber(limit, 2)}` : ""),
      };
    }
  }
}

export const vacuum: Group = { name: "vacuum", title: "Vacuum against HEWES", measure };
