// The finished points of a scan, a file each, so that an interruption loses only those under way.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { doubt } from "../../runtime/errors.ts";
import { misuse } from "../arguments.ts";
import { list, writeWhole } from "../results/disk.ts";
import type { ResultsFolder } from "../results/folder.ts";
import type { DiagnosticLog } from "../terminal/diagnostics.ts";
import { shellWords } from "../terminal/notes.ts";
import type { Finished } from "./pool.ts";

export const POINTS = "points";
const FORMAT = { format: "sauter-scan-point", format_version: 1 } as const;
/** Part of a scan's digest. It stays as it is, so that a later release can finish a scan. */
const FIRST_READER = "0.1.0";

function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}

export class PointFiles {
  readonly #folder: ResultsFolder;
  readonly #scan: string;

  /** @param identity Everything that a point's results depend on. */
  constructor(folder: ResultsFolder, identity: unknown) {
    [this.#folder, this.#scan] = [folder, digest([FIRST_READER, identity])];
  }

  write(index: number, results: Finished): void {
    const point = { scan: this.#scan, index, results };
    const name = `point_${String(index).padStart(5, "0")}.json`;
    writeWhole(this.#folder.at(POINTS, name), [JSON.stringify({ ...FORMAT, checksum: digest(point), ...point }), "\n"]);
  }

  /**
   * Those that are whole, by their index.
   *
   * @throws {SetupError} If the folder is that of another scan.
   */
  read(log: DiagnosticLog): Map<number, Finished> {
    const { path, manifest } = this.#folder;
    if (manifest?.command !== "scan") {
      throw misuse(`There is no scan to resume in \`${path}\``, "Name its folder with --out", "nothing-to-resume");
    }
    const points = new Map<number, Finished>();
    for (const name of list(join(path, POINTS)).filter((name) => /^point_\d+\.json$/.test(name))) {
      const file = join(path, POINTS, name);
      const point = readPoint(file);
      if (!point) log.show([doubt("damaged-point", `\`${file}\` is damaged`, "That point is run again")]);
      else if (point.scan === this.#scan) points.set(point.index, point.results);
      else {
        throw misuse(
          `\`${path}\` holds a scan of another script or other settings`,
          `It was started as \`${shellWords(["sauter", "scan", manifest.script, ...manifest.settings])}\`, and its ` +
            "script.qed is a copy of that script. Resume it that way, or leave out --resume",
          "foreign-scan",
        );
      }
    }
    return points;
  }
}

function readPoint(file: string): { scan: string; index: number; results: Finished } | undefined {
  try {
    const { format, format_version, checksum, ...point } = JSON.parse(Deno.readTextFileSync(file));
    const isKnown = format === FORMAT.format && format_version === FORMAT.format_version;
    return isKnown && checksum === digest(point) ? point : undefined;
  } catch {
    return undefined;
  }
}
