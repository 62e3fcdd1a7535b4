import { openMachine } from "../arrays/open.ts";
import { requireSound } from "../checkpoint/shapes.ts";
import type { Core } from "../core.ts";
import { Driver } from "../driver.ts";
import type { VacuumProgram } from "../program/vacuum_plan.ts";
import { cannotSplit } from "../ranks/share.ts";
import { VacuumEngine } from "./engine.ts";
import { planVacuum, type VacuumGivens } from "./plan.ts";
import { SlabEngine } from "./slab_engine.ts";

/** A thread must have this many words of each set to gain more than meeting the others costs. */
const WORDS_PER_THREAD = 4000;

class VacuumDriver extends Driver<VacuumProgram, VacuumEngine> {
  override get givens(): VacuumGivens {
    return { ...super.givens, surveys: this.engine.run.surveys };
  }
}

/** Surveys are given only by a checkpoint. */
function checked({ vacuum, axes }: VacuumProgram, givens: VacuumGivens): VacuumGivens {
  const fits = givens.surveys?.every(({ wavevector }) => wavevector.length === axes.length);
  requireSound(fits === undefined || (fits && givens.surveys!.length === vacuum.sources.length), "its fields");
  return givens;
}

export const VACUUM_CORE: Core<VacuumProgram> = {
  plan: (program, formulas, givens) => planVacuum(program, formulas, checked(program, givens)).plan,
  requireSplit({ vacuum }) {
    if (vacuum.stencil) return;
    throw cannotSplit("A spectral grid", "Give `order` a number, such as 13, or run it without --mpi", vacuum.place);
  },
  async open(program, formulas, givens, options) {
    const { communicator } = options;
    const run = planVacuum(program, formulas, checked(program, givens), communicator?.rank);
    const size = { words: run.words, ownWords: run.fourier?.ownWords };
    const machine = await openMachine(program, formulas, size, options, run.space.words / WORDS_PER_THREAD);
    const engine = communicator
      ? new SlabEngine(program, machine, run, communicator)
      : new VacuumEngine(program, machine, run);
    return new VacuumDriver(program, formulas, run.plan, engine, options.onDump);
  },
};
