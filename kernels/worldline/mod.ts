// Compiles a `worldline` script: a kernel for each shape of estimate, and those that draw the loops and add them up.
import { leavesOf, type Model, type Term, type WorldlineSetup } from "../../dsl/mod.ts";
import { COMPTON_LENGTH, REST_ENERGY, REST_MOMENTUM } from "../../math/constants.ts";
import type { BackendName, Precision } from "../../runtime/program/program.ts";
import {
  type Estimate,
  probeVariable,
  WORLDLINE_KERNELS,
  type WorldlineProgram,
} from "../../runtime/program/worldline_plan.ts";
import { emitArrays } from "../arrays/emit.ts";
import { commonProgram, type Draft } from "../draft.ts";
import { host, type Real, real } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Compilation } from "../script/compilation.ts";
import { Measurements } from "../script/measurements.ts";
import { compileAxis } from "../script/reduction.ts";
import { variableOf } from "../script/translate.ts";
import { writeFast } from "./fast.ts";
import { writeGeneral } from "./general.ts";
import { Item } from "./item.ts";
import { drawLoops, gatherSums } from "./loops.ts";
import { chooseShape, type Shape } from "./methods.ts";
import { axesOf, Potential } from "./potential.ts";

function absent(): never {
  throw new Error("A worldline script has no totals, reductions or dumps");
}

class PlainMeasurements extends Measurements {
  protected total = absent;
  protected addScripted = absent;
}

class WorldlineCompilation extends Compilation<WorldlineSetup> {
  readonly potential = new Potential(this.setup);
  readonly kernels: Record<string, Routine> = { [WORLDLINE_KERNELS.gather]: gatherSums() };
  ownWordsPerPoint = 0;

  estimate(result: Term): Estimate {
    const { setup, constants, formulas, model } = this;
    const { quantity, place, ...given } = setup.estimates.get(result)!;
    const inUnits = (terms: readonly Term[], unit = 1): Real[] => terms.map((term) => constants.host(term).div(unit));
    const [position, momentum] = [inUnits(given.position, COMPTON_LENGTH), inUnits(given.momentum, REST_MOMENTUM)];
    const polarizations = given.polarizations.map((terms) => inUnits(terms));
    const axes = { momentum: axesOf(momentum), polarization: polarizations.flatMap(axesOf) };
    const shape = chooseShape(setup, this.potential, { quantity, ...axes });
    const leaves = leavesOf([given.position, given.momentum, ...given.polarizations].flat());
    const sweep = [...model.outputs, ...model.expectations].flatMap(({ axes }) => axes)
      .find(({ quantity }) => leaves.includes(quantity));
    // κ = e²/16π² multiplies Π, and L is in units of m⁴/16π².
    const unit = quantity === "lagrangian"
      ? real(REST_ENERGY / COMPTON_LENGTH ** 3 / (4 * Math.PI) ** 2)
      : constants.host(setup.coupling).div(4 * Math.PI);
    const add = (parts: readonly Real[]): number[] => parts.map((part) => formulas.add(part));
    return {
      ...{ quantity, place, path: shape.path, sampled: shape.sampled, reason: shape.reason },
      kernel: this.#kernel(shape),
      variable: variableOf(result),
      unit: formulas.add(unit),
      sweep: sweep && compileAxis(sweep, constants, formulas),
      position: add(position),
      momentum: add(momentum),
      polarizations: polarizations.map(add),
    };
  }

  #kernel(shape: Shape): string {
    const { setup, potential, kernels } = this;
    const { path, quantity, momentum, polarization } = shape;
    const name = `${path}_${quantity}_k${momentum.join("")}_e${polarization.join("")}`;
    // In a uniform field the control variate is the whole answer.
    if (name in kernels || (path === "general" && potential.isUniform && setup.controlVariate)) return name;
    const seed = this.constants.host(setup.seed);
    if (path === "fast") kernels[WORLDLINE_KERNELS.sobol] ??= drawLoops(seed, true);
    else kernels[WORLDLINE_KERNELS.random] ??= drawLoops(seed, false);
    kernels[name] = Builder.build((builder) => {
      const item = new Item(builder, setup, potential, shape);
      (path === "fast" ? writeFast : writeGeneral)(item);
      this.ownWordsPerPoint = Math.max(this.ownWordsPerPoint, item.shelf.width);
    });
    return name;
  }
}

/** More loops can be added to a run whose script differs only in its goal, or in params that reach nothing else. */
function goalOf({ setup, params, outputs, expectations }: Model<WorldlineSetup>): WorldlineProgram["goal"] {
  const leaves = new Set(leavesOf([
    ...[setup.seed, setup.points.value, setup.coupling, ...setup.potentials.flatMap(({ value }) => value)],
    ...[...setup.estimates.values()].flatMap((own) => [own.position, own.momentum, ...own.polarizations].flat()),
    ...[...outputs, ...expectations].flatMap(({ axes }) => axes.flatMap(({ low, high, count }) => [low, high, count])),
  ]));
  const free: string[] = [];
  for (const { name, components, fixed } of params.toReversed()) {
    if (!fixed && components.length > 0 && !components.some(({ leaf }) => leaves.has(leaf))) free.push(name);
    else for (const leaf of leavesOf(components.map(({ initial }) => initial))) leaves.add(leaf);
  }
  return { sourceWithout: setup.sourceWithoutGoal, freeParams: free };
}

export function compileWorldline(
  model: Model<WorldlineSetup>,
  precision: Precision,
  backends: readonly BackendName[],
): Draft<WorldlineProgram> {
  const context = new WorldlineCompilation(model, precision);
  const { setup, potential, formulas } = context;
  const used = [...model.outputs, ...model.expectations].map(({ components }) =>
    leavesOf(components).filter((leaf) => setup.estimates.has(leaf))
  );
  const results = [...new Set(used.flat())];
  const estimates = results.map((result) => context.estimate(result));
  const probed = potential.at(Vec3.ZERO.map((_, axis) => host(probeVariable(axis))), Vec3.ZERO);
  const { wasm, webgpu } = emitArrays(context, context.kernels, backends);
  const program: WorldlineProgram = {
    ...commonProgram(new PlainMeasurements(context), absent),
    core: "worldline",
    axes: [],
    goal: goalOf(model),
    webgpu,
    worldline: {
      ...{ place: setup.place, matter: setup.matter, controlVariate: setup.controlVariate, estimates },
      goal: { kind: setup.goal.kind, place: setup.goal.place, value: context.constant(setup.goal.value) },
      points: { place: setup.points.place, value: context.constant(setup.points.value) },
      field: probed.b.parts.map((part) => formulas.add(part)),
      potential: probed.a.parts.map((part) => formulas.add(part)),
      fieldPlace: setup.potentials[0]?.place ?? setup.place,
      varies: potential.fieldVaries,
      isUniform: potential.isUniform,
      uses: used.map((leaves) => leaves.map((leaf) => results.indexOf(leaf))),
      ownWordsPerPoint: context.ownWordsPerPoint,
    },
  };
  return { program, wasm };
}
