// Runs the PIC core's WebAssembly kernels: fills their memory, describes each job in its header, and reads results.
import { fault, RunError } from "../errors.ts";
import { formatBytes } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import type { Report } from "../notices.ts";
import type { Backend, Columns, EngineState, Tallies } from "../engine.ts";
import type { PicEngine } from "../pic/engine.ts";
import { MAX_MEMORY, type RunPlan } from "../plan.ts";
import { FIELD_ARRAYS, PIC_VARIABLES } from "../program/pic_plan.ts";
import type { PicProgram, Uniform } from "../program/program.ts";
import {
  ACCUMULATOR,
  HEADER,
  JOBS,
  LEAST_PAGES,
  LIST,
  NOTICE,
  TILE,
  UNIFORM_BYTES,
  type WasmKernels,
} from "../program/wasm_abi.ts";
import { BATCH_LIMIT, Layout } from "./layout.ts";
import { Pool } from "./pool.ts";
import { Transfer } from "./transfer.ts";

const PAGE_BYTES = 65536;
const NEVER = 2 ** 31 - 1;

interface Job {
  readonly job: keyof typeof JOBS;
  /** The number of items in each phase. */
  readonly phases: readonly number[];
  readonly rounds?: number;
  readonly subject?: number;
  readonly amount?: number;
  readonly firstStep?: number;
}

function outOfMemory(bytes: number, when: string): RunError {
  const message = `The run is out of memory ${when}: it needs more than ${formatBytes(bytes)}`;
  return new RunError([
    fault("out-of-memory", message, "Use fewer particles or cells; `min_energy` of `compton` keeps fewer photons"),
  ]);
}

export class WasmPicEngine implements PicEngine {
  readonly batchLimit = BATCH_LIMIT;
  readonly #kernels: WasmKernels;
  /** Covers what the layout places, which is all that the host touches. */
  readonly #view: DataView;
  #stamp = 1;

  static async create(program: PicProgram, formulas: Formulas, plan: RunPlan, threads: number): Promise<WasmPicEngine> {
    const layout = new Layout(program, formulas, plan, threads);
    let memory: WebAssembly.Memory;
    try {
      memory = new WebAssembly.Memory({
        initial: Math.max(LEAST_PAGES, Math.ceil(layout.end / PAGE_BYTES)),
        maximum: MAX_MEMORY / PAGE_BYTES,
        shared: true,
      });
    } catch {
      throw outOfMemory(Math.min(layout.end, MAX_MEMORY), "at the start");
    }
    const { module, instance } = await WebAssembly.instantiate(program.wasm!.module, { env: { memory } });
    return new WasmPicEngine(
      program,
      formulas,
      layout,
      memory,
      new Transfer(program, layout, memory, instance),
      () => new Pool(module, instance, memory, layout.scratches),
    );
  }

  readonly #pool: Pool;

  private constructor(
    readonly program: PicProgram,
    readonly formulas: Formulas,
    readonly layout: Layout,
    memory: WebAssembly.Memory,
    private readonly transfer: Transfer,
    startPool: () => Pool,
  ) {
    this.#kernels = program.wasm!;
    this.#view = new DataView(memory.buffer);
    this.#writeLayout();
    this.#writeUniforms(this.#kernels.fixed.address, this.#kernels.fixed.uniforms);
    for (const { address, values } of this.#kernels.tables) {
      new Uint8Array(memory.buffer, address).set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
    }
    this.#pool = startPool();
  }

  get backend(): Backend {
    return { name: "wasm", threads: this.layout.scratches.length };
  }

