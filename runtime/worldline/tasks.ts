// Works out what the kernels must be launched for: each estimate at each point of its `for`, with equal ones merged.
import * as Portable from "../../math/mod.ts";
import { fault, SetupError } from "../errors.ts";
import { formatNumber } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import { axisValues } from "../outputs/meter.ts";
import type { Diagnostic, Formula } from "../program/program.ts";
import type { Estimate, WorldlineProgram } from "../program/worldline_plan.ts";
import { doubtsOf, isSpoiltByRounding } from "./doubts.ts";
import { euclideanPhotons, realPhoton } from "./photons.ts";
import { type Node, properTimes, RESOLUTIONS, type Scales } from "./quadrature.ts";
import { isSmooth, smoothedField, type Survey, surveyField } from "./survey.ts";
import { fieldPolarization, type Photon, uniformLagrangian, vacuumPolarization } from "./uniform_field.ts";
import { dot, norm, scale, type Vector } from "./vectors.ts";

/** One integral over loops. */
export interface Task {
  readonly estimate: Estimate;
  readonly position: Vector;
  readonly survey: Survey;
  readonly photon?: Photon;
  /** The uniform field of its counterterm and its control variate, times `gain`. */
  readonly field: Vector;
  /** The kernels multiply the potential by this, which multiplies the result by `gain` to the power `order`. */
  readonly gain: number;
  readonly order: number;
  readonly scales: Scales;
  readonly rule: readonly Node[];
}

/** An estimate at one point, in SI: `known` + Σ `factor` × the mean of a task. */
export interface Recipe {
  readonly known: number;
  readonly parts: readonly { readonly task: number; readonly factor: number }[];
}

/** Values of estimates in one run. */
export const MAX_VALUES = 10_000;
/** A field that is weaker everywhere is raised to this, where the next order is 1e-6, so that f32 can hold its effect. */
const WEAKEST = 1e-3;
/** The largest bT whose spin factor, squared, stays in range. */
const LARGEST_SPIN = { f32: 35, f64: 300 };
/** Below this, a Lagrangian's counterterm cancels all the digits of f32. */
const SHORTEST_TIME = 1e-5;
/** Beyond this, exp(−T) leaves the range. */
const LONGEST_TIME = { f32: 70, f64: 600 };

function scalesOf({ precision, worldline }: WorldlineProgram, survey: Survey, photon?: Photon): Scales {
  const euclidean = photon && !photon.isReal ? dot(photon.momentum, photon.momentum) : 0;
  const ofSpin = worldline.matter === "spinor" ? LARGEST_SPIN[precision] / survey.typical : Infinity;
  return {
    rate: survey.wavenumber ** 2 / 12 + survey.typical + euclidean / 4,
    decay: photon?.isReal ? 1 - photon.momentum[3] ** 2 / 4 : 1,
    longest: Math.min(LONGEST_TIME[precision], ofSpin),
  };
}

/** In a weak field, what it adds to Π goes as its square. So would L, but for a term in its fourth power. */
function isSquare({ worldline }: WorldlineProgram, photon?: Photon): boolean {
  return photon !== undefined && (photon.isReal || worldline.controlVariate);
}

function gainOf(program: WorldlineProgram, survey: Survey, photon?: Photon): number {
  const isOnePower = photon ? isSquare(program, photon) : program.worldline.isUniform;
  return isOnePower && survey.isEven ? Math.max(1, WEAKEST / survey.strongest) : 1;
}

export class Tasks {
  readonly list: Task[] = [];
  /** For each estimate, one for each point of its `for`. */
  readonly recipes: readonly (readonly Recipe[])[];
  readonly warnings: Diagnostic[] = [];
  /** How many integrals were left to the closed form of the field at their position. */
  localValues = 0;
  readonly #numbers = new Map<string, number>();
  readonly #surveys = new Map<string, Survey>();

  /** @throws {SetupError} */
  constructor(readonly program: WorldlineProgram, readonly formulas: Formulas) {
    const { estimates } = program.worldline;
    const count = estimates.reduce((sum, { sweep }) => sum + (sweep ? formulas.get(sweep.count) : 1), 0);
    if (count > MAX_VALUES) {
      const message = `The loops would have to give ${formatNumber(count)} values, and ${MAX_VALUES} is the most`;
      const { place } = estimates.find(({ sweep }) => sweep) ?? estimates[0];
      throw new SetupError([fault("too-large", message, "Use fewer points in `for`", place)]);
    }
    this.recipes = estimates.map((estimate) =>
      (estimate.sweep ? axisValues(estimate.sweep, formulas) : [NaN]).map((point) => {
        if (estimate.sweep) formulas.set(estimate.sweep.variable!, point);
        return this.#recipe(estimate);
      })
    );
  }

