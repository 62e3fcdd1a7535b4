// Works out a run's step and size from a program and its params, and refuses a run that cannot work.
import { LIGHT_SPEED } from "../constants.ts";
import { doubt, fault, SetupError } from "../errors.ts";
import { peaksOf } from "../footprint.ts";
import { formatNumber, formatQuantity } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import { divideTime, type Givens, givenStep, type RunPlan, sizeFaults } from "../plan.ts";
import { FIELD_ARRAYS, laterArrays, latticeVariable, PIC_VARIABLES } from "../program/pic_plan.ts";
import type { Diagnostic, PicProgram } from "../program/program.ts";
import { rowPoints } from "../wasm/layout.ts";
import { idleRankWarnings, splittingOf } from "../wasm/slabs/plan.ts";
import { storedCells } from "./extent.ts";
import type { FileSurvey } from "./files.ts";
import { footprintOf } from "./footprint.ts";
import { idleWarnings } from "./idle.ts";
import { laserWarnings } from "./lasers.ts";
import { type PlasmaSurvey, reachOf, resolvingStep, surveyPlasma } from "./sampling.ts";

/** The default step's share of the stability limit. */
const COURANT = 0.95;
/** A particle's number within its cell is part of its id. */
export const MAX_PER_CELL = 2 ** 20;

export interface PicGivens extends Givens {
  readonly files?: FileSurvey;
  readonly reach?: number;
}

function longestStep({ pic: plan }: PicProgram, formulas: Formulas, files?: FileSurvey): number {
  const limit = plan.grid && formulas.get(plan.grid.stabilityLimit);
  return givenStep(plan, formulas, limit, `the ${plan.grid?.solver === "cowan" ? "Cowan" : "Yee"} solver`) ??
    (limit === undefined ? resolvingStep(plan, formulas, files) : COURANT * limit);
}

/** `count` as a product of one factor for each axis, as nearly equal as they can be, the largest first. */
function factorize(count: number, axes: number): number[] {
  if (axes === 1) return [count];
  let last = Math.round(count ** (1 / axes));
  while (count % last !== 0) last--;
  return [...factorize(count / last, axes - 1), last].sort((a, b) => b - a);
}

function resolutionWarnings(
  { pic: plan }: PicProgram,
  formulas: Formulas,
  { frequency, densest }: PlasmaSurvey,
  step: number,
): Diagnostic[] {
  if (densest === undefined) return [];
  const warnings: Diagnostic[] = [];
  const cell = Math.max(
    ...plan.grid!.axes.map(({ spacing, cells }) => formulas.get(cells) > 1 ? formulas.get(spacing) : 0),
  );
  const depth = LIGHT_SPEED / frequency;
  if (frequency * step > 1) {
    const message = `The step does not resolve the plasma frequency: ωp dt = ` +
      `${formatNumber(frequency * step, 3)}, and above 2 the run is unstable`;
    warnings.push(
      doubt(
        "unresolved-plasma-frequency",
        message,
        `Keep \`step\` well below ${formatQuantity(1 / frequency, "s", 3)}`,
        densest.place,
      ),
    );
  }
  // The plasma raises the frequency of the shortest wave, a quarter of which the particles' shape lets through.
  const { solver, smoothing, stabilityLimit } = plan.grid!;
  const squaredCourant = (step / formulas.get(stabilityLimit)) ** 2;
  if (
    solver === "cowan" && smoothing === 0 && frequency * step < 1 && squaredCourant + (frequency * step / 4) ** 2 > 1
  ) {
    const message = `At ${formatNumber(Math.sqrt(squaredCourant), 4)} of the stability limit, a plasma with ωp dt = ` +
      `${formatNumber(frequency * step, 3)} makes the grid's shortest wave grow`;
    warnings.push(
      doubt("unstable-plasma-step", message, "Set `smoothing = 1`, or shorten `step`", plan.step?.place ?? plan.place),
    );
  }
  if (cell > depth * 1.0001) {
    const message = `Cells of ${formatQuantity(cell, "m", 3)} do not resolve the skin depth c/ωp = ` +
      `${formatQuantity(depth, "m", 3)}`;
    warnings.push(doubt("unresolved-skin-depth", message, "Use more cells, or a lower density", densest.place));
  }
  return warnings;
}

