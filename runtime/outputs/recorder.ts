// Takes dumps when they are due, and knows which particles each `tracks` follows.
import type { RunPlan } from "../plan.ts";
import type { PicProgram } from "../program/program.ts";
import { declaredDumps, type DumpOutput } from "../program/storage.ts";
import type { Dump, ParticleRecords } from "./dumps.ts";
import { meshOf, methodOf, spectrumOf } from "./meshes.ts";
import type { Meter } from "./meter.ts";
import { RecordedParticles } from "./particles.ts";
import { indices, Records } from "./records.ts";
import type { OutputResult } from "./results.ts";
import { nextMultiple } from "./schedule.ts";

export type DumpHandler = (dump: Dump) => void | Promise<void>;

/** As JSON, so ids are decimal text. */
export type RecorderState = readonly {
  readonly name: string;
  readonly times: readonly number[];
  readonly tracked: readonly string[];
}[];

/** Samples of tracks that have no `every`. */
const TRACK_SAMPLES = 200;
const ANY_LOT = 2 ** 31 - 1;

interface Schedule {
  /** In steps; absent if only the last step is wanted. */
  readonly interval?: number;
  due: number;
  times: number[];
  tracked: ReadonlySet<bigint>;
  /** No particle with a higher lot is tracked, or ever will be. */
  highestLot: number;
}

export class Recorder {
  readonly #schedules = new Map<DumpOutput, Schedule>();

  constructor(readonly meter: Meter, readonly plan: RunPlan, readonly onDump?: DumpHandler) {
    for (const output of declaredDumps(meter.program)) {
      const usual = output.tracks && plan.steps / TRACK_SAMPLES;
      const interval = output.every === undefined ? usual : meter.formulas.get(output.every) / plan.step;
      const due = interval === undefined ? plan.steps : 0;
      this.#schedules.set(output, { interval, due, times: [], tracked: new Set(), highestLot: ANY_LOT });
    }
  }

  /** The next step that has a dump. */
  get due(): number {
    return this.onDump ? Math.min(...[...this.#schedules.values()].map(({ due }) => due)) : Infinity;
  }

  async takeDue(step: number, time: number): Promise<void> {
    const { onDump } = this;
    for (const [output, schedule] of this.#schedules) {
      if (onDump === undefined || schedule.due !== step) continue;
      await onDump(await this.#take(output, schedule, step, time));
      schedule.times.push(time);
      schedule.due = this.#dueAfter(step, schedule);
    }
  }

  /** A dump out of turn. It has no say in which particles the run's own tracks follow. */
  peek(output: DumpOutput, step: number, time: number): Promise<Dump> {
    const schedule = this.#schedules.get(output) ?? { due: step, times: [], tracked: new Set(), highestLot: ANY_LOT };
    return this.#take(output, this.onDump ? { ...schedule } : schedule, step, time);
  }

  result(output: DumpOutput): OutputResult {
    return { kind: output.kind, unit: output.unit, times: [...this.#schedules.get(output)!.times] };
  }

  save(): RecorderState {
    return [...this.#schedules].map(([{ name }, { times, tracked }]) => ({
      name,
      times,
      tracked: [...tracked].map(String),
    }));
  }

  resume(state: RecorderState, step: number): void {
    for (const [output, schedule] of this.#schedules) {
      const { times = [], tracked = [] } = state.find(({ name }) => name === output.name) ?? {};
      schedule.times = [...times];
      schedule.tracked = new Set(tracked.map(BigInt));
      schedule.due = this.#dueAfter(step, schedule);
    }
  }

  #dueAfter(step: number, { interval }: Schedule): number {
    const { steps } = this.plan;
    return step >= steps ? Infinity : Math.min(steps, interval === undefined ? steps : nextMultiple(step, interval));
  }

  async #take(output: DumpOutput, schedule: Schedule, step: number, time: number): Promise<Dump> {
    const { program, formulas, engine } = this.meter;
    const { name, kind, set, tracks, dimension, unit } = output;
    const taken = { name, step, time, timeStep: this.plan.step };
    const collect = async (part: number | "grid"): Promise<Records> =>
      new Records(await engine.collect(program.dumps.indexOf(output), part), output.columns, program.precision);

    await this.meter.prepare(output);
    if (set === "grid") {
      const mesh = meshOf(program, formulas, output, await collect(set));
      const common = { ...taken, dimension, unit, unitSize: formulas.get(output.unitSize), ...methodOf(program) };
      if (kind === "mesh") return { kind, ...common, ...mesh };
      return { kind: "spectrum", ...common, ...output.waves ? mesh : spectrumOf(mesh, output.complex) };
    }
    if (tracks) formulas.set(tracks.highestLot, schedule.highestLot);
    const parts: RecordedParticles[] = [];
    for (const species of set) {
      parts.push(new RecordedParticles(program as PicProgram, formulas, species, await collect(species)));
    }
    return tracks
      ? { kind: "tracks", ...taken, species: follow(parts, formulas.get(tracks.count), schedule) }
      : { kind: "particles", ...taken, species: parts.map((part) => part.read()) };
  }
}

/** Fills the places that are still free with the particles of the lowest lots, and reads those that are tracked. */
function follow(parts: readonly RecordedParticles[], count: number, schedule: Schedule): ParticleRecords[] {
  const lots = parts.map(({ records }) => records.ints("lot", indices(records.count)));
  const sorted = new Int32Array(lots.reduce((length, part) => length + part.length, 0));
  lots.reduce((at, part) => (sorted.set(part, at), at + part.length), 0);
  // Those already tracked can push no more than their own number out of the lowest `count`.
  const cut = sorted.sort()[count - 1] ?? ANY_LOT;
  const candidates: { id: bigint; lot: number }[] = [];
  let highest = 0;
  parts.forEach(({ ids }, part) =>
    ids.forEach((id, k) => {
      const lot = lots[part][k];
      if (schedule.tracked.has(id)) highest = Math.max(highest, lot);
      else if (lot <= cut) candidates.push({ id, lot });
    })
  );
  const added = candidates.sort((a, b) => a.lot - b.lot || Number(a.id - b.id)).slice(0, count - schedule.tracked.size);
  schedule.tracked = new Set([...schedule.tracked, ...added.map(({ id }) => id)]);
  if (schedule.tracked.size === count) schedule.highestLot = Math.max(highest, added.at(-1)?.lot ?? 0);
  return parts.map((part) => part.read(schedule.tracked));
}
