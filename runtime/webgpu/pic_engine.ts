// Runs the PIC core's WGSL kernels. Whole batches of steps stay on the device; only a few counters come back after each.
import type { Formulas } from "../formulas.ts";
import type { Report } from "../notices.ts";
import type { Backend, Columns, EngineState, Tallies } from "../engine.ts";
import type { PicEngine } from "../pic/engine.ts";
import { storedCells } from "../pic/extent.ts";
import type { RunPlan } from "../plan.ts";
import { laterArrays, PIC_VARIABLES, STORED_FIELDS } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import { CONTROL, NOTICE, SEGMENT, type WebGpuKernels } from "../program/webgpu_abi.ts";
import { Backup } from "./backup.ts";
import { Bins, readSum } from "./bins.ts";
import { Gpu, type GpuOptions } from "./device.ts";
import { Nursery } from "./nursery.ts";
import { BATCH_LIMIT, Queue, type Traffic } from "./queue.ts";
import { MAX_SEGMENTS, Segments } from "./segments.ts";
import { Slabs } from "./slabs.ts";
import { Steps } from "./steps.ts";
import { Transfer } from "./transfer.ts";

/** Particles loaded by one dispatch, which keeps it short. */
const LOAD_BATCH = 2 ** 20;

/** The array of a state that holds each species' largest weight so far. Its particle may be gone, but it sets the scale. */
const HEAVIEST = "heaviest";

export class WebGpuPicEngine implements PicEngine {
  readonly batchLimit = BATCH_LIMIT;
  readonly #kernels: WebGpuKernels;
  /** Stored along each axis of the grid. */
  readonly #cells: readonly number[];
  readonly #control: GPUBuffer;
  readonly #queue: Queue;
  readonly #slabs: Slabs;
  readonly #segments: Segments;
  readonly #steps: Steps;
  readonly #bins: Bins;
  readonly #backup: Backup;
  readonly #nursery: Nursery;
  readonly #transfer: Transfer;
  /** Those of a restored state, to which the device's own add. */
  #earlier: Tallies = { radiated: 0, supplied: 0, particleSteps: 0 };
  /** The control buffer as last read. */
  #status: Uint32Array = new Uint32Array();

  static async create(
    program: PicProgram,
    formulas: Formulas,
    plan: RunPlan,
    options?: GpuOptions,
  ): Promise<WebGpuPicEngine> {
    const gpu = await Gpu.open(options);
    try {
      return new WebGpuPicEngine(gpu, program, formulas, plan);
    } catch (error) {
      gpu.close();
      throw error;
    }
  }

