// A run's outputs as the page shows them. They are the report's own parts.
import { analyse } from "../../dsl/mod.ts";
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

/** The first of these that a script knows stands for its state. */
const STATE_VALUES = ["E", "density", "electron_density"];

/** What to make readable, so that a script with a grid has a picture even if it asks for no mesh. */
export function pictureOf(script: string): string[] {
  const { setup, dumps, outputs } = analyse(script);
  if (!setup.grid || dumps.some(({ recording }) => recording.kind === "mesh")) return [];
  const isReadable = (value: string): boolean => {
    try {
      return Boolean(analyse(script, {}, [value]));
    } catch {
      return false;
    }
  };
  const free = STATE_VALUES.filter((value) => ![...dumps, ...outputs].some(({ name }) => name === value));
  return [free.find(isReadable) ?? []].flat();
}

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

export class Viewer {
  /** @param picture From `pictureOf`. */
  constructor(readonly simulation: Simulation, readonly reels: Reels, readonly picture: readonly string[]) {}

  /** Fields and particles as they are now, whenever the script wants them kept. Tracks show their past. */
  async live(): Promise<View> {
    const results = { ...await this.simulation.results(), expectations: [] };
    const present = await this.#present(results, (name) => results.outputs[name].kind !== "tracks");
    return viewOf(results, new Map([...this.reels.sources(), ...present]), LIVE_SIZE);
  }

  /** Every dump so far, as a film. An output that has had none shows the present. */
  async settled(results: Results): Promise<View> {
    const films = this.reels.sources();
    return viewOf(
      results,
      new Map([...films, ...await this.#present(results, (name) => !films.has(name))]),
      SETTLED_SIZE,
    );
  }

  /** Asking for a dump out of turn changes nothing in the run. */
  async #present({ outputs }: Results, isWanted: (name: string) => boolean): Promise<Map<string, Source>> {
    const reels = new Reels();
    for (const [name, { kind }] of Object.entries(outputs)) {
      if (kind && isWanted(name)) reels.add(await this.simulation.dump(name));
    }
    for (const formula of this.picture) reels.add(await this.simulation.grid(formula));
    return reels.sources();
  }
}
