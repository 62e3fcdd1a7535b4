// A `vacuum` run on one of several ranks.
import type { Machine } from "../arrays/machine.ts";
import { Relay } from "../arrays/relay.ts";
import type { WasmMachine } from "../arrays/wasm_machine.ts";
import type { Communicator } from "../communicator.ts";
import { VACUUM_MOMENTS, type VacuumProgram } from "../program/vacuum_plan.ts";
import type { Box, Share, Span } from "../ranks/share.ts";
import { VacuumEngine } from "./engine.ts";
import type { VacuumRun } from "./plan.ts";
import { gatherSignal } from "./signal.ts";
import { Halo } from "./slabs.ts";
import type { StencilSpace } from "./stencil_space.ts";

export class SlabEngine extends VacuumEngine {
  readonly share: Share;
  readonly #space: StencilSpace;

  constructor(program: VacuumProgram, machine: Machine, run: VacuumRun, readonly communicator: Communicator) {
    const space = run.space as StencilSpace;
    const { lattice } = space;
    space.halo = new Halo(communicator, machine as WasmMachine, lattice, lattice.haloDepth(program.vacuum.stencil!));
    super(program, machine, run);
    this.#space = space;
    this.relay = new Relay(communicator, machine);
    this.share = {
      nodes: (recording) => [this.#box(recording === undefined ? [] : program.dumps[recording].moments)],
      extent: () => lattice.slab,
    };
  }

  protected override async transformSignal(address: number): Promise<void> {
    const { communicator, program: { vacuum: { components } }, run: { fourier } } = this;
    const { lattice } = this.#space;
    const at = address + lattice.origin;
    this.machine.launch("slab_signal", lattice.extent, { at });
    const packing = { machine: this.machine as WasmMachine, fourier: fourier!, address, components };
    gatherSignal(communicator, lattice, await this.#space.readAt(at), packing);
    if (communicator.rank === 0) this.forward(address);
  }

  protected override ownNodes(moments: readonly number[]): Span {
    const { first, counts } = this.#box(moments);
    const plane = counts.slice(0, -1).reduce((product, count) => product * count, 1);
    return { first: plane * first.at(-1)!, end: plane * (first.at(-1)! + counts.at(-1)!) };
  }

  /** The nodes that this rank visits for an output. Only rank 0 has the signal's waves. */
  #box(moments: readonly number[]): Box {
    const { lattice } = this.#space;
    if (!moments.includes(VACUUM_MOMENTS.signal)) return lattice.shownBox(lattice.slab);
    return lattice.shownBox({ first: 0, end: this.communicator.rank === 0 ? Infinity : 0 });
  }
}
