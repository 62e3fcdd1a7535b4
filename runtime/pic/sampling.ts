// Looks at a script's formulas at a few points, before anything is allocated.
import { REST_MOMENTUM } from "../../math/constants.ts";
import * as Portable from "../../math/mod.ts";
import { LIGHT_SPEED } from "../constants.ts";
import { SetupError } from "../errors.ts";
import type { Formulas } from "../formulas.ts";
import { fillNotice } from "../notices.ts";
import { peakDensityVariable, PIC_VARIABLES, type PicPlan, type SpeciesPlan } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import type { FileSurvey } from "./files.ts";

const PARTICLE_SAMPLES = 5;
const POSITION_SAMPLES = 256;
const TIME_SAMPLES = 1000;
const SPACE_SAMPLES = 4096;

/** Radians in a step, for a field's own oscillation and for the turn of a particle. Both err by about the square over 12. */
const FIELD_PHASE = 0.05;
const TURN_ANGLE = 0.02;
/** For what the derivatives cannot see, such as the edge of a magnet. */
const LEAST_STEPS = 1000;

/** The k-th number of a sequence that covers 0 to 1 evenly. Each `strand` is another sequence, and all start at ½. */
function spreadOut(k: number, strand: number): number {
  return (0.5 + k * Portable.cbrt(2 + 7 * strand * (strand + 1)) * Math.SQRT2) % 1;
}

function setPoint(formulas: Formulas, names: readonly string[], values: readonly number[]): void {
  names.forEach((name, axis) => formulas.set(name, values[axis] ?? 0));
}

function setDraws(formulas: Formulas, sample: number): void {
  formulas.variables.filter((name) => name.startsWith(PIC_VARIABLES.normal) || name.startsWith(PIC_VARIABLES.uniform))
    .forEach((name, strand) => {
      const share = spreadOut(sample, strand);
      formulas.set(name, name.startsWith(PIC_VARIABLES.normal) ? 4 * share - 2 : share);
    });
}

interface Start {
  readonly position: readonly number[];
  readonly velocity: readonly number[];
  /** Only under a `force` or a `conversion`. */
  readonly momentum?: readonly number[];
  readonly response: number;
  readonly energy: number;
}

/** Stands for a particle of a species that starts empty. */
const UNBORN = { position: [0, 0, 0], velocity: [0, 0, 0], momentum: [REST_MOMENTUM, 0, 0] };

/** Up to `count` different particles of a bunch, or the samples of a file. */
export function startsOf(
  { name, source, velocity, response, energy, force, conversion }: SpeciesPlan,
  formulas: Formulas,
  count: number,
  files?: FileSurvey,
): Start[] {
  const loaded = files?.species.find((species) => species.name === name)?.samples ?? [];
  const bunch = source?.kind === "bunch" ? source : undefined;
  const starts = Array.from({ length: bunch ? count : loaded.length }, (_, sample): Start => {
    setDraws(formulas, sample);
    const position = bunch?.position.map((formula) => formulas.get(formula)) ?? loaded[sample].position;
    setPoint(formulas, PIC_VARIABLES.momentum, loaded[sample]?.momentum ?? []);
    setPoint(formulas, PIC_VARIABLES.position, position);
    return {
      position,
      velocity: velocity.map((formula) => formulas.get(formula)),
      momentum: (force ?? conversion)?.momentum.map((formula) => formulas.get(formula)),
      response: formulas.get(response),
      energy: formulas.get(energy),
    };
  });
  return [...new Map(starts.map((start) => [JSON.stringify(start), start])).values()];
}

/** The larger of two, where a sample that is not finite does not count: the run itself will report it. */
function larger(known: number, sample: number): number {
  return Number.isFinite(sample) ? Math.max(known, sample) : known;
}

/**
 * A length that no coordinate exceeds during the run. The shorter it is, the finer positions are stored, so the wide
 * margin for the tails of distributions is taken on the size of each bunch, and not on its distance.
 */
export function reachOf(plan: PicPlan, formulas: Formulas, files?: FileSurvey): number {
  const reaches = plan.species.flatMap((species) =>
    startsOf(species, formulas, POSITION_SAMPLES, files).flatMap(({ position }, _, [middle]) =>
      position.map((x, axis) => Math.abs(x) + 1024 * larger(0, Math.abs(x - middle.position[axis])))
    )
  );
  return LIGHT_SPEED * formulas.get(plan.duration) + reaches.reduce(larger, 0);
}

/** Moves the sample along a straight line, over the whole run. */
function eachTimeAlong(
  formulas: Formulas,
  duration: number,
  { position, velocity }: Pick<Start, "position" | "velocity">,
  look: () => void,
): void {
  for (let k = 0; k < TIME_SAMPLES; k++) {
    const time = duration * (k + spreadOut(k, 0)) / TIME_SAMPLES;
    formulas.set(PIC_VARIABLES.time, time);
    setPoint(formulas, PIC_VARIABLES.position, position.map((x, axis) => x + velocity[axis] * time));
    look();
  }
}

/** The largest size of a field, and of its derivatives in time and in space. */
type FieldSurvey = Readonly<Record<"strength" | "change" | "gradient", number>>;

