// What a run leaves to download: the files that `sauter run` would write.
import { zipSync } from "fflate";
import { trackRows } from "../../io/csv/write.ts";
import { Layout, REPORT, RESULTS, SCRIPT } from "../../io/layout.ts";
import { seriesOf } from "../../io/openpmd/series.ts";
import { factsOf, type Provenance, provenanceOf, resultsJson } from "../../io/provenance.ts";
import { Reels } from "../../io/report/dumps/reels.ts";
import { Html } from "../../io/report/page/html.ts";
import { renderPage } from "../../io/report/page/page.ts";
import { runPage } from "../../io/report/run_report.ts";
import { formatBytes } from "../../runtime/format.ts";
import type { Dump, Program, Results, Simulation } from "../../runtime/mod.ts";
import type { Script } from "../link.ts";

export type Format = "json" | "html" | "zip";

/** Of whole dumps. The plots need only their thinned copies. */
const MAX_KEPT_BYTES = 2 ** 28;

function bytesOf(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  return typeof value === "object" && value ? Object.values(value).reduce((sum, part) => sum + bytesOf(part), 0) : 0;
}

export class Archive {
  readonly reels = new Reels();
  readonly #layout: Layout;
  readonly #dumps: Dump[] = [];
  #bytes = 0;
  #state?: { readonly provenance: Provenance; readonly results: Results; readonly timeStep: number };

  constructor(readonly script: Script, readonly program: Program) {
    this.#layout = new Layout(program);
  }

  add(dump: Dump): void {
    this.reels.add(dump);
    if ((this.#bytes += bytesOf(dump)) <= MAX_KEPT_BYTES) this.#dumps.push(dump);
    else this.#dumps.length = 0;
  }

  settle(simulation: Simulation, status: Provenance["status"], results: Results): void {
    const provenance = provenanceOf(simulation, this.program, `${this.script.name}.qed`, status);
    this.#state = { provenance, results, timeStep: simulation.plan.step };
  }

  async file(format: Format): Promise<File> {
    const { provenance, results } = this.#state!;
    const make = {
      json: () => resultsJson(provenance, results),
      html: () => this.#report(results),
      zip: () => this.#zip(),
    }[format];
    return new File([await make() as BlobPart], `${this.script.name}.${format}`);
  }

  async #report(results: Results): Promise<string> {
    const { provenance } = this.#state!;
    const response = await fetch(new URL("../report_scripts.txt", location.href));
    if (!response.ok) throw new Error(`The site lacks ${response.url}`);
    const heading = { title: provenance.script, source: this.script.text, facts: factsOf(provenance) };
    return renderPage(runPage({ ...heading, results, data: this.reels }), new Html(await response.text()));
  }

  async #zip(): Promise<Uint8Array> {
    if (this.#bytes > MAX_KEPT_BYTES) {
      throw new Error(
        `This run's meshes and particles take ${formatBytes(this.#bytes)}, and a page keeps ${
          formatBytes(MAX_KEPT_BYTES)
        }. ` +
          "Take the report instead, write them less often, or use `sauter run`",
      );
    }
    const { provenance, timeStep } = this.#state!;
    const results = this.#layout.withFiles(this.#state!.results, timeStep);
    const files = new Map<string, BlobPart[]>([
      [SCRIPT, [this.script.text]],
      [RESULTS, [resultsJson(provenance, results)]],
      [REPORT, [await this.#report(results)]],
    ]);
    for (const [file, lines] of this.#layout.tables(results)) files.set(file, [[...lines].join("")]);
    for (const dump of [...this.#dumps]) {
      const file = this.#layout.fileOf(dump);
      const parts = files.get(file) ?? [];
      parts.push(
        dump.kind === "tracks" ? [...trackRows(dump, parts.length === 0)].join("") : await this.#openPmd(dump),
      );
      files.set(file, parts);
    }
    const entries = await Promise.all([...files].map(async ([file, parts]) => [file, await new Blob(parts).bytes()]));
    return zipSync(Object.fromEntries(entries), { level: 1 });
  }

  async #openPmd(dump: Dump): Promise<BlobPart> {
    const { encodeIteration } = await import("../../io/openpmd/write.ts");
    return encodeIteration(dump, seriesOf(this.#layout.names.get(dump.name)!)) as BlobPart;
  }
}