function crowdingFaults({ pic: plan }: PicProgram, formulas: Formulas): Diagnostic[] {
  return plan.species.flatMap(({ source, place }) =>
    source?.kind === "plasma" && formulas.get(source.perCell) > MAX_PER_CELL
      ? [fault("too-large", `\`per_cell\` can be ${MAX_PER_CELL} at most`, "Use fewer", place)]
      : []
  );
}

function windowFaults({ pic: { grid } }: PicProgram, formulas: Formulas, step: number): Diagnostic[] {
  if (grid?.window === undefined) return [];
  const [speed, most] = [formulas.get(grid.window.speed), formulas.get(grid.axes[0].spacing) / step];
  const message = `A window can move one cell in a step at most, which is ${formatNumber(most / LIGHT_SPEED, 4)} c, ` +
    `but \`window_speed\` is ${formatNumber(speed / LIGHT_SPEED, 4)} c`;
  return speed > most * (1 + 1e-12)
    ? [fault("out-of-range", message, "Lower it, or shorten `step`", grid.window.place)]
    : [];
}

/**
 * Plans a run, and sets the variables of `formulas` that follow from the plan.
 *
 * @throws {SetupError}
 */
export function planRun(program: PicProgram, formulas: Formulas, givens: PicGivens = {}): RunPlan {
  const { pic: plan } = program;
  const { files } = givens;
  const { duration, step, steps } = divideTime(plan, formulas, givens, () => longestStep(program, formulas, files));
  const cells = plan.grid?.axes.map((axis) => formulas.get(axis.cells)) ?? [];
  const survey = surveyPlasma(program, formulas);

  const word = program.precision === "f32" ? 4 : 8;
  const species = plan.species.map(({ name, source, columns }, index) => {
    const particles = source?.kind === "plasma"
      ? Math.round(cells.reduce((a, b) => a * b) * survey.filled[index]) * formulas.get(source.perCell)
      : source
      ? formulas.get(source.particles)
      : files?.species.find((species) => species.name === name)?.count ?? 0;
    return { name, particles, bytesEach: columns * word };
  });
  const points = cells.length > 0
    ? storedCells(program, formulas).reduce(
      (product, count, axis) => product * (axis === 0 && program.wasm ? rowPoints(program.wasm, count) : count + 6),
      1,
    )
    : 0;
  const memory = species.reduce(
    (bytes, { particles, bytesEach }) => bytes + particles * bytesEach,
    points * (FIELD_ARRAYS.length + laterArrays(plan).length) * word,
  );

  const extent = { duration, step, steps, cells, species, memory };
  const run = {
    ...extent,
    ...peaksOf(program, formulas, extent, footprintOf(program, formulas, extent)),
    warnings: [
      ...files?.warnings ?? [],
      ...resolutionWarnings(program, formulas, survey, step),
      ...laserWarnings(plan, formulas),
      ...idleWarnings(plan, formulas, files),
    ],
  };
  const faults = [
    ...sizeFaults(
      program,
      formulas,
      run,
      { steps: plan.place, memory: plan.grid?.place ?? plan.species[0]?.place },
      splittingOf(program, formulas, run, givens.ranks),
    ),
    ...crowdingFaults(program, formulas),
    ...windowFaults(program, formulas, step),
  ];
  if (faults.length > 0) throw new SetupError(faults);

  formulas.set(PIC_VARIABLES.reach, givens.reach ?? reachOf(plan, formulas, files));
  formulas.set(PIC_VARIABLES.salt, files?.salt ?? 0);
  plan.species.forEach(({ source }, index) => {
    if (source?.kind !== "plasma") return;
    factorize(formulas.get(source.perCell), cells.length).forEach((count, axis) =>
      formulas.set(latticeVariable(index, axis), count)
    );
  });
  return { ...run, warnings: [...run.warnings, ...idleRankWarnings(program, formulas, run, givens.ranks)] };
}
