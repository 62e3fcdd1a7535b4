// Works out a run's step and size from a program and its params, and refuses a run that cannot work.
import { LIGHT_SPEED } from "../constants.ts";
import { doubt, fault, SetupError } from "../errors.ts";
import { formatBytes, formatNumber, formatQuantity } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import { FIELD_ARRAYS, latticeVariable, PIC_VARIABLES } from "../program/pic_plan.ts";
import type { Diagnostic, Measurement, Place, Program } from "../program/program.ts";
import type { FileSurvey } from "./files.ts";
import { type PlasmaSurvey, reachOf, resolvingStep, surveyPlasma } from "./sampling.ts";

/** The default step's share of the stability limit. */
const COURANT = 0.95;
const MAX_STEPS = 1e9;
/** A particle's number within its cell is part of its id. */
const MAX_PER_CELL = 2 ** 20;
/** Numbers that one output may hold, over all its times. */
const MAX_OUTPUT_NUMBERS = 2e7;
/** One WebAssembly memory. */
export const MAX_MEMORY = 2 ** 32;
/** On a GPU, points and particles must stay countable in 31 bits. */
const MAX_DEVICE_MEMORY = 2 ** 36;

export interface RunPlan {
  /** In seconds. */
  readonly duration: number;
  readonly step: number;
  readonly steps: number;
  /** Along each axis of the grid; empty without one. */
  readonly cells: readonly number[];
  /** At the start. A plasma's count is an estimate. */
  readonly species: readonly { readonly name: string; readonly particles: number; readonly bytesEach: number }[];
  /** An estimate for the start, in bytes. Processes add particles to it. */
  readonly memory: number;
  readonly warnings: readonly Diagnostic[];
}

/** What a plan rests on besides the script. A restored run keeps the choices that its stored numbers depend on. */
export interface Givens {
  readonly files?: FileSurvey;
  readonly steps?: number;
  readonly reach?: number;
}

function longestStep({ pic: plan }: Program, formulas: Formulas, files?: FileSurvey): number {
  const limit = plan.grid && formulas.get(plan.grid.stabilityLimit);
  if (plan.step === undefined) return limit === undefined ? resolvingStep(plan, formulas, files) : COURANT * limit;
  const step = formulas.get(plan.step.value);
  if (limit === undefined || step <= limit * (1 + 1e-12)) return step;
  const digits = step < 1.001 * limit ? 10 : 4;
  throw new SetupError([fault(
    "unstable-step",
    `The step ${formatQuantity(step, "s", digits)} is too long for this grid: ` +
      `the stability limit of the Yee solver is ${formatQuantity(limit, "s", digits)}`,
    "Shorten `step`, or leave it out to get a stable one",
    plan.step.place,
  )]);
}

/** `count` as a product of one factor for each axis, as nearly equal as they can be, the largest first. */
function factorize(count: number, axes: number): number[] {
  if (axes === 1) return [count];
  let last = Math.round(count ** (1 / axes));
  while (count % last !== 0) last--;
  return [...factorize(count / last, axes - 1), last].sort((a, b) => b - a);
}

function resolutionWarnings(
  { pic: plan }: Program,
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
  if (cell > depth * 1.0001) {
    const message = `Cells of ${formatQuantity(cell, "m", 3)} do not resolve the skin depth c/ωp = ` +
      `${formatQuantity(depth, "m", 3)}`;
    warnings.push(doubt("unresolved-skin-depth", message, "Use more cells, or a lower density", densest.place));
  }
  return warnings;
}

function elementsOf({ axes, components }: Measurement, formulas: Formulas): number {
  return axes.reduce((size, { count }) => size * formulas.get(count), components.length);
}

function sizeFaults(program: Program, formulas: Formulas, { duration, steps, memory }: RunPlan): Diagnostic[] {
  const faults: Diagnostic[] = [];
  const refuse = (message: string, help: string, place: Place): void =>
    void faults.push(fault("too-large", message, help, place));
  const { pic: plan } = program;
  if (!(steps <= MAX_STEPS)) {
    refuse(
      `The run would take ${formatNumber(steps)} steps, and ${formatNumber(MAX_STEPS)} is the most`,
      "Shorten `duration`, or lengthen `step`",
      plan.place,
    );
  }
  const mostMemory = program.webgpu && !program.wasm ? MAX_DEVICE_MEMORY : MAX_MEMORY;
  if (memory > mostMemory) {
    const message = `The run would need about ${formatBytes(memory)}, and ${formatBytes(mostMemory)} is the most`;
    refuse(message, "Use fewer particles or cells", plan.grid?.place ?? plan.species[0].place);
  }
  for (const { source, place } of plan.species) {
    if (source?.kind === "plasma" && formulas.get(source.perCell) > MAX_PER_CELL) {
      refuse(`\`per_cell\` can be ${MAX_PER_CELL} at most`, "Use fewer", place);
    }
  }
  for (const measurement of [...program.outputs, ...program.expectations]) {
    const every = "every" in measurement ? measurement.every : undefined;
    const numbers = elementsOf(measurement, formulas) *
      (every === undefined ? 1 : 1 + Math.min(steps, duration / formulas.get(every)));
    if (numbers <= MAX_OUTPUT_NUMBERS) continue;
    refuse(
      `This would hold ${formatNumber(numbers)} numbers, and ${formatNumber(MAX_OUTPUT_NUMBERS)} is the most`,
      "Use fewer bins, or a longer `every`",
      measurement.place,
    );
  }
  return faults;
}

/**
 * Plans a run, and sets the variables of `formulas` that follow from the plan.
 *
 * @throws {SetupError}
 */
export function planRun(program: Program, formulas: Formulas, givens: Givens = {}): RunPlan {
  const { pic: plan } = program;
  const { files } = givens;
  const duration = formulas.get(plan.duration);
  const steps = givens.steps ?? Math.max(1, Math.ceil(duration / longestStep(program, formulas, files) - 1e-6));
  const step = duration / steps;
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
  const points = cells.length > 0 ? cells.reduce((product, count) => product * (count + 6), 1) : 0;
  const memory = species.reduce(
    (bytes, { particles, bytesEach }) => bytes + particles * bytesEach,
    points * (FIELD_ARRAYS.length + plan.moments.length) * word,
  );

  const run = {
    duration,
    step,
    steps,
    cells,
    species,
    memory,
    warnings: [...files?.warnings ?? [], ...resolutionWarnings(program, formulas, survey, step)],
  };
  const faults = sizeFaults(program, formulas, run);
  if (faults.length > 0) throw new SetupError(faults);

  formulas.set(PIC_VARIABLES.step, step);
  formulas.set(PIC_VARIABLES.reach, givens.reach ?? reachOf(plan, formulas, files));
  formulas.set(PIC_VARIABLES.salt, files?.salt ?? 0);
  plan.species.forEach(({ source }, index) => {
    if (source?.kind !== "plasma") return;
    factorize(formulas.get(source.perCell), cells.length).forEach((count, axis) =>
      formulas.set(latticeVariable(index, axis), count)
    );
  });
  return run;
}