  /** The exact mean of a task's control variate; 0 if it has none. */
  controlMean({ estimate, field, photon }: Task): number {
    const hasControl = estimate.path === "general" && this.program.worldline.controlVariate;
    return hasControl ? this.#uniform(field, photon) : 0;
  }

  #uniform(field: Vector, photon?: Photon): number {
    const { matter } = this.program.worldline;
    return photon ? fieldPolarization(matter, field, photon) : uniformLagrangian(matter, norm(field));
  }

  #read(parts: readonly Formula[], { quantity, place }: Estimate): Vector {
    const values = parts.map((part) => this.formulas.get(part));
    if (values.every(Number.isFinite)) return values;
    const help = "Look for a division by 0, or a root of a negative number, at some point of the `for`";
    throw new SetupError([fault("out-of-range", `An argument of \`${quantity}\` is not finite`, help, place)]);
  }

  #recipe(estimate: Estimate): Recipe {
    const { matter, controlVariate, isUniform } = this.program.worldline;
    const [position, momentum, ...polarizations] = [estimate.position, estimate.momentum, ...estimate.polarizations]
      .map((parts) => this.#read(parts, estimate));
    const shares = estimate.quantity === "lagrangian"
      ? [{ photon: undefined, factor: 1 }]
      : estimate.quantity === "velocity_shift"
      ? realPhoton(momentum, polarizations[0], estimate.place, this.warnings)
      : euclideanPhotons(momentum, polarizations);
    const survey = this.#survey(position);
    const unit = this.formulas.get(estimate.unit);
    let known = 0;
    const parts = shares.flatMap(({ photon, factor }) => {
      if (photon && controlVariate) known += unit * factor * vacuumPolarization(matter, photon);
      const isLocal = controlVariate && !isUniform && this.#isLocal(position, survey, photon);
      if (isLocal) this.localValues++;
      if (isLocal || (estimate.path === "general" && controlVariate && isUniform)) {
        known += unit * factor * this.#uniform(survey.field, photon);
        return [];
      }
      const task = this.#task(estimate, position, survey, photon);
      return [{ task, factor: unit * factor / Portable.pow(this.list[task].gain, this.list[task].order) }];
    });
    return { known, parts };
  }

  /** Whether the field is too smooth for loops to resolve, and smooth enough to count as uniform. */
  #isLocal(position: Vector, survey: Survey, photon?: Photon): boolean {
    const { program, formulas } = this;
    // L starts with b⁴, and its derivative terms with b².
    const felt = photon ? 1 : Math.max(1, 1 / survey.typical);
    return isSpoiltByRounding(program, { survey, photon, gain: gainOf(program, survey, photon) }) &&
      isSmooth(program.worldline, formulas, position, felt);
  }

  #survey(position: Vector): Survey {
    const { worldline } = this.program;
    const survey = this.#surveys.get(String(position)) ?? surveyField(worldline, this.formulas, position);
    this.#surveys.set(String(position), survey);
    if (survey.field.every(Number.isFinite)) return survey;
    throw new SetupError([fault(
      "non-finite-field",
      `The field of \`A\` is not finite at [${position.map((part) => formatNumber(part)).join(", ")}] l_C`,
      "Look in its formula for a division by 0, or a root of a negative number",
      worldline.fieldPlace,
    )]);
  }

  #task(estimate: Estimate, position: Vector, survey: Survey, photon?: Photon): number {
    const key = JSON.stringify([estimate.kernel, position, photon]);
    if (!this.#numbers.has(key)) {
      const { worldline } = this.program;
      const isGeneral = estimate.path === "general";
      const gain = gainOf(this.program, survey, photon);
      const hasControl = photon && isGeneral && worldline.controlVariate;
      const field = scale(hasControl ? smoothedField(worldline, this.formulas, position) : survey.field, gain);
      const scales = scalesOf(this.program, survey, photon);
      const shortest = this.program.precision === "f32" && !photon ? SHORTEST_TIME : 0;
      const resolution = !isSquare(this.program, photon) ? "whole" : isGeneral ? "coarse" : "rising";
      const rule = properTimes(scales, RESOLUTIONS[resolution])
        .filter(({ at }, k, { length }) => at >= shortest || k === length - 1);
      const task = { estimate, position, survey, photon, field, gain, order: photon ? 2 : 4, scales, rule };
      this.#numbers.set(key, this.list.push(task) - 1);
      this.warnings.push(...doubtsOf(this.program, task));
    }
    return this.#numbers.get(key)!;
  }
}
