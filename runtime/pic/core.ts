import { chooseBackend, threadsFor } from "../backends.ts";
import type { Core, CoreOptions } from "../core.ts";
import type { EngineState } from "../engine.ts";
import type { Formulas } from "../formulas.ts";
import type { RunPlan } from "../plan.ts";
import { laterArrays } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import { Layout } from "../wasm/layout.ts";
import { WasmPicEngine } from "../wasm/pic_engine.ts";
import { requireCountable } from "../wasm/slabs/plan.ts";
import { Tiling } from "../wasm/tiling.ts";
import { PicDriver } from "./driver.ts";
import type { PicEngine } from "./engine.ts";
import { readFiles, refuseUnreadFiles } from "./files.ts";
import { type PicGivens, planRun } from "./plan.ts";
import { stateOfFiles } from "./tables.ts";

async function startEngine(
  program: PicProgram,
  formulas: Formulas,
  plan: RunPlan,
  options: CoreOptions,
): Promise<PicEngine> {
  if (chooseBackend(program, options) === "webgpu") {
    const { WebGpuPicEngine } = await import("../webgpu/pic_engine.ts");
    return await WebGpuPicEngine.create(program, formulas, plan, options.gpu);
  }
  const layout = new Layout(program, formulas, new Tiling(program, formulas, plan), threadsFor(options));
  if (!options.communicator) return await WasmPicEngine.create(layout);
  const { SlabEngine } = await import("../wasm/slabs/engine.ts");
  return await SlabEngine.open(layout, options.communicator);
}

function missingPart({ pic }: PicProgram, { species, arrays }: EngineState): string | undefined {
  const columns = pic.species.flatMap(({ name }, k) =>
    pic.storage.species[k].columns.flatMap((column) =>
      species[name]?.[column.name] ? [] : [`${column.name} of ${name}`]
    )
  );
  // The charge of a bunch is needed only at the start.
  const spent = pic.grid?.bunches.map(({ moment }) => pic.moments[moment].name) ?? [];
  return columns[0] ?? laterArrays(pic).find((name) => name && !arrays[name] && !spent.includes(name));
}

export const PIC_CORE: Core<PicProgram> = {
  async read(program, formulas, reader) {
    const files = await readFiles(program, formulas, reader);
    const givens: PicGivens = { files: files?.survey };
    return files && { givens, state: () => stateOfFiles(program, formulas, files.tables) };
  },
  plan(program, formulas, givens: PicGivens) {
    if (givens.files === undefined) refuseUnreadFiles(program);
    return planRun(program, formulas, givens);
  },
  async open(program, formulas, givens: PicGivens, options) {
    const plan = planRun(program, formulas, givens);
    const driver = new PicDriver(
      program,
      formulas,
      plan,
      await startEngine(program, formulas, plan, options),
      options,
    );
    driver.files = givens.files;
    return driver;
  },
  requireSplit: requireCountable,
  missingPart,
};
