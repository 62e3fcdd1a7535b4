// What can be told before a run: where an error bar or the quadrature cannot be trusted.
import * as Portable from "../../math/mod.ts";
import { doubt } from "../errors.ts";
import { formatNumber, percent } from "../format.ts";
import type { Diagnostic } from "../program/program.ts";
import type { WorldlineProgram } from "../program/worldline_plan.ts";
import type { Task } from "./tasks.ts";

/** The variance of 4D loops is infinite from ω = √2 on, and its tails are long from here. */
const WILD_FREQUENCY = 1.3;
/** The spin factor grows as exp(bT). Its square outgrows exp(−2T) from b = 1, or from 3.4 where D damps it. */
const WILD_FIELD = { general: 1, fast: 3.4 };
/** Relative errors from this on are worth a warning. */
const NOTABLE = 1e-3;
const ROUNDING = { f32: 2 ** -24, f64: 2 ** -53 };

type Rounded = Pick<Task, "survey" | "gain" | "photon">;

function varianceDoubt(
  { worldline }: WorldlineProgram,
  { estimate, survey, photon }: Task,
): [string, string] | undefined {
  const omega = photon?.isReal ? photon.momentum[3] : 0;
  const isGeneral = estimate.path === "general";
  const cure = "Take the fast path: let `A` vary along one axis, and the photon move across it";
  if (isGeneral && omega > WILD_FREQUENCY) {
    return [
      `a photon of ${formatNumber(omega, 3)} mc: it is infinite from 1.41 mc on`,
      `${cure}. Or use a softer photon`,
    ];
  }
  const limit = WILD_FIELD[estimate.path] * (isGeneral ? 1 - omega ** 2 / 2 : 1 - omega ** 2 / 4);
  if (worldline.matter === "scalar" || survey.typical <= limit) return undefined;
  return [
    `spinors in a field of ${formatNumber(survey.typical, 3)} B_S: it is infinite from about ${
      formatNumber(limit, 2)
    } B_S on`,
    isGeneral
      ? `${cure}. Or use a weaker field`
      : "Use a weaker field. If it is uniform, `method = general` gives the closed form",
  ];
}

/** The share of ∫ T exp(−decay T) dT that lies beyond the rule's reach. */
function lostTail({ worldline }: WorldlineProgram, { rule, scales, survey, photon }: Task): number {
  // A field damps a scalar loop, and takes back some of the growth that a real photon gives to any.
  const b = survey.typical;
  const end = rule.at(-1)!.at * Portable.exp(0.25);
  const growth = (1 - scales.decay) * Math.max(0, 1 - 2 * Portable.tanh(b * end / 2) / (b * end || 1));
  const exponent = end *
    (1 - (photon?.isReal && b > 0 ? growth : 0) + (worldline.matter === "scalar" && photon ? b : 0));
  return (1 + exponent) * Portable.exp(-exponent);
}

/** Relative to the result. Differences of the potential lose digits, and then a weak field's leading order cancels. */
function rounding({ precision, worldline }: WorldlineProgram, { survey, gain, photon }: Rounded): number {
  if (survey.typical === 0) return 0;
  const b = Math.min(1, survey.typical * gain);
  const ofPotential = worldline.isUniform ? 1 : 1 + survey.potential / survey.typical;
  const ofOrder = !photon && !worldline.isUniform ? 1 / b ** 2 : worldline.matter === "spinor" ? 1 / b : 1;
  // Where the field varies within a loop, the Lagrangian has a term in its square, which does not cancel.
  return ROUNDING[precision] * (photon ? ofPotential + ofOrder : ofPotential * (survey.isEven ? ofOrder : 1));
}

export function isSpoiltByRounding(program: WorldlineProgram, task: Rounded): boolean {
  return rounding(program, task) > NOTABLE;
}

export function doubtsOf(program: WorldlineProgram, task: Task): Diagnostic[] {
  const { quantity, place, path } = task.estimate;
  const found: Diagnostic[] = [];
  const wild = varianceDoubt(program, task);
  if (wild) {
    const message =
      `The error of \`${quantity}\` cannot be trusted. On the ${path} path its variance is out of bounds for ${
        wild[0]
      }`;
    found.push(doubt("infinite-variance", message, wild[1], place));
  }
  const [tail, lost] = [lostTail(program, task), rounding(program, task)];
  const widen = program.precision === "f32" ? "Run in f64" : undefined;
  if (tail > NOTABLE) {
    const message = `The integral over proper time in \`${quantity}\` is cut off before it overflows, ` +
      `which may bias it by ${percent(tail)}`;
    found.push(doubt("proper-time-bias", message, widen ?? "Use a weaker field or a softer photon", place));
  }
  if (lost > NOTABLE) {
    const message = `Rounding in ${program.precision} may spoil \`${quantity}\` by ${percent(Math.min(1, lost))}: ` +
      "the field is very weak, or `A` is far larger than its change over a Compton wavelength";
    found.push(doubt("rounding-bias", message, widen ?? "Write `A` for the uniform field at that position", place));
  }
  return found;
}