/** Looks at each prescribed field where each bunch starts, and along the straight line that it starts on. */
export function surveyFields(plan: PicPlan, formulas: Formulas, files?: FileSurvey): FieldSurvey[] {
  const duration = formulas.get(plan.duration);
  const starts = plan.species.flatMap((species) => startsOf(species, formulas, PARTICLE_SAMPLES, files));
  return plan.prescribed.map((field) => {
    let [strength, change, gradient] = [0, 0, 0];
    for (const { position, velocity } of starts.flatMap((start) => [start, { ...start, velocity: [0, 0, 0] }])) {
      setPoint(formulas, PIC_VARIABLES.velocity, velocity);
      eachTimeAlong(formulas, duration, { position, velocity }, () => {
        strength = larger(strength, formulas.get(field.strength));
        change = larger(larger(change, formulas.get(field.inTime)), formulas.get(field.alongPath));
        gradient = larger(gradient, formulas.get(field.inSpace));
      });
    }
    return { strength, change, gradient };
  });
}

/** The steps in a second that a species' own forces need, where its particles start. They soon leave a straight line. */
function forceRate(species: SpeciesPlan, duration: number, formulas: Formulas, files?: FileSurvey): number {
  const { force } = species;
  if (force === undefined) return 0;
  let [strength, change, stiffness] = [0, 0, 0];
  for (const { position, momentum } of startsOf(species, formulas, PARTICLE_SAMPLES, files)) {
    setPoint(formulas, PIC_VARIABLES.momentum, momentum!);
    eachTimeAlong(formulas, duration, { position, velocity: [0, 0, 0] }, () => {
      strength = larger(strength, formulas.get(force.strength));
      change = larger(change, formulas.get(force.inTime));
      stiffness = larger(stiffness, formulas.get(force.stiffness));
    });
  }
  return larger(stiffness / TURN_ANGLE, change / strength / FIELD_PHASE);
}

/** The steps in a second that follow the rates of a species' conversions. How high a rate is does not matter. */
function conversionRate(species: SpeciesPlan, duration: number, formulas: Formulas, files?: FileSurvey): number {
  if (species.conversion === undefined) return 0;
  const starts = startsOf(species, formulas, PARTICLE_SAMPLES, files);
  return species.conversion.rates.map((rate) => {
    let [highest, change] = [0, 0];
    for (const { position, velocity, momentum } of starts.length > 0 ? starts : [UNBORN]) {
      setPoint(formulas, PIC_VARIABLES.velocity, velocity);
      setPoint(formulas, PIC_VARIABLES.momentum, momentum!);
      eachTimeAlong(formulas, duration, { position, velocity }, () => {
        highest = larger(highest, formulas.get(rate.value));
        change = larger(change, formulas.get(rate.change));
      });
    }
    return change / highest / FIELD_PHASE;
  }).reduce(larger, 0);
}

/** A step that resolves the prescribed fields and the script's own forces and conversions. */
export function resolvingStep(plan: PicPlan, formulas: Formulas, files?: FileSurvey): number {
  const starts = plan.species.flatMap((species) => startsOf(species, formulas, PARTICLE_SAMPLES, files));
  const response = starts.map(({ response }) => response).reduce(larger, 0);
  const duration = formulas.get(plan.duration);
  let rate = plan.species.flatMap((species) =>
    [forceRate, conversionRate].map((rateOf) => rateOf(species, duration, formulas, files))
  )
    .reduce(larger, LEAST_STEPS / duration);
  for (const { strength, change, gradient } of surveyFields(plan, formulas, files)) {
    // A gradient focuses particles, which then oscillate even where the field itself is weak.
    const turning = Math.max(response * strength, Math.sqrt(response * gradient * LIGHT_SPEED));
    rate = larger(larger(rate, change / strength / FIELD_PHASE), turning / TURN_ANGLE);
  }
  return 1 / rate;
}

export interface PlasmaSurvey {
  /** For each species, the share that it fills of all that the grid covers in the run. */
  readonly filled: readonly number[];
  /** The highest plasma frequency of all species together, and the one that adds most to it. */
  readonly frequency: number;
  readonly densest?: SpeciesPlan;
}

/**
 * Also sets the variables that hold the peak densities.
 *
 * @throws {SetupError} Where a density is negative or not finite.
 */
export function surveyPlasma({ pic: plan, notices }: PicProgram, formulas: Formulas): PlasmaSurvey {
  const plasmas = plan.species.flatMap((species, index) =>
    species.source?.kind === "plasma" ? [{ ...species.source, index }] : []
  );
  const filled = plan.species.map(() => 0);
  const peaks = plan.species.map(() => 0);
  let [highest, densest] = [0, -1];
  setDraws(formulas, 0);
  const window = plan.grid?.window;
  const travel = window
    ? formulas.get(window.speed) * Math.max(0, formulas.get(plan.duration) - formulas.get(window.start))
    : 0;
  for (let k = 1; k <= SPACE_SAMPLES && plasmas.length > 0; k++) {
    const point = plan.grid!.axes.map(({ low, spacing, cells }, axis) =>
      formulas.get(low) + (formulas.get(spacing) * formulas.get(cells) + (axis === 0 ? travel : 0)) * spreadOut(k, axis)
    );
    setPoint(formulas, PIC_VARIABLES.position, point);
    const parts = plasmas.map((plasma) => {
      const density = formulas.get(plasma.density);
      if (!(density >= 0 && density < Infinity)) {
        throw new SetupError([fillNotice(notices[plasma.densityNotice], [density, ...point])]);
      }
      if (density > 0) filled[plasma.index] += 1 / SPACE_SAMPLES;
      peaks[plasma.index] = Math.max(peaks[plasma.index], density);
      return formulas.get(plasma.frequencySquared);
    });
    const total = parts.reduce((a, b) => a + b);
    if (total > highest) [highest, densest] = [total, plasmas[parts.indexOf(Math.max(...parts))].index];
  }
  peaks.forEach((peak, index) => formulas.set(peakDensityVariable(index), peak));
  return { filled, frequency: Math.sqrt(highest), densest: plan.species[densest] };
}
