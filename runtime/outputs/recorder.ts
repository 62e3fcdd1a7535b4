// Takes dumps when they are due, and knows which particles each `tracks` follows.
import { concatenate } from "../concatenate.ts";
import type { RunPlan } from "../plan.ts";
import type { PicProgram } from "../program/program.ts";
import { declaredDumps, type DumpOutput } from "../program/storage.ts";
import { fromFirst } from "../ranks/values.ts";
import { Collector } from "./collector.ts";
import type { Dump, ParticleRecords } from "./dumps.ts";
import { methodOf, spectrumOf } from "./meshes.ts";
import type { Meter } from "./meter.ts";
import { RecordedParticles } from "./particles.ts";
import { indices, type Records } from "./records.ts";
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
      for await (const dump of this.#take(output, schedule, step, time, true)) await onDump(dump);
      schedule.times.push(time);
      schedule.due = this.#dueAfter(step, schedule);
    }
  }

  /** A dump out of turn. It has no say in which particles the run's own tracks follow. */
  async peek(output: DumpOutput, step: number, time: number): Promise<Dump | undefined> {
    const schedule = this.#schedules.get(output) ?? { due: step, times: [], tracked: new Set(), highestLot: ANY_LOT };
    return (await this.#take(output, this.onDump ? { ...schedule } : schedule, step, time, false).next()).value;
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

  /** Gives one dump, or the parts of one; and nothing on any rank but 0. */
  async *#take(
    output: DumpOutput,
    schedule: Schedule,
    step: number,
    time: number,
    mayPart: boolean,
  ): AsyncGenerator<Dump> {
    const { program, formulas } = this.meter;
    const { name, kind, set, dimension, unit } = output;
    const taken = { name, step, time, timeStep: this.plan.step };
    await this.meter.prepare(output);
    if (set !== "grid") {
      const species = await this.#particles(output, set, schedule);
      if (species) yield { kind: output.tracks ? "tracks" : "particles", ...taken, species };
      return;
    }
    const common = { ...taken, dimension, unit, unitSize: formulas.get(output.unitSize), ...methodOf(program) };
    for await (const mesh of new Collector(this.meter, output).mesh(mayPart && kind === "mesh")) {
      if (kind === "mesh") yield { kind, ...common, ...mesh };
      else yield { kind: "spectrum", ...common, ...output.waves ? mesh : spectrumOf(mesh, output.complex) };
    }
  }

  async #particles(
    output: DumpOutput,
    set: readonly number[],
    schedule: Schedule,
  ): Promise<ParticleRecords[] | undefined> {
    const { program, formulas, engine: { communicator } } = this.meter;
    const { tracks } = output;
    if (tracks && communicator) {
      const [highestLot, ids] = fromFirst(
        communicator,
        [schedule.highestLot, BigUint64Array.from(schedule.tracked)] as const,
      );
      Object.assign(schedule, { highestLot, tracked: new Set(ids) });
    }
    if (tracks) formulas.set(tracks.highestLot, schedule.highestLot);
    const parts: RecordedParticles[] = [];
    for (const species of set) {
      const read = (records: Records): RecordedParticles =>
        new RecordedParticles(program as PicProgram, formulas, species, records);
      const choose = tracks && ((own: Records) => contenders(read(own), formulas.get(tracks.count), schedule));
      const records = await new Collector(this.meter, output).particles(species, choose);
      if (records) parts.push(read(records));
    }
    if (communicator?.rank) return undefined;
    return tracks ? follow(parts, formulas.get(tracks.count), schedule) : parts.map((part) => part.read());
  }
}

/** Those of one rank's records that `follow` could choose. */
function contenders({ records, ids }: RecordedParticles, count: number, { tracked }: Schedule): Uint32Array {
  const all = indices(records.count);
  const lots = records.ints("lot", all);
  const cut = lots.toSorted()[count - 1] ?? ANY_LOT;
  return all.filter((k) => lots[k] <= cut || tracked.has(ids[k]));
}

/** Fills the places that are still free with the particles of the lowest lots, and reads those that are tracked. */
function follow(parts: readonly RecordedParticles[], count: number, schedule: Schedule): ParticleRecords[] {
  const lots = parts.map(({ records }) => records.ints("lot", indices(records.count)));

  // Those already tracked can push no more than their own number out of the lowest `count`.
  const cut = concatenate(Int32Array, lots).sort()[count - 1] ?? ANY_LOT;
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
