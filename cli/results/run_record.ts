// Everything that one run keeps on the disk.
import { resolve } from "node:path";
import { outputTable, scalarTable, valueOutputs } from "../../io/csv/write.ts";
import { safeNames } from "../../io/names.ts";
import type { ReportData } from "../../io/report/mod.ts";
import { type Program, type Results, Simulation, type SimulationOptions } from "../../runtime/mod.ts";
import type { Dump } from "../../runtime/outputs/dumps.ts";
import { misuse } from "../arguments.ts";
import type { DiagnosticLog } from "../terminal/diagnostics.ts";
import { CHECKPOINTS, Checkpoints } from "./checkpoints.ts";
import { remove, writeWhole, writing } from "./disk.ts";
import { DumpFiles } from "./dump_files.ts";
import { REPORT, RESULTS, type ResultsFolder } from "./folder.ts";
import { factsOf, type Provenance, writeResultsJson } from "./provenance.ts";

const SCALARS = "outputs";

function importReport(): Promise<typeof import("../../io/report/mod.ts")> {
  return import("../../io/report/mod.ts");
}

export class RunRecord {
  readonly checkpoints: Checkpoints;
  readonly #folder: ResultsFolder;
  readonly #program: Program;
  readonly #names: ReadonlyMap<string, string>;
  readonly #dumps: DumpFiles;
  #reportData?: ReportData;

  constructor(folder: ResultsFolder, program: Program) {
    [this.#folder, this.#program] = [folder, program];
    this.#names = safeNames([...program.outputs, ...program.dumps].map(({ name }) => name), [CHECKPOINTS, SCALARS]);
    this.#dumps = new DumpFiles(folder, this.#names);
    this.checkpoints = new Checkpoints(folder);
    folder.entries = [
      CHECKPOINTS,
      ...this.#names.values(),
      ...[SCALARS, ...this.#names.values()].map((name) => `${name}.csv`),
    ];
  }

  readonly onDump = async (dump: Dump): Promise<void> => {
    await this.#dumps.write(dump);
    (this.#reportData ??= new (await importReport()).ReportData()).add(dump);
  };

  checkpoint(simulation: Simulation): Promise<void> {
    const report = this.#reportData?.toBytes() ?? new Uint8Array(0);
    return this.checkpoints.write(simulation, { tracks: this.#dumps.settle(), report });
  }

  /** Restores the newest whole checkpoint, and takes the folder back to it. */
  async resume(options: SimulationOptions, log: DiagnosticLog, stopAfter = Infinity): Promise<Simulation> {
    const restore = (bytes: Uint8Array): Promise<Simulation> => Simulation.restore(this.#program, bytes, options);
    const { simulation, state } = await this.checkpoints.restore(restore, this.#dumps, log);
    try {
      if (state.report.length > 0) this.#reportData = (await importReport()).ReportData.fromBytes(state.report);
      const { step } = simulation.progress;
      if (stopAfter < step) {
        throw misuse(
          `--stop-after ${stopAfter} lies before the checkpoint, which is at step ${step}`,
          "Steps count from the start of the simulation: give a larger number",
        );
      }
      if (this.#summarizedStep() > step) this.#removeSummary();
      const tracks = this.#program.dumps.filter(({ kind }) => kind === "tracks").map(({ name }) => name);
      this.#dumps.rewind(step, state.tracks, tracks);
      this.checkpoints.prune();
      return simulation;
    } catch (error) {
      await simulation.dispose();
      throw error;
    }
  }

  /** Each output that went to files, with `file`, its latest, and for a series `files`, one for each of its `times`. */
  withFiles(results: Results, timeStep: number, isAbsolute: boolean): Results {
    const outputs = Object.entries(results.outputs).map(([name, output]) => {
      const { kind, times = [] } = output;
      if (!kind) return [name, output];
      const files = times.map((time) => this.#dumps.fileOf({ name, kind, step: Math.round(time / timeStep) }))
        .map((file) => isAbsolute ? resolve(this.#folder.path, file) : file);
      return [name, { ...output, file: files.at(-1), files: kind === "tracks" ? undefined : files }];
    });
    return { ...results, outputs: Object.fromEntries(outputs) };
  }

  /** results.json, the tables and the report. */
  async summarize(provenance: Provenance, results: Results): Promise<void> {
    writeResultsJson(this.#folder, provenance, results);
    const values = valueOutputs(results.outputs);
    const scalars = values.filter(([, { axes }]) => !axes);
    if (scalars.length > 0) writeWhole(this.#folder.at(`${SCALARS}.csv`), scalarTable(scalars));
    for (const [name, output] of values.filter(([, { axes, series }]) => axes || series)) {
      writeWhole(this.#folder.at(`${this.#names.get(name)}.csv`), outputTable(name, output));
    }
    const { renderReport, ReportData } = await importReport();
    const page = await renderReport({
      title: provenance.script,
      source: this.#program.source,
      facts: factsOf(provenance),
      results,
      data: this.#reportData ?? new ReportData(),
    });
    writeWhole(this.#folder.at(REPORT), [page]);
  }

  #summarizedStep(): number {
    try {
      return JSON.parse(Deno.readTextFileSync(this.#folder.at(RESULTS))).timing.steps;
    } catch {
      return 0;
    }
  }

  /** It tells of steps that are about to be taken again. */
  #removeSummary(): void {
    const tables = this.#program.outputs.map(({ name }) => this.#names.get(name));
    for (const file of [RESULTS, REPORT, ...[SCALARS, ...tables].map((name) => `${name}.csv`)]) {
      writing(this.#folder.at(file), () => remove(this.#folder.at(file)));
    }
  }
}
