// The plots of one variant: ours beside the reference, then what its scripts put out.
import { Reels } from "../io/report/dumps/reels.ts";
import { outputSource } from "../io/report/figures/outputs.ts";
import { gridSource, type Source } from "../io/report/figures/source.ts";
import { packFigures } from "../io/report/page/pack.ts";
import type { Dump, Results } from "../mod.ts";
import type { Figure } from "./case.ts";

export interface Point {
  readonly curve: string;
  readonly axis: string;
  readonly at: number;
  readonly isLog?: boolean;
}

interface Sample {
  readonly ours: number;
  readonly reference: number;
  readonly tolerance: number;
}

const MAX_FIGURES = 12;
const BYTES_PER_FIGURE = 60_000;

function curveSource(given: readonly (Point & Sample)[]): Source {
  const samples = given.toSorted((a, b) => a.at - b.at);
  const column = (key: keyof Sample | "at"): Float64Array => Float64Array.from(samples, (sample) => sample[key]);
  const [{ curve, axis, isLog = false }] = samples;
  return gridSource({
    kind: "grid",
    name: curve,
    unit: "",
    axes: [{ name: axis, unit: "", role: "parameter", isLog, values: column("at") }],
    components: [
      { name: "reference", values: column("reference"), errors: column("tolerance") },
      { name: "Sauter", values: column("ours") },
    ],
    notes: ["The bars are the tolerances."],
  });
}

export class Plots {
  readonly #points: (Point & Sample)[] = [];
  readonly #dumps = new Reels();
  #first?: Results;

  addPoint(point: Point, sample: Sample): void {
    this.#points.push({ ...point, ...sample });
  }

  addDump(dump: Dump): void {
    this.#dumps.add(dump);
  }

  /** Only the first run's are drawn. */
  addOutputs(results: Results): void {
    this.#first ??= results;
  }

  pack(): Figure[] {
    const curves = [...Map.groupBy(this.#points, ({ curve }) => curve).values()].filter(({ length }) => length > 1);
    const outputs = Object.entries(this.#first?.outputs ?? {})
      .filter(([name]) => !curves.some(([{ curve }]) => curve.split(" ")[0] === name));
    const sources = [
      ...curves.map(curveSource),
      ...this.#dumps.sources().values(),
      ...outputs.map(([name, output]) => outputSource(name, output)),
    ].filter((source) => source !== undefined).slice(0, MAX_FIGURES);
    return packFigures(sources, sources.length * BYTES_PER_FIGURE)
      .flatMap((json, k) => json === undefined ? [] : { json, hasReference: k < curves.length });
  }
}
