// The step and size of a Dirac run.
import { LIGHT_SPEED } from "../constants.ts";
import { doubt, fault, SetupError } from "../errors.ts";
import { peaksOf } from "../footprint.ts";
import { formatNumber, formatQuantity } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import { divideTime, type Givens, givenStep, MAX_MEMORY, type RunPlan, sizeFaults } from "../plan.ts";
import type { DiracProgram } from "../program/dirac_plan.ts";
import type { Diagnostic } from "../program/program.ts";
import { Layout } from "./layout.ts";
import { SCHEME_NAMES, weightsOf } from "./schemes.ts";

export const DEFAULT_TOLERANCE = 1e-6;
/** The most that the sea's fastest wave may turn in a step. From about π on, the splitting resonates and makes pairs. */
const SEA_TURN = Math.PI / 2;
/** Steps that a run may gain so that its outputs fall on whole steps. */
const SPARE_STEPS = 1000;
/** States × nodes × steps on one rank. More would keep a core busy for months. */
export const MOST_SEA_WORK = 1e14;

/** What the start of a run has found, and a restored run cannot find again. */
export interface DiracGivens extends Givens {
  readonly facts?: RunPlan["facts"];
  readonly warnings?: RunPlan["warnings"];
  /** For each axis, whether the state filled the box from the start, as a plane wave does. */
  readonly fills?: readonly boolean[];
}

export function outputIntervals({ outputs, dumps }: DiracProgram, formulas: Formulas): number[] {
  return [...outputs, ...dumps].flatMap(({ every }) => every === undefined ? [] : [formulas.get(every)]);
}

/** How far the fastest free wave turns in the whole run, in radians. */
export function totalTurn({ dirac }: DiracProgram, formulas: Formulas, layout: Layout): number {
  const cross = dirac.particle ? formulas.get(dirac.particle.crossMomentum) : 0;
  return layout.highestEnergy(cross) * formulas.get(dirac.timing.duration) * LIGHT_SPEED / dirac.comptonLength;
}

/** At least `needed` steps, such that each `every` falls on them where that is cheap, and near them if not. */
export function fittingSteps(program: DiracProgram, formulas: Formulas, layout: Layout, needed: number): number {
  const { timing, sea, scheme } = program.dirac;
  const counts = outputIntervals(program, formulas).map((every) => formulas.get(timing.duration) / every);
  const least = Math.max(1, needed, sea && weightsOf(scheme) ? totalTurn(program, formulas, layout) / SEA_TURN : 0);
  const first = Math.ceil(Math.max(least, ...counts) - 1e-6);
  const fits = (steps: number): boolean =>
    counts.every((count) => Math.abs(steps / count - Math.round(steps / count)) < 1e-9);
  const last = first +
    Math.min(1e6, Math.max(first / 4, Math.min(SPARE_STEPS, 10 * Math.max(0, ...counts)), ...counts));
  for (let steps = first; steps <= last; steps++) if (fits(steps)) return steps;
  return first;
}

function momentumFaults({ dirac }: DiracProgram, formulas: Formulas, { spacings }: Layout): Diagnostic[] {
  return (dirac.particle?.momentum ?? []).flatMap((formula, k) => {
    const [momentum, top] = [Math.abs(formulas.get(formula)), Math.PI / spacings[k]];
    if (momentum < top) return [];
    const message = `The packet's momentum along ${"xyz"[k]} is ${formatNumber(momentum)} mc, and the grid holds ` +
      `momenta up to ${formatNumber(top)} mc`;
    const help = `Use more cells: each must be well below ${
      formatQuantity(dirac.comptonLength * Math.PI / momentum, "m")
    }`;
    return [fault("momentum-beyond-grid", message, help, dirac.particle!.place)];
  });
}

/** Every state of the sea takes every step at every node, unless the field is uniform. */
function seaFaults({ dirac }: DiracProgram, { grid }: Layout, steps: number, ranks = 1): Diagnostic[] {
  const states = grid.nodes * dirac.fourier.parts / 2;
  if (!dirac.sea || !weightsOf(dirac.scheme) || states * grid.nodes * steps <= MOST_SEA_WORK * ranks) return [];
  const message = `The sea has ${formatNumber(states)} states, and each would take ${formatNumber(steps)} steps on ` +
    `${formatNumber(grid.nodes)} nodes. The product can be ${formatNumber(MOST_SEA_WORK * ranks)} at most`;
  const help = "Use fewer cells: the work grows as their square. A uniform field, written as `A`, has no such cost";
  return [fault("too-large", message, help, dirac.gridPlace)];
}

