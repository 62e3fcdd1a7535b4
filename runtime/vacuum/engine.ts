// Takes the steps of a `vacuum` run, on either backend. See scheme.ts for the method.
import type { Machine } from "../arrays/machine.ts";
import { NodeEngine } from "../arrays/node_engine.ts";
import { foreign } from "../checkpoint/container.ts";
import { LIGHT_SPEED } from "../constants.ts";
import type { EngineState } from "../engine.ts";
import type { Reals } from "../outputs/dumps.ts";
import { CLOCK } from "../program/program.ts";
import { packedAxes, VACUUM_MOMENTS, VACUUM_VARIABLES, type VacuumProgram } from "../program/vacuum_plan.ts";
import type { Piece } from "../ranks/share.ts";
import type { VacuumRun } from "./plan.ts";
import { cutSlab } from "./slabs.ts";
import type { Task } from "./space.ts";
import type { StencilSpace } from "./stencil_space.ts";

export class VacuumEngine extends NodeEngine<VacuumProgram> {
  readonly batchLimit = 1024;
  readonly #step: readonly Task[];

  constructor(program: VacuumProgram, machine: Machine, readonly run: VacuumRun) {
    super(program, machine, run.outputAddress);
    const { space, fourier, sets, injects, plan, scheme: { nodes, weights, degrees, isCentred } } = run;
    fourier?.install(machine);
    space.install(machine);
    const length = LIGHT_SPEED * plan.step;
    this.#step = nodes.flatMap((node, k): Task[] => [
      ...k > 0 ? [space.flow((node - nodes[k - 1]) * length, degrees[k - 1])] : [],
      ...injects ? [(): void => (space as StencilSpace).inject(weights[k] * length, node * length)] : [],
      ...sets.includes("deviation") ? [space.kick(weights[k] * length, isCentred)] : [],
    ]);
  }

  initialize(): Promise<void> {
    return Promise.resolve(this.run.space.start());
  }

  advance(firstStep: number, count: number): Promise<void> {
    for (let step = firstStep; step < firstStep + count; step++) {
      this.machine.step = step;
      const before = this.#moveClock(step);
      for (const task of this.#step) task();
      const cells = this.#moveClock(step + 1) - before;
      if (cells > 0) (this.run.space as StencilSpace).shift(cells);
    }
    return Promise.resolve();
  }

  spread(moment: number): Promise<void> {
    const { space } = this.run;
    if (moment === VACUUM_MOMENTS.fields) return Promise.resolve(space.reveal());
    const address = space.borrow();
    this.formulas.set(VACUUM_VARIABLES.signal, address);
    return this.transformSignal(address);
  }

  async save(): Promise<EngineState> {
    const arrays: Record<string, Reals> = {};
    for (const set of this.run.sets) arrays[set] = await this.run.space.read(set);
    return { species: {}, arrays };
  }

  load({ arrays }: EngineState): Promise<void> {
    for (const set of this.run.sets) {
      if (arrays[set] && this.run.space.write(set, arrays[set])) continue;
      throw foreign("holds its fields in another layout", "Resume it with the version that wrote it");
    }
    return Promise.resolve();
  }

  async loadPieces(pieces: readonly Piece[]): Promise<void> {
    const { space, sets } = this.run;
    await this.load({ species: {}, arrays: await cutSlab((space as StencilSpace).lattice, sets, pieces) ?? {} });
  }

  protected transformSignal(address: number): Promise<void> {
    this.machine.launch("pack_signal", this.run.fourier!.elements());
    return Promise.resolve(this.forward(address));
  }

  protected forward(address: number): void {
    this.run.fourier!.forward(this.machine, address, address, packedAxes(this.program.vacuum.components).length);
  }

  /** Returns the cells that the window has moved by then. */
  #moveClock(step: number): number {
    const { shift } = this.program.vacuum;
    this.formulas.set(CLOCK.index, step);
    return shift === undefined ? 0 : this.formulas.get(shift);
  }
}
