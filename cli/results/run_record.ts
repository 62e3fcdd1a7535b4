// Everything that one run keeps on the disk.
import { CHECKPOINTS, Layout, REPORT, RESULTS, SCALARS } from "../../io/layout.ts";
import { factsOf, type Provenance, resultsJson } from "../../io/provenance.ts";
import type { ReportData } from "../../io/report/mod.ts";
import type { PieceStore } from "../../runtime/checkpoint/pieces.ts";
import { type Program, type Results, Simulation, type SimulationOptions } from "../../runtime/mod.ts";
import type { Dump } from "../../runtime/outputs/dumps.ts";
import { misuse } from "../arguments.ts";
import type { DiagnosticLog } from "../terminal/diagnostics.ts";
import { Checkpoints } from "./checkpoints.ts";
import { remove, writeWhole, writing } from "./disk.ts";
import { DumpFiles } from "./dump_files.ts";
import type { ResultsFolder } from "./folder.ts";

function importReport(): Promise<typeof import("../../io/report/mod.ts")> {
  return import("../../io/report/mod.ts");
}

export class RunRecord {
  readonly checkpoints: Checkpoints;
  readonly layout: Layout;
  readonly #folder: ResultsFolder;
  readonly #program: Program;
  readonly #dumps: DumpFiles;
  #reportData?: ReportData;

  constructor(folder: ResultsFolder, program: Program) {
    [this.#folder, this.#program] = [folder, program];
    this.layout = new Layout(program);
    this.#dumps = new DumpFiles(folder, this.layout);
    this.checkpoints = new Checkpoints(folder);
    folder.entries = [
      CHECKPOINTS,
      ...this.layout.names.values(),
      ...[SCALARS, ...this.layout.names.values()].map((name) => `${name}.csv`),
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
    const restore = (bytes: Uint8Array, pieces: PieceStore): Promise<Simulation> =>
      Simulation.restore(this.#program, bytes, options, pieces);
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

  /** results.json, the tables and the report. */
  async summarize(provenance: Provenance, results: Results): Promise<void> {
    writeWhole(this.#folder.at(RESULTS), [resultsJson(provenance, results)]);
    for (const [file, lines] of this.layout.tables(results)) writeWhole(this.#folder.at(file), lines);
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
    const tables = this.#program.outputs.map(({ name }) => this.layout.names.get(name));
    for (const file of [RESULTS, REPORT, ...[SCALARS, ...tables].map((name) => `${name}.csv`)]) {
      writing(this.#folder.at(file), () => remove(this.#folder.at(file)));
    }
  }
}
