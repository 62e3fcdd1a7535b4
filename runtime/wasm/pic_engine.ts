// Runs the PIC core on WebAssembly: turns each call of the driver into jobs, and reads their results.
import type { Formulas } from "../formulas.ts";
import type { Report } from "../notices.ts";
import type { Backend, Columns, EngineState, Tallies } from "../engine.ts";
import type { PicEngine } from "../pic/engine.ts";
import { FIELD_ARRAYS, PIC_VARIABLES } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import { ACCUMULATOR, LIST, NOTICE, TILE } from "../program/wasm_abi.ts";
import type { Span } from "../ranks/share.ts";
import { BATCH_LIMIT, type Layout } from "./layout.ts";
import { NEVER } from "./memory.ts";
import { PicMachine } from "./pic_machine.ts";

export class WasmPicEngine implements PicEngine {
  readonly batchLimit = BATCH_LIMIT;
  readonly program: PicProgram;
  readonly formulas: Formulas;

  static async create(layout: Layout): Promise<WasmPicEngine> {
    return new WasmPicEngine(await PicMachine.create(layout));
  }

  protected constructor(protected readonly machine: PicMachine) {
    ({ program: this.program, formulas: this.formulas } = machine.layout);
  }

  get backend(): Backend {
    return { name: "wasm", threads: this.layout.scratches.length };
  }

  initialize(): Promise<void> {
    this.machine.writeUniforms();
    this.runPasses(this.program.pic.grid?.passes.start ?? []);
    this.program.pic.species.forEach(({ source }, species) => {
      if (!source) return;
      this.loadSpecies(species, this.formulas.get(source.kind === "plasma" ? source.perCell : source.particles));
    });
    return Promise.resolve();
  }

  async advance(firstStep: number, count: number): Promise<void> {
    const targets = this.program.pic.moments.flatMap(({ isTarget }, moment) => isTarget ? [moment] : []);
    if (targets.length === 0) return this.takeSteps(firstStep, count);
    for (let step = firstStep; step < firstStep + count; step++) {
      for (const moment of targets) await this.spread(moment);
      this.takeSteps(step, 1);
    }
  }

  spread(moment: number): Promise<void> {
    const { arrays, arrayBytes } = this.layout;
    this.machine.writeUniforms();
    this.machine.bytes(arrays + (FIELD_ARRAYS.length + moment) * arrayBytes, arrayBytes).fill(0);
    this.spreadParticles(moment);
    this.runPasses(this.program.pic.grid!.passes.moments[moment]);
    return Promise.resolve();
  }

  runPasses(passes: readonly number[]): void {
    if (passes.length > 0) this.machine.writeUniforms();
    for (const pass of passes) this.runPass(pass);
  }

  reduce(reductions: readonly number[]): Promise<Float64Array[][]> {
    const { machine, layout: { accumulators, sliceBytes, slices } } = this;
    machine.writeUniforms();
    accumulators.forEach((address, index) => {
      const isWanted = reductions.includes(index);
      machine.write(machine.kernels.accumulators + index * ACCUMULATOR.end, isWanted ? address : 0, sliceBytes[index]);
      if (isWanted) machine.bytes(address, slices * sliceBytes[index]).fill(0);
    });
    const sums = reductions.map((index) =>
      Array.from(
        { length: slices },
        (_, slice) =>
          new Float64Array(machine.view.buffer, accumulators[index] + slice * sliceBytes[index], sliceBytes[index] / 8),
      )
    );
    this.measure(sums);
    return Promise.resolve(sums);
  }

  collect(recording: number, set: number | "grid"): Promise<ArrayBuffer> {
    this.machine.writeUniforms();
    return Promise.resolve(this.machine.transfer.collect(recording, set));
  }

  async save(): Promise<EngineState> {
    return { ...this.machine.transfer.save(), tallies: await this.tallies() };
  }

  load(state: EngineState): Promise<void> {
    this.machine.withinMemory(() => this.machine.transfer.load(state));
    return Promise.resolve();
  }

