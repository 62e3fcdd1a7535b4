// Writes each dump as it comes: a series of openPMD files for each mesh or particles output, and one CSV for tracks.
import { join } from "node:path";
import { trackRows } from "../../io/csv/write.ts";
import type { Layout } from "../../io/layout.ts";
import { seriesOf } from "../../io/openpmd/series.ts";
import type { Dump } from "../../runtime/outputs/dumps.ts";
import { append, exists, isPartial, list, remove, writeWhole, writing } from "./disk.ts";
import type { ResultsFolder } from "./folder.ts";

/** The bytes in each file of tracks, by its name. */
export type TrackLengths = readonly (readonly [string, number])[];

export class DumpFiles {
  readonly #folder: ResultsFolder;
  readonly #layout: Layout;
  #tracks = new Map<string, number>();

  constructor(folder: ResultsFolder, layout: Layout) {
    [this.#folder, this.#layout] = [folder, layout];
  }

  async write(dump: Dump): Promise<void> {
    const file = this.#layout.fileOf(dump);
    const path = this.#folder.at(file);
    if (dump.kind === "tracks") {
      const length = this.#tracks.get(file) ?? 0;
      this.#tracks.set(file, append(path, length, trackRows(dump, length === 0)));
      return;
    }
    const { encodeIteration } = await import("../../io/openpmd/write.ts");
    const author = Deno.env.get("USER") || Deno.env.get("USERNAME") || undefined;
    const series = seriesOf(this.#layout.names.get(dump.name)!, author);
    if ("part" in dump) return (await import("./parted_mesh.ts")).writePart(path, dump, series);
    writeWhole(path, [writing(path, () => encodeIteration(dump, series))]);
  }

  /** Makes sure that the tracks so far are on the disk, before a checkpoint counts on them. */
  settle(): TrackLengths {
    for (const path of [...this.#tracks.keys()].map((file) => this.#folder.at(file))) {
      writing(path, () => {
        using file = Deno.openSync(path, { write: true });
        file.syncSync();
      });
    }
    return [...this.#tracks];
  }

  /** The first file of tracks that is shorter than it was. */
  findCut(tracks: TrackLengths): string | undefined {
    return tracks.map(([file, length]) => ({ path: join(this.#folder.path, file), length }))
      .find(({ path, length }) => !exists(path) || Deno.statSync(path).size < length)?.path;
  }

  /** Drops what was written after a checkpoint: the run will write it again. */
  rewind(step: number, tracks: TrackLengths, trackOutputs: readonly string[]): void {
    const lengths = new Map(tracks);
    writing(this.#folder.path, () => {
      for (const name of trackOutputs) {
        const file = this.#layout.fileOf({ name, kind: "tracks", step });
        if (!lengths.has(file)) remove(this.#folder.at(file));
        else Deno.truncateSync(this.#folder.at(file), this.#tracks.set(file, lengths.get(file)!).get(file));
      }
      for (const safe of this.#layout.names.values()) {
        for (const file of list(this.#folder.at(safe))) {
          const [, stem, digits] = /^(\w+)_(\d+)\.h5$/.exec(file) ?? [];
          if (isPartial(file) || (stem === safe && Number(digits) > step)) remove(this.#folder.at(safe, file));
        }
      }
    });
  }
}
