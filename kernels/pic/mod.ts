// The PIC core's compiler: from a model to routines for a target, and a plan for the runtime.
import type { Model, PicSetup } from "../../dsl/mod.ts";
import { PIC_VARIABLES, type PicPlan } from "../../runtime/program/pic_plan.ts";
import type { BackendName, PicProgram, Precision, Uniform } from "../../runtime/program/program.ts";
import { commonProgram, type Draft } from "../draft.ts";
import { UniformTable } from "../ir/formulas.ts";
import { inputsOf, keepNeeded } from "../ir/routine.ts";
import { emitPicModule } from "../targets/assemblyscript/pic/module.ts";
import { emitPicShader } from "../targets/wgsl/pic/module.ts";
import { PicContext } from "./context.ts";
import { assembleGrid, movingAxes } from "./grid/plan.ts";
import type { PicKernels, RecordingKernels, SpeciesKernels } from "./kernels.ts";
import { laserPlans } from "./laser_plan.ts";
import { loadRoutine, refillOf } from "./load.ts";
import { PicMeasurements } from "./measurements.ts";
import { Recordings, storageOf } from "./recordings.ts";
import { Sampling } from "./sampling.ts";
import { currentOf, observeRoutines, stepRoutines } from "./step.ts";
import { processPlans } from "./thresholds.ts";

/** How often a host variable of a PIC program changes. */
function changeOf(variable: string): Uniform["changes"] {
  return variable === PIC_VARIABLES.index ? "step" : /^(result|point)\./.test(variable) ? "output" : "never";
}

/** Call this once `measurements` holds every output and expectation: they decide what an observation must work out. */
function assemblePic(
  context: PicContext,
  measurements: PicMeasurements,
  recordings: readonly RecordingKernels[],
): { kernels: PicKernels; plan: PicPlan } {
  const { setup, geometry, precision } = context;
  const budget = measurements.budget();
  const bunches = measurements.bunches();
  const grid = setup.grid && assembleGrid(context, measurements.gridValues, bunches);
  const moments = measurements.gridValues.moments;
  const loads = setup.species.map(({ source }, index) =>
    source && { kind: source.kind, ...loadRoutine(context, index) }
  );
  const species = setup.species.map((_, index): SpeciesKernels => {
    const readers = [...measurements.kernels, ...recordings, ...moments].flatMap((
      { routines },
    ) => [routines.get(index) ?? []]);
    const wanted = new Set(readers.flatMap((routine) => [...inputsOf(routine).keys()]));
    return {
      columns: context.columns(index),
      charge: context.traits[index].charge,
      densityPerWeight: geometry.densityPerWeight,
      load: loads[index],
      refill: refillOf(context, index),
      step: stepRoutines(context, index),
      current: currentOf(context, index),
      observe: keepNeeded(observeRoutines(context, index), wanted),
    };
  });
  const sampling = new Sampling(context);
  return {
    kernels: {
      precision,
      dimensions: geometry.dimensions,
      species,
      grid: grid?.kernels,
      reductions: measurements.kernels,
      recordings,
      moments: moments.map(({ routines }) => routines),
    },
    plan: {
      ...context.timing(setup),
      pusher: setup.pusher,
      grid: grid?.plan,
      lasers: laserPlans(context),
      species: setup.species.map((_, index) => sampling.species(index, loads[index]?.densityNotice ?? -1)),
      processes: processPlans(context),
      prescribed: sampling.prescribed(),
      moments: moments.map(({ name, species, frozen }, k) => ({
        name,
        species,
        frozen,
        isTarget: k < context.ionTargets.length,
      })),
      budget,
      storage: storageOf(context),
    },
  };
}

export function compilePic(
  model: Model<PicSetup>,
  precision: Precision,
  backends: readonly BackendName[],
): Draft<PicProgram> {
  const context = new PicContext(model, precision);
  const measurements = new PicMeasurements(context);
  const recordings = new Recordings(measurements);
  const common = commonProgram(measurements, (output) => recordings.compile(output));
  const { kernels, plan } = assemblePic(context, measurements, recordings.kernels);
  const notices = context.notices.list;
  const uniforms = (): UniformTable => new UniformTable(context.formulas, changeOf);
  return {
    wasm: backends.includes("wasm") ? emitPicModule(kernels, notices, uniforms()) : undefined,
    program: {
      ...common,
      core: "pic",
      axes: movingAxes(context),
      pic: plan,
      webgpu: backends.includes("webgpu") ? emitPicShader(kernels, notices.length, uniforms()) : undefined,
    },
  };
}
