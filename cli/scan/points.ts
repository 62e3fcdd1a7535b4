// The finished points of a scan, a file each, so that an interruption loses only those under way.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { doubt } from "../../runtime/errors.ts";
import type { Program } from "../../runtime/mod.ts";
import {
  DIAGNOSTIC,
  either,
  isCount,
  isOutputValue,
  isReal,
  isText,
  misfit,
  type Shape,
} from "../../runtime/stored/shape.ts";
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

const POINT: Shape = {
  scan: isText,
  index: isCount,
  results: {
    status: (status) => status === "done",
    outputs: { "*": { value: isOutputValue, "error?": isOutputValue, unit: isText } },
    expectations: [{ passed: (passed) => typeof passed === "boolean" }],
    diagnostics: [DIAGNOSTIC],
    timing: { setup_s: isReal, loop_s: isReal, steps: isReal, particle_steps: isReal },
    params: { "*": { value: either(isOutputValue, (value) => typeof value === "boolean"), unit: isText } },
    seed: isReal,
  },
};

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
   * @param count Points of the scan.
   * @throws {SetupError} If the folder is that of another scan.
   */
  read(log: DiagnosticLog, program: Program, count: number): Map<number, Finished> {
    const { path, manifest } = this.#folder;
    if (manifest?.command !== "scan") {
      throw misuse(`There is no scan to resume in \`${path}\``, "Name its folder with --out", "nothing-to-resume");
    }
    const points = new Map<number, Finished>();
    for (const name of list(join(path, POINTS)).filter((name) => /^point_\d+\.json$/.test(name))) {
      const file = join(path, POINTS, name);
      const point = readPoint(file);
      const isOurs = point?.scan === this.#scan;
      if (!point || (isOurs && !(point.index < count && isOf(program, point.results)))) {
        log.show([doubt("damaged-point", `\`${file}\` is damaged`, "That point is run again")]);
      } else if (isOurs) points.set(point.index, point.results);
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

/** Whether the results have all that the program gives. */
function isOf({ outputs, params, expectations }: Program, results: Finished): boolean {
  const sameNames = (wanted: readonly { name: string }[], found: object): boolean =>
    String(wanted.map(({ name }) => name).sort()) === String(Object.keys(found).sort());
  return sameNames(outputs, results.outputs) && results.expectations.length === expectations.length &&
    sameNames(params.filter(({ components }) => components.length > 0), results.params);
}

function readPoint(file: string): { scan: string; index: number; results: Finished } | undefined {
  try {
    const { format, format_version, checksum, ...point } = JSON.parse(Deno.readTextFileSync(file));
    const isKnown = format === FORMAT.format && format_version === FORMAT.format_version;
    return isKnown && checksum === digest(point) && !misfit(point, POINT) ? point : undefined;
  } catch {
    return undefined;
  }
}