  private constructor(
    readonly gpu: Gpu,
    readonly program: PicProgram,
    readonly formulas: Formulas,
    readonly plan: RunPlan,
  ) {
    const kernels = this.#kernels = program.webgpu!;
    this.#cells = storedCells(program, formulas);
    const controlBytes = 4 * (kernels.control.segments + MAX_SEGMENTS * SEGMENT.end);
    this.#control = gpu.buffer(
      controlBytes,
      GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST,
    );
    const queue = this.#queue = new Queue(gpu, kernels, formulas, this.#control);
    this.#slabs = new Slabs(
      queue,
      this.#cells,
      this.#lastingArrays.length,
      program.pic.grid?.place ?? program.pic.place,
    );
    this.#segments = new Segments(queue, kernels, this.#control, this.#cells, this.#slabs.isSplit);
    this.#steps = new Steps(program, formulas, queue, this.#slabs, this.#segments, () => this.#heaviest);
    this.#backup = new Backup(queue);
    this.#transfer = new Transfer(queue, this.#slabs, this.#segments);
    this.#bins = new Bins(queue, program.reductions, formulas, ({ set }, part, bound) => {
      if (set === "grid") this.#slabs.dispatch("measure_grid", part, bound);
      else for (const species of set) this.#steps.overParticles(`measure_${species}`, species, true, part, bound);
    });
    this.#nursery = new Nursery(this.#segments);
  }

  get backend(): Backend {
    return { name: "webgpu", adapter: this.gpu.adapter.name, software: this.gpu.adapter.isSoftware };
  }

  get traffic(): Traffic {
    return { ...this.#queue.traffic };
  }

  async initialize(): Promise<void> {
    this.runPasses(this.program.pic.grid?.passes.start ?? []);
    for (const [species, { source }] of this.program.pic.species.entries()) {
      if (source === undefined) continue;
      const isPlasma = source.kind === "plasma";
      const perCell = isPlasma ? this.formulas.get(source.perCell) : 1;
      const candidates = isPlasma ? this.#cells.reduce((a, b) => a * b, perCell) : this.plan.species[species].particles;
      await this.#load(species, candidates, perCell);
    }
    await this.#readStatus();
    this.#kernels.species.forEach(({ isStepped }, species) => isStepped && this.#queue.prepare(`step_${species}`));
  }

  /**
   * A device cannot allocate. So where particles are born, the state is copied before a batch, and if the births do not
   * fit, the batch is taken again with more room. Random numbers are counter-based, so that changes no result.
   */
  async advance(firstStep: number, count: number): Promise<void> {
    for (let step = firstStep; step < firstStep + count;) {
      const room = this.#nursery.reserve(firstStep + count - step);
      const { steps, targets } = room;
      if (targets.size > 0) this.#backup.save(this.#changingBuffers());
      this.#queue.setBlocks(steps, (block) => this.formulas.set(PIC_VARIABLES.index, step + block));
      const scale = this.#steps.currentScale;
      for (let block = 0; block < steps; block++) this.#steps.step(block, step + block, targets, scale);

      if (!await this.#readStatus()) {
        this.#backup.restore();
        this.#nursery.overflowed(room);
      } else if (this.#steps.currentScale < scale) {
        // A window took in heavier particles than the planner foresaw, whose currents may not have fitted.
        const heaviest = this.#heaviest.slice();
        this.#backup.restore();
        this.#queue.write(this.#control, this.#kernels.control.weights, heaviest);
        await this.#readStatus();
      } else {
        this.#nursery.sufficed(room);
        step += steps;
      }
    }
  }

  spread(moment: number): Promise<void> {
    this.#queue.setBlocks();
    this.#steps.spread(moment);
    return Promise.resolve();
  }

  runPasses(passes: readonly number[]): void {
    this.#queue.setBlocks();
    this.#steps.passes(passes);
  }

  async reduce(reductions: readonly number[]): Promise<Float64Array[][]> {
    this.#queue.setBlocks();
    return (await this.#bins.reduce(reductions)).map((totals) => [totals]);
  }

  tallies(): Promise<Tallies> {
    const status = this.#status;
    return Promise.resolve({
      radiated: this.#earlier.radiated + readSum(status, CONTROL.radiated),
      supplied: this.#earlier.supplied + readSum(status, CONTROL.supplied),
      particleSteps: this.#earlier.particleSteps + status[CONTROL.particle_steps] +
        2 ** 32 * status[CONTROL.particle_steps + 1],
    });
  }

  reports(): Promise<Report[]> {
    const reals = new Float32Array(this.#status.buffer);
    return Promise.resolve(this.program.notices.flatMap(({ figures }, notice) => {
      const record = this.#kernels.control.notices + notice * NOTICE.end;
      const key = this.#status[record + NOTICE.step];
      return key === 0
        ? []
        : [{ notice, step: 2 ** 31 - 2 - key, figures: figures.map((_, k) => reals[record + NOTICE.figures + k]) }];
    }));
  }

  collect(recording: number, set: number | "grid"): Promise<ArrayBuffer> {
    this.#queue.setBlocks();
    return this.#transfer.collect(recording, set, this.program.dumps[recording].columns.length);
  }

  async save(): Promise<EngineState> {
    const { pic } = this.program;
    const species: [string, Columns][] = [];
    for (const [index, { name }] of pic.species.entries()) {
      species.push([name, await this.#transfer.saveParticles(index, pic.storage.species[index].columns)]);
    }
    const arrays = { ...await this.saveArrays(), ...pic.grid && { [HEAVIEST]: this.#heaviest.slice() } };
    return { species: Object.fromEntries(species), arrays, tallies: await this.tallies() };
  }

  async saveArrays(): Promise<EngineState["arrays"]> {
    const arrays = this.program.pic.grid ? await this.#transfer.saveArrays() : [];
    return Object.fromEntries(
      arrays.flatMap((array, k) => this.#lastingArrays[k] ? [[this.#lastingArrays[k], array]] : []),
    );
  }

  async takeParticles(species: number): Promise<Columns> {
    const columns = await this.#transfer.saveParticles(species, this.program.pic.storage.species[species].columns);
    this.#segments.empty(species);
    return columns;
  }

  population(): number[] {
    return this.#kernels.species.map((_, species) =>
      this.#segments.of(species).reduce(
        (sum, { record, count }) => sum + count - this.#status[record + SEGMENT.dead],
        0,
      )
    );
  }

  async load({ species, arrays, tallies }: EngineState): Promise<void> {
    this.program.pic.species.forEach(({ name }, index) =>
      Object.hasOwn(species, name) && this.#transfer.loadParticles(index, species[name])
    );
    if (Object.keys(arrays).length > 0) {
      this.#transfer.loadArrays(this.#lastingArrays.map((name) => name === undefined ? name : arrays[name]));
    }
    if (arrays[HEAVIEST]) {
      this.#queue.write(this.#control, this.#kernels.control.weights, arrays[HEAVIEST] as Float32Array);
    }
    this.#earlier = tallies ?? this.#earlier;
    await this.#readStatus();
  }

  dispose(): void {
    this.gpu.close();
  }

  get #heaviest(): Float32Array {
    return new Float32Array(this.#status.buffer, 4 * this.#kernels.control.weights, this.#kernels.species.length);
  }

  /** The name of each array of the grid that belongs in a state. */
  get #lastingArrays(): (string | undefined)[] {
    return [...STORED_FIELDS, ...laterArrays(this.program.pic)];
  }

  /** Waits for the device. Returns whether all births found room; if not, what was read is dropped. */
  async #readStatus(): Promise<boolean> {
    const status = await this.#queue.read(this.#control, 0, this.#segments.controlWords);
    if (status[CONTROL.overflow]) return false;
    this.#segments.update(this.#status = status);
    return true;
  }

  /** Where a density is 0 no particle is made, so room is reserved batch by batch. */
  async #load(species: number, candidates: number, perCell: number): Promise<void> {
    const segments = this.#segments;
    const batch = Math.min(LOAD_BATCH, Math.ceil(segments.limitOf(species) / 4));
    for (let first = 0; first < candidates; first += batch) {
      const items = Math.min(batch, candidates - first);
      const [{ record, capacity, buffer }] = segments.reserve(species, items);
      const range = { items, source: Math.floor(first / perCell), first_rank: first % perCell, per_cell: perCell };
      const part = { ...this.#slabs.whole, ...range, segment_a: record, capacity_a: capacity };
      this.#queue.dispatch({ kernel: `load_${species}`, part, bound: { products_a: buffer }, items });
      segments.publish(0);
      await this.#readStatus();
    }
  }

  /** All that a step overwrites. Particles that are not stepped are only added to. */
  #changingBuffers(): GPUBuffer[] {
    const stepped = this.#segments.all.filter(({ species }) => this.#kernels.species[species].isStepped);
    return [this.#control, ...this.#slabs.all.map(({ bound }) => bound.fields), ...stepped.map(({ buffer }) => buffer)];
  }
}
