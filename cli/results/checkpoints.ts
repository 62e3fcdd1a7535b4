// The checkpoints of a run. Each is two files: step_N.checkpoint, as `Simulation.restore` takes it, and step_N.folder,
// with what the results folder needs to go on. The first is written last, so it never stands alone.
import { join } from "node:path";
import { CHECKPOINTS, paddedStep, RESULTS } from "../../io/layout.ts";
import { hexDigest } from "../../math/digest.ts";
import { doubt, SetupError } from "../../runtime/errors.ts";
import type { Simulation } from "../../runtime/mod.ts";
import type { PieceStore } from "../../runtime/checkpoint/pieces.ts";
import { isCount, isText, misfit } from "../../runtime/stored/shape.ts";
import { misuse } from "../arguments.ts";
import type { DiagnosticLog } from "../terminal/diagnostics.ts";
import { shellWords } from "../terminal/notes.ts";
import { exists, isPartial, list, reasonOf, remove, writeWhole, writing } from "./disk.ts";
import type { DumpFiles, TrackLengths } from "./dump_files.ts";
import type { ResultsFolder } from "./folder.ts";
import { pieceFiles } from "./piece_files.ts";

/** The newest, and one to fall back on. */
const KEPT = 2;
const SIGNATURE = "sauter-folder-state 1";
const NEWLINE = 10;

export interface FolderState {
  readonly tracks: TrackLengths;
  /** The report's copies of the dumps so far; empty if there are none. */
  readonly report: Uint8Array;
}

/** A line with the signature and the checksum of the rest, a line of JSON, and the report's bytes. */
async function encodeState(step: number, { tracks, report }: FolderState): Promise<(string | Uint8Array)[]> {
  const body = await new Blob([`${JSON.stringify({ step, tracks })}\n`, report as Uint8Array<ArrayBuffer>]).bytes();
  return [`${SIGNATURE} ${await hexDigest(body)}\n`, body];
}

function isTrackLength(entry: unknown): boolean {
  return Array.isArray(entry) && isText(entry[0]) && /^\w+\.csv$/.test(entry[0]) && isCount(entry[1]);
}

async function decodeState(bytes: Uint8Array, step: number): Promise<FolderState | undefined> {
  const cut = (bytes: Uint8Array): [string, Uint8Array] => {
    const end = bytes.indexOf(NEWLINE) + 1;
    return [new TextDecoder().decode(bytes.subarray(0, end)), bytes.slice(end)];
  };
  const [head, body] = cut(bytes);
  if (head !== `${SIGNATURE} ${await hexDigest(body)}\n`) return undefined;
  const [line, report] = cut(body);
  try {
    const state = JSON.parse(line);
    if (report.length > 0) (await import("../../io/report/mod.ts")).ReportData.fromBytes(report);
    return state.step === step && !misfit(state.tracks, [isTrackLength]) ? { tracks: state.tracks, report } : undefined;
  } catch {
    return undefined;
  }
}

function damage(message: string): SetupError {
  return misuse(message, undefined, "damaged-checkpoint");
}

export class Checkpoints {
  readonly #folder: ResultsFolder;
  /** The steps of those that count as whole, oldest first. */
  #steps: number[] = [];

  constructor(folder: ResultsFolder) {
    this.#folder = folder;
  }

  get newest(): number | undefined {
    return this.#steps.at(-1);
  }

  /** @throws {RunError} If it cannot be written. The earlier ones are then untouched. */
  async write(simulation: Simulation, state: FolderState): Promise<void> {
    const { step } = simulation.progress;
    if (step === this.newest) return;
    const stem = this.#folder.at(CHECKPOINTS, `step_${paddedStep(step)}`);
    try {
      const bytes = await simulation.checkpoint(pieceFiles(stem));
      writeWhole(`${stem}.folder`, await encodeState(step, state));
      writeWhole(`${stem}.checkpoint`, [bytes]);
      this.#steps = [...this.#steps, step].slice(-KEPT);
    } finally {
      this.prune();
    }
  }

  /** Removes all but those that count as whole. */
  prune(): void {
    const folder = this.#folder.at(CHECKPOINTS);
    writing(folder, () => {
      for (const name of list(folder)) {
        const [, digits] = /^step_(\d+)(\.checkpoint|\.folder|_\d+\.piece)$/.exec(name) ?? [];
        if (isPartial(name) || (digits && !this.#steps.includes(Number(digits)))) remove(join(folder, name));
      }
    });
  }

  /**
   * Restores the newest whole checkpoint, and changes nothing on the disk.
   *
   * @throws {SetupError} If none is whole, or it belongs to another run.
   */
  async restore(
    restore: (bytes: Uint8Array, pieces: PieceStore) => Promise<Simulation>,
    dumps: DumpFiles,
    log: DiagnosticLog,
  ): Promise<{ simulation: Simulation; state: FolderState }> {
    const folder = join(this.#folder.path, CHECKPOINTS);
    const steps = list(folder).flatMap((name) => /^step_(\d{8,})\.checkpoint$/.exec(name)?.[1] ?? []).map(Number)
      .sort((a, b) => a - b);
    const faults: string[] = [];
    for (const step of steps.toReversed()) {
      const stem = join(folder, `step_${paddedStep(step)}`);
      const read = (path: string): Promise<Uint8Array> =>
        Deno.readFile(path).catch((error) => Promise.reject(damage(`Cannot read \`${path}\`: ${reasonOf(error)}`)));
      let simulation: Simulation | undefined;
      try {
        simulation = await restore(await read(`${stem}.checkpoint`), pieceFiles(stem));
        const state = await decodeState(await read(`${stem}.folder`), simulation.progress.step);
        if (!state) throw damage(`\`${stem}.folder\`, which goes with it, is damaged or of another checkpoint`);
        const cut = dumps.findCut(state.tracks);
        if (cut) throw damage(`The tracks in \`${cut}\` have been cut or removed since`);
        const help = `The run goes on from step ${step}`;
        log.show(faults.map((message) => doubt("damaged-checkpoint", message, help)));
        this.#steps = steps.filter((earlier) => earlier <= step).slice(-KEPT);
        return { simulation, state };
      } catch (error) {
        await simulation?.dispose();
        const [found] = error instanceof SetupError ? error.diagnostics : [];
        const message = `Cannot resume from \`${stem}.checkpoint\`. ${found?.message}`;
        if (found?.code === "damaged-checkpoint") faults.push(message);
        else throw found?.code === "foreign-checkpoint" ? misuse(message, this.#howItStarted(), found.code) : error;
      }
    }
    const help = "Start again with --overwrite in place of --resume";
    if (faults.length > 0) {
      throw new SetupError(faults.flatMap((text) => misuse(text, help, "damaged-checkpoint").diagnostics));
    }
    throw misuse(
      `There is no checkpoint to resume from in \`${this.#folder.path}\``,
      exists(join(this.#folder.path, RESULTS))
        ? `That run has ended: see its ${RESULTS}. ${help}`
        : `${help}, and add --checkpoint-every to get some`,
      "nothing-to-resume",
    );
  }

  #howItStarted(): string {
    const { script, settings } = this.#folder.manifest ?? {};
    const start = settings && ` It was started as \`${shellWords(["sauter", "run", script!, ...settings])}\`,` +
        ` and \`${join(this.#folder.path, "script.qed")}\` is a copy of that script`;
    return `Resume with the script and the settings of that run.${start ?? ""}`;
  }
}
