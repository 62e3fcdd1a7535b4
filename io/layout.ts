// Which files a run's results go to, on a disk or in an archive.
import type { Dump, Program, Results } from "../runtime/mod.ts";
import { outputTable, scalarTable, valueOutputs } from "./csv/write.ts";
import { safeNames } from "./names.ts";

export const SCRIPT = "script.qed";
export const RESULTS = "results.json";
export const REPORT = "report.html";
export const CHECKPOINTS = "checkpoints";
/** The table of all outputs that have no axes. */
export const SCALARS = "outputs";

/** In the names of files, so that they sort in the order of time. */
export function paddedStep(step: number): string {
  return String(step).padStart(8, "0");
}

/** Paths are relative to the results' folder, with `/` on every system. */
export class Layout {
  /** For each output, its name in paths. */
  readonly names: ReadonlyMap<string, string>;

  constructor({ outputs, dumps }: Program) {
    this.names = safeNames([...outputs, ...dumps].map(({ name }) => name), [CHECKPOINTS, SCALARS]);
  }

  fileOf({ name, kind, step }: Pick<Dump, "name" | "kind" | "step">): string {
    const safe = this.names.get(name)!;
    return kind === "tracks" ? `${safe}.csv` : `${safe}/${safe}_${paddedStep(step)}.h5`;
  }

  /** Each output that went to files, with `file`, its latest, and for a series `files`, one for each of its `times`. */
  withFiles(results: Results, timeStep: number, locate = (file: string): string => file): Results {
    const outputs = Object.entries(results.outputs).map(([name, output]) => {
      const { kind, times = [] } = output;
      if (!kind) return [name, output];
      const files = times.map((time) => locate(this.fileOf({ name, kind, step: Math.round(time / timeStep) })));
      return [name, { ...output, file: files.at(-1), files: kind === "tracks" ? undefined : files }];
    });
    return { ...results, outputs: Object.fromEntries(outputs) };
  }

  /** The path and the lines of each CSV file of values. */
  *tables({ outputs }: Results): Generator<[string, Iterable<string>]> {
    const values = valueOutputs(outputs);
    const scalars = values.filter(([, { axes }]) => !axes);
    if (scalars.length > 0) yield [`${SCALARS}.csv`, scalarTable(scalars)];
    for (const [name, output] of values.filter(([, { axes, series }]) => axes || series)) {
      yield [`${this.names.get(name)}.csv`, outputTable(name, output)];
    }
  }
}
