import { openMachine } from "../arrays/open.ts";
import type { Core } from "../core.ts";
import { Driver } from "../driver.ts";
import type { VacuumProgram } from "../program/vacuum_plan.ts";
import { VacuumEngine } from "./engine.ts";
import { planVacuum, type VacuumGivens } from "./plan.ts";

/** A thread must have this many words of each set to gain more than meeting the others costs. */
const WORDS_PER_THREAD = 4000;

class VacuumDriver extends Driver<VacuumProgram, VacuumEngine> {
  override get givens(): VacuumGivens {
    return { ...super.givens, surveys: this.engine.run.surveys };
  }
}

export const VACUUM_CORE: Core<VacuumProgram> = {
  plan: (program, formulas, givens) => planVacuum(program, formulas, givens).plan,
  async open(program, formulas, givens, options) {
    const run = planVacuum(program, formulas, givens);
    const size = { words: run.words, ownWords: run.fourier?.ownWords };
    const machine = await openMachine(program, formulas, size, options, run.space.words / WORDS_PER_THREAD);
    return new VacuumDriver(program, formulas, run.plan, new VacuumEngine(program, machine, run), options.onDump);
  },
};