  initialize(): Promise<void> {
    const { layout, formulas } = this;
    const tiles = layout.tiling.tiles.length;
    this.#writeUniforms(layout.varying, this.#kernels.varying);
    this.runPasses(this.program.pic.grid?.passes.start ?? []);
    this.program.pic.species.forEach(({ source }, subject) => {
      if (source?.kind === "plasma") {
        this.#run({ job: "load", phases: [tiles], subject, amount: formulas.get(source.perCell) });
      } else if (source) {
        this.#run({
          job: "load",
          phases: [layout.rowItems > 0 ? 1 : tiles],
          subject,
          amount: formulas.get(source.particles),
        });
      }
    });
    return Promise.resolve();
  }

  async advance(firstStep: number, count: number): Promise<void> {
    const targets = this.program.pic.moments.flatMap(({ isTarget }, moment) => isTarget ? [moment] : []);
    if (targets.length === 0) return this.#takeSteps(firstStep, count);
    for (let step = firstStep; step < firstStep + count; step++) {
      for (const moment of targets) await this.spread(moment);
      await this.#takeSteps(step, 1);
    }
  }

  #takeSteps(firstStep: number, count: number): Promise<void> {
    const { varying } = this.#kernels;
    for (let k = 0; k < count; k++) {
      this.formulas.set(PIC_VARIABLES.index, firstStep + k);
      this.#writeUniforms(this.layout.varying + k * varying.length * UNIFORM_BYTES, varying, "step");
    }
    const { rowItems: rows, tileItems: tiles } = this.layout;
    const passes = this.program.pic.grid?.passes.step.length ?? 0;
    // On a grid: particles; then their exchange beside the first pass over the fields; and the other passes.
    const shape = rows > 0
      ? { phases: [tiles, tiles + rows, rows, (passes - 2) * rows], rounds: count }
      : { phases: [tiles], amount: count };
    this.#run({ job: "advance", firstStep, ...shape });
    return Promise.resolve();
  }

  spread(moment: number): Promise<void> {
    const { arrays, arrayBytes, tileItems, rowItems, varying } = this.layout;
    this.#writeUniforms(varying, this.#kernels.varying);
    new Uint8Array(this.#view.buffer, arrays + (FIELD_ARRAYS.length + moment) * arrayBytes, arrayBytes).fill(0);
    this.#run({ job: "spread", phases: [tileItems, rowItems], subject: moment });
    this.runPasses(this.program.pic.grid!.passes.moments[moment]);
    return Promise.resolve();
  }

  runPasses(passes: readonly number[]): void {
    if (passes.length > 0) this.#writeUniforms(this.layout.varying, this.#kernels.varying);
    for (const subject of passes) this.#run({ job: "pass", phases: [this.layout.rowItems], subject });
  }

  reduce(reductions: readonly number[]): Promise<Float64Array[][]> {
    const { accumulators, sliceBytes, slices, varying } = this.layout;
    const { buffer } = this.#view;
    this.#writeUniforms(varying, this.#kernels.varying);
    accumulators.forEach((address, index) => {
      const isWanted = reductions.includes(index);
      this.#write(this.#kernels.accumulators + index * ACCUMULATOR.end, isWanted ? address : 0, sliceBytes[index]);
      if (isWanted) new Uint8Array(buffer, address, slices * sliceBytes[index]).fill(0);
    });
    this.#run({ job: "measure", phases: [slices] });
    return Promise.resolve(
      reductions.map((index) =>
        Array.from(
          { length: slices },
          (_, slice) =>
            new Float64Array(buffer, accumulators[index] + slice * sliceBytes[index], sliceBytes[index] / 8),
        )
      ),
    );
  }

  collect(recording: number, set: number | "grid"): Promise<ArrayBuffer> {
    this.#writeUniforms(this.layout.varying, this.#kernels.varying);
    return Promise.resolve(this.transfer.collect(recording, set));
  }

  async save(): Promise<EngineState> {
    return { ...this.transfer.save(), tallies: await this.tallies() };
  }

  load(state: EngineState): Promise<void> {
    this.#withinMemory(() => this.transfer.load(state));
    return Promise.resolve();
  }

  saveArrays(): Promise<EngineState["arrays"]> {
    return Promise.resolve(this.transfer.saveArrays());
  }

  takeParticles(species: number): Promise<Columns> {
    return Promise.resolve(this.transfer.takeParticles(species));
  }

  population(): number[] {
    return this.program.pic.species.map((_, species) => {
      const total = TILE.end + 2 * species * LIST.end + LIST.total;
      return this.layout.tiling.tiles.reduce(
        (sum, _, tile) => sum + this.#view.getInt32(this.#tileAddress(tile) + total, true),
        0,
      );
    });
  }

  tallies(): Promise<Tallies> {
    const total = (offset: number): number =>
      this.layout.tiling.tiles.reduce(
        (sum, _, tile) => sum + this.#view.getFloat64(this.#tileAddress(tile) + offset, true),
        0,
      );
    return Promise.resolve({
      radiated: total(TILE.radiated),
      supplied: total(TILE.supplied),
      particleSteps: total(TILE.particleSteps),
    });
  }

  reports(): Promise<Report[]> {
    return Promise.resolve(this.program.notices.flatMap(({ figures }, notice) => {
      const record = this.#kernels.notices + notice * NOTICE.end;
      const step = this.#view.getInt32(record + NOTICE.step, true);
      if (step === NEVER) return [];
      return [{
        notice,
        step,
        figures: figures.map((_, k) => this.#view.getFloat64(record + NOTICE.figures + 8 * k, true)),
      }];
    }));
  }

  dispose(): void {
    this.#pool.close();
  }

  #run({ job, phases, rounds = 1, subject = 0, amount = 0, firstStep = -1 }: Job): void {
    const words = { job: JOBS[job], subject, amount, rounds, firstStep, firstStamp: this.#stamp };
    for (const [name, value] of Object.entries(words)) this.#write(HEADER[name as keyof typeof words], value);
    this.#write(HEADER.phaseItems, ...[0, 1, 2, 3].map((phase) => phases[phase] ?? 0));
    this.#stamp += rounds;
    this.#withinMemory(() => this.#pool.perform());
  }

  #withinMemory(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!this.#view.getInt32(HEADER.outOfMemory, true)) throw error;
      const step = this.#view.getInt32(HEADER.failedStep, true);
      throw outOfMemory(this.#view.getUint32(HEADER.poolNext, true), step < 0 ? "at the start" : `in step ${step + 1}`);
    }
  }

  #tileAddress(index: number): number {
    return this.layout.tiles + index * this.#kernels.tileBytes;
  }

  #write(address: number, ...words: readonly number[]): void {
    words.forEach((word, k) => this.#view.setInt32(address + 4 * k, word, true));
  }

  /** Writes all of `uniforms`, or only those that change this often. */
  #writeUniforms(address: number, uniforms: readonly Uniform[], only?: Uniform["changes"]): void {
    for (const { formula, type, changes } of uniforms) {
      if (only === undefined || changes === only) {
        const value = this.formulas.get(formula);
        if (type === "int") this.#view.setInt32(address, value, true);
        else if (this.program.precision === "f32") this.#view.setFloat32(address, value, true);
        else this.#view.setFloat64(address, value, true);
      }
      address += UNIFORM_BYTES;
    }
  }

  #writeLayout(): void {
    const { layout } = this;
    const { tiles, order, counts } = layout.tiling;
    for (
      const name of ["varying", "tiles", "tileOrder", "arrays", "arrayBytes", "rowsPerItem", "tilesPerItem"] as const
    ) {
      this.#write(HEADER[name], layout[name]);
    }
    this.#write(HEADER.tileCount, tiles.length);
    this.#write(HEADER.tilesAlong, ...counts);
    this.#write(HEADER.cells, ...layout.cells);
    this.#write(HEADER.strideY, ...layout.strides.slice(1));
    this.#write(HEADER.poolNext, layout.end);
    this.#write(HEADER.memoryPages, this.#view.byteLength / PAGE_BYTES);
    this.#write(HEADER.failedStep, NEVER);
    this.program.notices.forEach((_, notice) =>
      this.#write(this.#kernels.notices + notice * NOTICE.end + NOTICE.step, NEVER)
    );
    order.forEach((index, rank) => {
      const { origin, extent, neighbours } = tiles[index];
      const record = this.#tileAddress(index);
      this.#write(layout.tileOrder + 4 * rank, index);
      this.#write(record + TILE.origin, ...origin);
      this.#write(record + TILE.extent, ...extent);
      this.#write(record + TILE.rank, rank);
      this.#write(record + TILE.neighbourCount, neighbours.length);
      this.#write(record + TILE.neighbours, ...neighbours.map((neighbour) => this.#tileAddress(neighbour)));
    });
  }
}