function resonanceWarnings(
  program: DiracProgram,
  turn: number,
  { step, steps }: Pick<RunPlan, "step" | "steps">,
): Diagnostic[] {
  const { sea, scheme, timing } = program.dirac;
  if (!sea || !weightsOf(scheme) || turn / steps <= SEA_TURN * 1.001) return [];
  const message = `The step ${
    formatQuantity(step, "s")
  } is too long for the sea's fastest waves, and may make false pairs`;
  const help = `Keep it below ${formatQuantity(step * steps * SEA_TURN / turn, "s")}, or leave \`step\` out`;
  return [doubt("resonant-step", message, help, timing.step?.place)];
}

function factsOf({ dirac, axes }: DiracProgram, formulas: Formulas, { grid, sea }: Layout): [string, string][] {
  const facts: [string, string][] = [["method", `${SCHEME_NAMES[dirac.scheme]}; ${dirac.fourier.parts} components`]];
  if (dirac.absorbing.includes(true)) {
    const layers = grid.cells.map((count, k) => (count - formulas.get(axes[k].cells)) / 2);
    facts.push(["layers", `${layers.join(", ")} absorbing cells on each side`]);
  }
  if (grid.lines.some(({ isDirect }) => !isDirect)) {
    facts.push(["transforms", "several times slower than with cell counts whose prime factors are 2, 3, 5 and 7"]);
  }
  if (sea) {
    const states = formatNumber(grid.nodes * dirac.fourier.parts / 2, 9);
    facts.push(["sea", `${states} states${sea.isResident ? "" : `, streamed ${sea.batch} at a time`}`]);
  }
  return facts;
}

/** Whether trial runs at the start choose the step. */
export function needsTrials({ dirac }: DiracProgram, { steps }: Givens): boolean {
  return steps === undefined && dirac.timing.step === undefined && dirac.scheme !== "exact";
}

/** @throws {SetupError} */
export function planDirac(
  program: DiracProgram,
  formulas: Formulas,
  givens: DiracGivens,
  maxMemory?: number,
  rank = 0,
): { plan: RunPlan; layout: Layout } {
  const { timing, scheme, gridPlace, particle } = program.dirac;
  const cells = program.axes.map(({ cells }) => formulas.get(cells));
  const nodes = cells.reduce((product, count) => product * count);
  if (nodes > MAX_MEMORY / 2) {
    throw new SetupError([
      fault(
        "too-large",
        `The grid has ${formatNumber(nodes)} cells, more than fit in memory`,
        "Use fewer cells",
        gridPlace,
      ),
    ]);
  }
  const layout = new Layout(program, formulas, maxMemory, { rank, size: givens.ranks ?? 1 });
  const turn = totalTurn(program, formulas, layout);
  const usual = (): number => fittingSteps(program, formulas, layout, scheme === "exact" ? 1 : turn / SEA_TURN);
  const time = divideTime(
    timing,
    formulas,
    givens,
    () => givenStep(timing, formulas) ?? formulas.get(timing.duration) / usual(),
  );
  const pending = needsTrials(program, givens)
    ? [["step", "a first guess: trial runs at the start will fix it"] as const]
    : [];
  const extent = { ...time, cells, species: [], memory: layout.bytes };
  const states = (particle ? 1 : 0) + (layout.sea?.isResident ? layout.sea.count : 0);
  const saved = states * layout.grid.words * (program.precision === "f32" ? 4 : 8);
  const plan: RunPlan = {
    ...extent,
    ...peaksOf(program, formulas, extent, { held: layout.bytes, saved }),
    facts: [...factsOf(program, formulas, layout), ...pending, ...givens.facts ?? []],
    warnings: [...resonanceWarnings(program, turn, time), ...givens.warnings ?? []],
  };
  const faults = [
    ...sizeFaults(program, formulas, plan, { steps: timing.step?.place ?? timing.place, memory: gridPlace }),
    ...momentumFaults(program, formulas, layout),
  ];
  if (faults.length === 0) faults.push(...seaFaults(program, layout, plan.steps, givens.ranks));
  if (faults.length > 0) throw new SetupError(faults);
  return { plan, layout };
}
