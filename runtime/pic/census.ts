// Keeps a run within its `max_particles` and its memory. Particles are counted at steps that follow from earlier counts
// alone, more often as a limit draws near, so merges fall on the same steps however a run is batched or resumed.
import { doubt, fault, MemoryLimitError } from "../errors.ts";
import { formatBytes, formatNumber } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import { MAX_MEMORY, type RunPlan } from "../plan.ts";
import type { Diagnostic, PicProgram } from "../program/program.ts";
import type { PicEngine } from "./engine.ts";
import { leastThat } from "./merging/groups.ts";
import { Merger } from "./merging/mod.ts";

/** The most steps between two counts: where the user has set a limit, and where only WebAssembly has. */
const LONGEST_INTERVAL = { asked: 16, unasked: 256 } as const;
/** The share of a limit that a merge leaves. */
const AFTER_MERGE = 0.75;
/** Leaves room for pages that are not full, and for particles on their way between tiles. */
const USABLE_WASM_MEMORY = 0.875 * MAX_MEMORY;

export interface CensusState {
  /** The step of the last count, and of the next. */
  readonly taken: number;
  readonly due: number;
  /** By species: its particles, how many it gained in a step, and how many a merge last could not get below. */
  readonly counts: readonly number[];
  readonly gains: readonly number[];
  readonly floors: readonly number[];
}

export class Census {
  /** Absent until the start, and in a run whose particles need no watching. */
  state?: CensusState;
  readonly #merger: Merger;
  readonly #longest: number;

  constructor(
    readonly program: PicProgram,
    readonly formulas: Formulas,
    readonly plan: RunPlan,
    readonly engine: PicEngine,
    readonly maxMemory = Infinity,
  ) {
    this.#merger = new Merger(program, formulas, plan, engine);
    const isAsked = maxMemory < Infinity || program.pic.species.some(({ merging }) => merging);
    this.#longest = LONGEST_INTERVAL[isAsked ? "asked" : "unasked"];
  }

  get due(): number {
    return this.state?.due ?? Infinity;
  }

  /** Call it once the particles are in place. */
  begin(step: number, saved?: CensusState): void {
    const { species, processes } = this.program.pic;
    const mayOutgrow = this.#memory < Infinity && processes.some(({ products }) => products.length > 0);
    if (!mayOutgrow && !species.some(({ merging }) => merging)) return;
    const none = species.map(() => 0);
    // The limit may be a new one. Only merges must keep to their steps.
    if (saved && !species.some(({ merging }) => merging)) saved = { ...saved, due: step + 1 };
    this.state = saved ?? { taken: step, due: step + 1, counts: this.engine.population(), gains: none, floors: none };
  }

  /** Counts, and merges what has outgrown a limit. Returns the warnings. */
  async take(step: number): Promise<Diagnostic[]> {
    const before = this.state!;
    const counts = this.engine.population();
    const gains = counts.map((count, k) => Math.max(0, count - before.counts[k]) / (step - before.taken));
    const floors = [...before.floors];
    const warnings: Diagnostic[] = [];
    const affordable = this.#affordable(counts, gains);
    for (const [k, { name, merging }] of this.program.pic.species.entries()) {
      if (!merging || counts[k] <= Math.min(this.#mostOf(k, floors), affordable)) continue;
      const most = this.#mostOf(k, []);
      const wanted = Math.min(AFTER_MERGE * Math.min(most, counts[k]), affordable);
      counts[k] = await this.#merger.merge(k, Math.max(2, Math.floor(wanted)));
      floors[k] = counts[k] > most ? counts[k] : 0;
      if (counts[k] <= most) continue;
      const message = `Merging leaves \`${name}\` with ${formatNumber(counts[k])} particles after step ${step}, ` +
        `above its \`max_particles\` of ${formatNumber(most)}`;
      const help = "Only close particles merge, and two are left of each group. Raise `max_particles`";
      warnings.push(doubt("cannot-merge", message, help, merging.place));
    }
    const stepsLeft = Math.min(
      (this.#memory - this.#used(counts)) / this.#bytes(gains) || Infinity,
      ...gains.map((gain, k) => gain > 0 ? (this.#mostOf(k, floors) - counts[k]) / gain : Infinity),
    );
    const interval = Math.max(1, Math.min(Math.floor(stepsLeft / 2), 2 * (step - before.taken), this.#longest));
    this.state = { taken: step, due: Math.min(step + interval, this.plan.steps), counts, gains, floors };
    return warnings;
  }

  /** @throws {MemoryLimitError} If one more step is likely to exceed the memory. */
  demandRoom(step: number): void {
    if (this.state === undefined) return;
    const { counts, gains } = this.state;
    const [used, gain] = [this.#used(counts), this.#bytes(gains)];
    if (gain === 0 || used + gain <= this.#memory) return;
    const { name, place, merging } = this.program.pic.species[gains.indexOf(Math.max(...gains))];
    const message = `The run has reached its memory limit of ${formatBytes(this.#memory)} after step ${step} of ` +
      `${this.plan.steps}: its ${formatNumber(counts.reduce((a, b) => a + b))} particles bring it to ${
        formatBytes(used)
      }, ` +
      `and each step adds ${formatBytes(gain)}, most of all to \`${name}\`${
        merging ? ", which merges no further" : ""
      }`;
    const more = this.#memory === this.maxMemory
      ? "Resume with a larger `--max-memory`"
      : "Resume on more ranks with `--mpi`, or with `--backend webgpu`";
    const fewer = merging ? "fewer cells or particles" : "`process merging {}`";
    throw new MemoryLimitError([
      fault("memory-limit", message, `No particle is lost. ${more}, or start again with ${fewer}`, place),
    ]);
  }

  /** For all ranks together. */
  get #memory(): number {
    const { backend, memorySpread = 1 } = this.engine;
    return Math.min(this.maxMemory, backend.name === "wasm" ? USABLE_WASM_MEMORY * memorySpread : Infinity);
  }

  /** The count above which a species is merged. One that could not get below its limit must first grow again. */
  #mostOf(species: number, floors: readonly number[]): number {
    const limit = this.program.pic.species[species].merging?.maxParticles;
    return limit === undefined ? Infinity : Math.max(this.formulas.get(limit), (floors[species] ?? 0) / AFTER_MERGE);
  }

  /** If the memory is about to run out, the count that the species which merge must all get down to. */
  #affordable(counts: readonly number[], gains: readonly number[]): number {
    const room = this.#memory - 2 * this.#bytes(gains);
    if (this.#used(counts) <= room) return Infinity;
    const usedAt = (cap: number): number =>
      this.#used(counts.map((count, k) => this.program.pic.species[k].merging ? Math.min(count, cap) : count));
    const goal = usedAt(0) + AFTER_MERGE * (room - usedAt(0));
    // Where other species fill the memory, merging these to nothing would only spoil the checkpoint.
    return goal > usedAt(0) + (this.#used(counts) - usedAt(0)) / 16
      ? leastThat((cap) => usedAt(cap + 1) > goal, 2, Math.max(...counts))
      : Infinity;
  }

  #bytes(counts: readonly number[]): number {
    return counts.reduce((bytes, count, k) => bytes + count * this.plan.species[k].bytesEach, 0);
  }

  #used(counts: readonly number[]): number {
    return this.plan.memory + this.#bytes(counts.map((count, k) => count - this.plan.species[k].particles));
  }
}
