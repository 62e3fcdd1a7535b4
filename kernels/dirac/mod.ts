// Compiles a `dirac` script.
import { type DiracParticle, type DiracSetup, leavesOf, type Model } from "../../dsl/mod.ts";
import type { DiracProgram, Fleet, ParticleFleet, Scheme } from "../../runtime/program/dirac_plan.ts";
import type { BackendName, Precision } from "../../runtime/program/program.ts";
import { emitArrays } from "../arrays/emit.ts";
import { commonProgram, type Draft } from "../draft.ts";
import { type Real, real } from "../ir/expr.ts";
import type { Routine } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { boundKernels } from "./bound.ts";
import { type Carrier, DiracContext, LENGTH_UNIT, MOMENTUM_UNIT, restsOnTime } from "./context.ts";
import { DiracMeasurements } from "./measurements.ts";
import { SEA, seaKernels } from "./sea.ts";
import { hostVector, startKernels } from "./start.ts";
import { splitKernels, uniformKernels } from "./steps.ts";
import { particleWatchKernels, sketchKernel, surveyKernel } from "./watch.ts";

type Kernels = Record<string, Routine>;

const ROUGH_OPERATIONS: ReadonlySet<string> = new Set(["lt", "le", "eq", "abs", "floor", "min", "max"]);

/** The compact scheme has fourth order only where [U, [H₀, U]] vanishes: without a. */
function schemeOf({ setup, isUniform, sample: { U, a } }: DiracContext): Scheme {
  if (isUniform) return restsOnTime([U, ...a.parts]) ? "magnus" : "exact";
  return setup.scheme ?? (a.isZero ? "compact" : "blanes_moan");
}

function isRoughInTime({ potentials }: DiracSetup): boolean {
  const terms = new Set(
    potentials.flatMap(({ phi, A = [], V }) => [phi, V, ...A]).filter((term) => term !== undefined),
  );
  for (const term of terms) for (const arg of term.args) terms.add(arg);
  const rough = [...terms].filter(({ op }) => ROUGH_OPERATIONS.has(op));
  return leavesOf(rough).some(({ op, name }) => op === "variable" && name === "t");
}

function meanMomentum(context: DiracContext, { state }: DiracParticle): Vec3 {
  return state.kind === "packet" ? hostVector(context, state.momentum, MOMENTUM_UNIT) : Vec3.ZERO;
}

function carrierOf(context: DiracContext, particle: DiracParticle): Carrier {
  const crossMomentum = meanMomentum(context, particle).map((part, k): Real =>
    k < context.cells.length ? real(0) : part
  );
  return { name: "particle", charge: particle.charge, crossMomentum };
}

function addFleet(context: DiracContext, carrier: Carrier, kernels: Kernels): Omit<Fleet, "place"> {
  const { name, crossMomentum } = carrier;
  const [steps, kickWords] = context.isUniform ? [uniformKernels(context, carrier), 0] : splitKernels(context, carrier);
  Object.assign(kernels, steps);
  if (context.setup.potentials.length > 0) kernels[`${name}_survey`] = surveyKernel(context, carrier);
  return { name, kickWords, crossMomentum: context.formulas.add(crossMomentum.norm()) };
}

function addParticle(context: DiracContext, carrier: Carrier, kernels: Kernels): ParticleFleet {
  const particle = context.setup.particle!;
  const { name, place, state } = particle;
  Object.assign(kernels, startKernels(context, carrier, state), particleWatchKernels(context));
  if (state.kind === "bound") Object.assign(kernels, boundKernels(context, carrier));
  const momentum = meanMomentum(context, particle).parts.slice(0, context.cells.length);
  return {
    ...addFleet(context, carrier, kernels),
    ...{ place, species: name, start: state.kind },
    momentum: momentum.map((part) => context.formulas.add(part)),
    level: state.kind === "bound"
      ? { value: context.constant(state.level.value), place: state.level.place }
      : undefined,
  };
}

export function compileDirac(
  model: Model,
  precision: Precision,
  backends: readonly BackendName[],
): Draft<DiracProgram> {
  const context = new DiracContext(model as Model<DiracSetup>, precision);
  const { setup, fourier, absorbing } = context;
  const { tolerance, step } = setup;
  const scheme = schemeOf(context);
  const kernels: Kernels = { ...fourier.kernels() };
  const carrier = setup.particle && carrierOf(context, setup.particle);
  const particle = carrier && addParticle(context, carrier, kernels);
  const sea = setup.sea && { ...addFleet(context, SEA, Object.assign(kernels, seaKernels(context))), place: setup.sea };
  if (scheme !== "exact" && (tolerance || !step)) kernels.sketch = sketchKernel(context);

  const measurements = new DiracMeasurements(context, carrier);
  const common = commonProgram(measurements, (output) => measurements.record(output));
  const { wasm, webgpu } = emitArrays(context, { ...kernels, ...measurements.kernels }, backends);
  const dirac = {
    ...{ scheme, absorbing, particle, sea },
    timing: context.timing(setup),
    tolerance: tolerance && { value: context.constant(tolerance.value), place: tolerance.place },
    isRough: isRoughInTime(setup),
    driven: context.drivenParts((carrier ?? SEA).charge).map((part) => context.formulas.add(part)),
    gridPlace: setup.grid.place,
    potentialPlace: setup.potentials[0]?.place,
    comptonLength: LENGTH_UNIT,

    fourier: fourier.plan,
    totals: measurements.totals,
  };
  return { program: { ...common, axes: context.grid.plan(), core: "dirac", dirac, webgpu }, wasm };
}