  saveArrays(): Promise<EngineState["arrays"]> {
    return Promise.resolve(this.machine.transfer.saveArrays());
  }

  takeParticles(species: number): Promise<Columns> {
    return Promise.resolve(this.machine.transfer.takeParticles(species));
  }

  population(): number[] {
    return this.populationOf(this.layout.layers);
  }

  tallies(): Promise<Tallies> {
    return Promise.resolve(this.talliesAfter({ radiated: 0, supplied: 0, particleSteps: 0 }));
  }

  reports(): Promise<Report[]> {
    const { view, kernels } = this.machine;
    return Promise.resolve(this.program.notices.flatMap(({ figures }, notice) => {
      const record = kernels.notices + notice * NOTICE.end;
      const step = view.getInt32(record + NOTICE.step, true);
      if (step === NEVER) return [];
      return [{
        notice,
        step,
        item: view.getInt32(record + NOTICE.item, true),
        figures: figures.map((_, k) => view.getFloat64(record + NOTICE.figures + 8 * k, true)),
      }];
    }));
  }

  dispose(): void {
    this.machine.close();
  }

  protected get layout(): Layout {
    return this.machine.layout;
  }

  /** @param amount The particles in a cell of a plasma, or in a bunch. */
  protected loadSpecies(subject: number, amount: number): void {
    const { first, end } = this.layout.ownTiles;
    const isOneItem = this.program.pic.grid && this.program.pic.species[subject].source!.kind === "bunch";
    this.machine.run({ job: "load", phases: [Math.min(end - first, isOneItem ? 1 : Infinity)], subject, amount });
  }

  protected takeSteps(firstStep: number, count: number): void {
    for (let k = 0; k < count; k++) this.enterStep(firstStep + k, k);
    const [tiles, rows] = [this.layout.tileItems(), this.layout.rowItems()];
    const passes = this.program.pic.grid?.passes.step.length ?? 0;
    // On a grid: particles; then their exchange beside the first pass over the fields; and the other passes.
    const shape = rows > 0
      ? { phases: [tiles, tiles + rows, rows, (passes - 2) * rows], rounds: count }
      : { phases: [tiles], amount: count };
    this.machine.run({ job: "advance", firstStep, ...shape });
  }

  /** Gives a round of the next job the uniforms of a step. */
  protected enterStep(step: number, round: number): void {
    this.formulas.set(PIC_VARIABLES.index, step);
    this.machine.writeUniforms(round, "step");
  }

  protected spreadParticles(moment: number): void {
    this.machine.run({ job: "spread", phases: [this.layout.tileItems(), this.layout.rowItems()], subject: moment });
  }

  protected runPass(pass: number): void {
    this.machine.run({ job: "pass", phases: [this.layout.rowItems()], subject: pass });
  }

  /** @param _sums The slices of each reduction that is wanted, which start at 0. */
  protected measure(_sums: readonly (readonly Float64Array[])[]): void {
    this.measureSlices({ first: 0, end: this.layout.slices });
  }

  protected measureSlices({ first, end }: Span): void {
    this.machine.run({ job: "measure", phases: [end - first], subject: first, amount: this.layout.slices });
  }

  protected populationOf(layers: Span): number[] {
    const tiles = this.layout.tileAddresses(layers);
    return this.program.pic.species.map((_, species) => {
      const total = TILE.end + 2 * species * LIST.end + LIST.total;
      return tiles.reduce((sum, tile) => sum + this.machine.view.getInt32(tile + total, true), 0);
    });
  }

  /** Adds those of each tile in turn. */
  protected talliesAfter(before: Tallies): Tallies {
    const tiles = this.layout.tileAddresses();
    const total = (name: keyof Tallies): number =>
      tiles.reduce((sum, tile) => sum + this.machine.view.getFloat64(tile + TILE[name], true), before[name]);
    return { radiated: total("radiated"), supplied: total("supplied"), particleSteps: total("particleSteps") };
  }
}
