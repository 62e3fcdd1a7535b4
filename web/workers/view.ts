// A run's outputs as the page shows them. They are the report's own parts.
import { Reels } from "../../io/report/dumps/reels.ts";
import type { Source } from "../../io/report/figures/source.ts";
import type { Figure } from "../../io/report/model.ts";
import { markup } from "../../io/report/page/html.ts";
import { expectationTable, figureSources, tiles } from "../../io/report/run_report.ts";
import type { Results, Simulation } from "../../runtime/mod.ts";

export interface View {
  /** These two are markup, in which all that comes from the script is escaped. */
  readonly tiles: string;
  readonly expectations: string;
  readonly verdicts: readonly boolean[];
  readonly figures: readonly Figure[];
  /** How many more there are. */
  readonly omitted: number;
}

const MAX_FIGURES = 40;
/** Numbers in one figure: while it changes several times a second, and once it stands. */
const [LIVE_SIZE, SETTLED_SIZE] = [300_000, 2_000_000];

function viewOf(results: Results, dumps: ReadonlyMap<string, Source>, size: number): View {
  const sources = figureSources(results, dumps);
  return {
    tiles: markup`${tiles(Object.entries(results.outputs))}`.text,
    expectations: markup`${expectationTable(results.expectations)}`.text,
    verdicts: results.expectations.map(({ passed }) => passed),
    figures: sources.slice(0, MAX_FIGURES).map((source) => source.figure(size)),
    omitted: Math.max(0, sources.length - MAX_FIGURES),
  };
}

/** Asking for a dump out of turn changes nothing in the run. */
async function present(
  simulation: Simulation,
  { outputs }: Results,
  names: readonly string[],
): Promise<Map<string, Source>> {
  const reels = new Reels();
  for (const name of names) if (outputs[name].kind) reels.add(await simulation.dump(name));
  return reels.sources();
}

/** Fields and particles as they are now, whenever the script wants them kept. Tracks show their past. */
export async function liveView(simulation: Simulation, reels: Reels): Promise<View> {
  const results = { ...await simulation.results(), expectations: [] };
  const names = Object.keys(results.outputs).filter((name) => results.outputs[name].kind !== "tracks");
  return viewOf(results, new Map([...reels.sources(), ...await present(simulation, results, names)]), LIVE_SIZE);
}

/** Every dump so far, as a film. An output that has had none shows the present. */
export async function settledView(simulation: Simulation, results: Results, reels: Reels): Promise<View> {
  const films = reels.sources();
  const missing = Object.keys(results.outputs).filter((name) => !films.has(name));
  return viewOf(results, new Map([...films, ...await present(simulation, results, missing)]), SETTLED_SIZE);
}
