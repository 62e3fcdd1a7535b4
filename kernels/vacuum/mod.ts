// The vacuum core's compiler: from a model to kernels of the array machine, and a plan for the runtime.
import type { Model, VacuumSetup } from "../../dsl/mod.ts";
import type { BackendName, Precision } from "../../runtime/program/program.ts";
import type { VacuumPlan, VacuumProgram } from "../../runtime/program/vacuum_plan.ts";
import { emitArrays } from "../arrays/emit.ts";
import type { ArrayKernels } from "../arrays/kernels.ts";
import { commonProgram, type Draft } from "../draft.ts";
import { real } from "../ir/expr.ts";
import { VacuumContext } from "./context.ts";
import { Field } from "./field.ts";
import { Lattice } from "./lattice.ts";
import { stencilKernels } from "./maxwell.ts";
import { VacuumMeasurements } from "./measurements.ts";
import { placingKernels } from "./placing.ts";
import { respond } from "./response.ts";
import { planSource } from "./sources.ts";
import { spectralKernels } from "./spectral.ts";
import { biasedStencil } from "./stencil.ts";

function planOf(context: VacuumContext): VacuumPlan {
  const { setup, formulas, uniform, shift } = context;
  const { grid, order, tolerance, photons } = setup;
  const origin = context.grid.position([]);
  const { E, B } = Field.sum(uniform.map((source) => source.at(origin, real(0), real(1))));
  return {
    ...context.timing(setup),
    gridPlace: grid.place,
    sides: grid.axes.map(({ boundary }) => boundary),
    stencil: order === "spectral" ? undefined : biasedStencil(order),
    fourier: context.fourier?.plan,
    tolerance: tolerance && { value: context.constant(tolerance.value), place: tolerance.place },
    photons,
    components: context.components,
    sources: context.sources.map((source) => planSource(context, source)),
    background: uniform[0] && { size: formulas.add(E.norm().max(B.norm())), place: uniform[0].place },
    splitsWeak: context.splitsWeak,
    feedback: formulas.add(context.lagrangian?.gain ?? real(0)),
    shift: shift && formulas.add(shift),
  };
}

export function compileVacuum(
  model: Model<VacuumSetup>,
  precision: Precision,
  backends: readonly BackendName[],
): Draft<VacuumProgram> {
  const context = new VacuumContext(model, precision);
  const { grid, storage } = context;
  const measurements = new VacuumMeasurements(context, grid);
  const common = commonProgram(
    measurements,
    (output) => output.recording.own ? measurements.signalSpectrum(output) : measurements.mesh(output),
  );
  const plan = planOf(context);
  const kernels: ArrayKernels = {
    ...placingKernels(context),
    ...storage instanceof Lattice ? stencilKernels(storage, plan.stencil!) : spectralKernels(grid, context.packed()),
    ...context.lagrangian && { respond: respond(context) },
    ...context.fourier?.kernels(),
    ...measurements.kernels,
  };
  const axes = grid.plan();
  const { wasm, webgpu } = emitArrays(context, kernels, backends);
  return { wasm, program: { ...common, core: "vacuum", axes, vacuum: plan, webgpu } };
}
