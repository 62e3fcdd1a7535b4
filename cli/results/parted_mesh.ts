// Writes a mesh that comes in parts straight to the disk, so that it is never in memory as a whole.
import { dirname } from "node:path";
import { type Dataset, File, ready } from "h5wasm/node";
import type { Series } from "../../io/openpmd/series.ts";
import { fillIteration } from "../../io/openpmd/write.ts";
import { datasetPath, storable } from "../../io/openpmd/write_meshes.ts";
import type { MeshDump } from "../../runtime/outputs/dumps.ts";
import { partialOf, remove, writing } from "./disk.ts";

(await ready).activate_throwing_error_handler();

function append(file: File, dump: MeshDump, series: Series): void {
  const { first, end } = dump.part!;
  for (const component of dump.components) {
    const dataset = file.get(datasetPath(dump, series, component.name)) as Dataset;
    dataset.resize(dump.axes.map(({ count }) => count).with(0, end));
    dataset.write_slice([[first, end]], storable(component));
  }
}

/**
 * The file gets its name with the last part.
 *
 * @throws {RunError}
 */
export function writePart(path: string, dump: MeshDump, series: Series): void {
  const [partial, { first, end }] = [partialOf(path), dump.part!];
  writing(path, () => {
    Deno.mkdirSync(dirname(path), { recursive: true });
    try {
      const file = new File(partial, first === 0 ? "w" : "a");
      try {
        if (first === 0) fillIteration(file, dump, series);
        else append(file, dump, series);
      } finally {
        file.close();
      }
    } catch (error) {
      remove(partial);
      throw error;
    }
    if (end < dump.axes[0].count) return;
    using file = Deno.openSync(partial, { write: true });
    file.syncSync();
    Deno.renameSync(partial, path);
  });
}
