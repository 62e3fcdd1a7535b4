import { openMachine } from "../arrays/open.ts";
import { chooseBackend } from "../backends.ts";
import type { Core } from "../core.ts";
import type { WorldlineProgram } from "../program/worldline_plan.ts";
import { WorldlineDriver } from "./driver.ts";
import { SUMS_ARRAY, WorldlineEngine } from "./engine.ts";
import { planWork } from "./plan.ts";

export const WORLDLINE_CORE: Core<WorldlineProgram> = {
  plan: (program, formulas) => planWork(program, formulas, program.webgpu && !program.wasm ? "webgpu" : "wasm").plan,
  requireSplit() {},
  async open(program, formulas, _givens, options) {
    const work = planWork(program, formulas, chooseBackend(program, options));
    const machine = await openMachine(
      program,
      formulas,
      work.layout,
      options,
      work.tasks.list.length > 0 ? Infinity : 1,
    );
    return new WorldlineDriver(program, formulas, new WorldlineEngine(machine, work, options.communicator));
  },
  missingPart: (_, { arrays }) => arrays[SUMS_ARRAY] ? undefined : SUMS_ARRAY,
};
