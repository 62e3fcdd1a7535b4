// Works out a `vacuum` run's units, step, scheme and size, and refuses a run that cannot work.
import * as Portable from "../../math/mod.ts";
import { FourierGrid } from "../arrays/fourier.ts";
import { Arena } from "../arrays/machine.ts";
import { outputWords } from "../arrays/node_engine.ts";
import { LIGHT_SPEED } from "../constants.ts";
import { doubt, SetupError } from "../errors.ts";
import { peaksOf } from "../footprint.ts";
import { formatNumber } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import { divideTime, type Givens, givenStep, type RunPlan, sizeFaults } from "../plan.ts";
import { CLOCK, type Diagnostic } from "../program/program.ts";
import {
  ABSORPTION,
  packedAxes,
  setVariable,
  STRONGEST_FIELD,
  VACUUM_MOMENTS,
  VACUUM_VARIABLES,
  type VacuumProgram,
} from "../program/vacuum_plan.ts";
import { cannotSplit, type Splitting } from "../ranks/share.ts";
import { fastestRates } from "./dispersion.ts";
import { Lattice, layersOf } from "./lattice.ts";
import type { Axis } from "./sampler.ts";
import { cheapestStep, type Problem, type Scheme, schemeFor } from "./scheme.ts";
import type { SetName, Space } from "./space.ts";
import { SpectralSpace } from "./spectral_space.ts";
import { StencilSpace } from "./stencil_space.ts";
import { type Survey, surveySource } from "./survey.ts";
import { fieldWarnings, strengthWarnings } from "./warnings.ts";

const USUAL_TOLERANCE = 1e-6;
/** About the error that rounding leaves in a long run. A lower tolerance gains nothing. */
const ROUNDING = { f32: 1e-5, f64: 1e-13 };
/** Radians that the fastest wave may turn in a step of the stencils. Their series amplify rounding by e to this power. */
const LONGEST_TURN = 6;
/** The longest step that is chosen for spectral derivatives, in cells. */
const SPECTRAL_CELLS = 3;
/** In f32, sources whose peaks differ by more than this are kept apart. */
const WIDEST_RANGE = 16;
/** The unit of field where none is found, and the most feedback that a plan allows for. */
const FALLBACK_UNIT = 1e-3;
const MOST_FEEDBACK = 0.3;
const MAX_NODES = 2e9;

export interface VacuumGivens extends Givens {
  readonly surveys?: readonly Survey[];
}

/** Where everything lies in the heap. */
export interface Layout {
  readonly sets: readonly SetName[];
  readonly space: Space;
  readonly fourier?: FourierGrid;
  readonly outputAddress: number;
  readonly words: number;
}

export interface VacuumRun extends Layout {
  readonly plan: RunPlan;
  readonly surveys: readonly Survey[];
  readonly scheme: Scheme;
  readonly injects: boolean;
}

/** Sorts the sources into sets. The weak are those below the middle of the peaks' range, on a logarithmic scale. */
function chooseSets({ vacuum }: VacuumProgram, formulas: Formulas, surveys: readonly Survey[]): SetName[] {
  const peaks = surveys.flatMap(({ peak }) => peak > 0 ? [peak] : []);
  const [least, most] = [Math.min(...peaks), Math.max(...peaks)];
  const hasWeak = vacuum.splitsWeak && most > WIDEST_RANGE * least;
  surveys.forEach(({ peak }, k) => formulas.set(setVariable(k), +(hasWeak && peak * peak < least * most)));
  formulas.set(VACUUM_VARIABLES.hasWeak, +hasWeak);
  return ["strong", ...hasWeak ? ["weak" as const] : [], ...vacuum.photons.length > 0 ? ["deviation" as const] : []];
}

function layOut(
  program: VacuumProgram,
  formulas: Formulas,
  lattice: Lattice,
  sets: readonly SetName[],
  rank = 0,
): Layout {
  const { stencil, components, fourier: transforms } = program.vacuum;
  const arena = new Arena();
  const fourier = transforms && new FourierGrid(transforms, lattice.axes.map(({ cells }) => cells), arena);
  const arrays = packedAxes(components).length;
  const isCounted = [...program.reductions, ...program.dumps].some(({ moments }) =>
    moments.includes(VACUUM_MOMENTS.signal)
  );
  const loanWords = isCounted && rank === 0 ? arrays * fourier!.words : 0;
  const space = stencil
    ? new StencilSpace(lattice, sets, arena, loanWords)
    : new SpectralSpace(fourier!, arrays, sets, arena, loanWords);
  const outputAddress = arena.take(outputWords(program, formulas));
  return { sets, space, fourier, outputAddress, words: arena.words };
}

/** The layout of one of several ranks. */
function layOutSlab(program: VacuumProgram, formulas: Formulas, whole: Layout, rank: number, size: number): Layout {
  const { axes, layers, components } = (whole.space as StencilSpace).lattice;
  return layOut(program, formulas, new Lattice(axes, layers, components, { rank, size }), whole.sets, rank);
}

/** @throws {SetupError} If the grid cannot have so many slabs. */
function splittingOf(program: VacuumProgram, formulas: Formulas, whole: Layout, ranks = 1): Splitting | undefined {
  if (!(whole.space instanceof StencilSpace)) return undefined;
  const { mostSlabs, counts, last, planeNodes } = whole.space.lattice;
  if (ranks > mostSlabs) {
    const cure = `Use ${mostSlabs} at most, or more cells along ${"xyz"[last]}`;
    throw cannotSplit(`A grid of ${counts[last]} planes across ${"xyz"[last]}`, cure, program.vacuum.gridPlace, ranks);
  }
  // Kernels number the nodes in 31 bits.
  if (planeNodes * counts[last] > MAX_NODES) return undefined;
  const memoryOn = (wanted: number): number => {
    const size = Math.min(wanted, mostSlabs);
    // The last slab is the thickest, and the first rank transforms the signal.
    return Math.max(...[0, size - 1].map((rank) => bytesOf(program, layOutSlab(program, formulas, whole, rank, size))));
  };
  return { ranks, memoryOn };
}

function bytesOf({ precision }: VacuumProgram, { words }: Pick<Layout, "words">): number {
  return words * (precision === "f32" ? 4 : 8);
}

function problemOf(program: VacuumProgram, formulas: Formulas, lattice: Lattice, surveys: readonly Survey[]): Problem {
  const { duration, tolerance, photons, feedback, stencil, sources } = program.vacuum;
  const { axes, layers } = lattice;
  const absorption = Math.max(...layers.map((cells, k) => cells && ABSORPTION / (cells * axes[k].spacing)));
  const strength = Math.min(1, 2 * formulas.variable(VACUUM_VARIABLES.unit) ** 2);
  return {
    length: LIGHT_SPEED * formulas.get(duration),
    tolerance: Math.max(ROUNDING[program.precision], tolerance ? formulas.get(tolerance.value) : USUAL_TOLERANCE),
    dimensions: axes.length,
    bands: surveys.flatMap(({ bands }) => bands),
    terms: photons.map((count) => ({ waves: count - 1, weight: Portable.pow(strength, (count - photons[0]) / 2) })),
    feedback: Math.min(MOST_FEEDBACK, formulas.get(feedback)),
    fastest: fastestRates(stencil, axes),
    absorption,
    injects: absorption > 0 && sources.some(({ laser }) => laser),
    isSpectral: stencil === undefined,
  };
}

/** In seconds. Exact flows are always stable, but a kick is so only while it changes the fastest wave little. */
function longestStep({ vacuum }: VacuumProgram, formulas: Formulas, problem: Problem, axes: readonly Axis[]): number {
  const { stencil } = vacuum;
  const { frequency, damping } = problem.fastest;
  const limit = stencil ? LONGEST_TURN / Math.max(frequency, damping) : 1 / (problem.feedback * frequency);
  const longest = stencil ? limit : Math.min(limit, ...axes.map(({ spacing }) => SPECTRAL_CELLS * spacing));
  const method = stencil ? `the scheme of order ${stencil.order}` : "the spectral scheme in these fields";
  return givenStep(vacuum, formulas, limit / LIGHT_SPEED, method) ?? cheapestStep(problem, longest) / LIGHT_SPEED;
}

function accuracyWarnings(program: VacuumProgram, formulas: Formulas, problem: Problem, scheme: Scheme): Diagnostic[] {
  const { precision, vacuum: { tolerance, step } } = program;
  const warnings: Diagnostic[] = [];
  if (step && scheme.error > problem.tolerance) {
    const message = `This step may leave an error of ${formatNumber(Math.min(1, scheme.error), 2)} in the signal, ` +
      `and \`tolerance\` is ${formatNumber(problem.tolerance)}`;
    warnings.push(doubt("tolerance-not-met", message, "Shorten `step`, or leave it out", step.place));
  }
  const error = ROUNDING[precision];
  if (tolerance && formulas.get(tolerance.value) < error) {
    const message = `Rounding in ${precision} can leave an error of ${
      formatNumber(error)
    }, which is above \`tolerance\``;
    const help = precision === "f32" ? "Raise it, or run in f64" : "Raise it";
    warnings.push(doubt("tolerance-not-met", message, help, tolerance.place));
  }
  return warnings;
}

function factsOf({ vacuum }: VacuumProgram, problem: Problem, scheme: Scheme, lattice: Lattice): [string, string][] {
  const { stencil, photons } = vacuum;
  const degrees = scheme.degrees.map(({ linear, deviation }) => Math.max(linear, photons.length > 0 ? deviation : 0));
  const flows = stencil ? `stencils of order ${stencil.order}, series of degree ${Math.max(...degrees)}` : "spectral";
  const kicks = photons.length > 0 ? `, ${scheme.nodes.length} kicks a step` : "";
  const facts: [string, string][] = [
    ["vacuum", photons.length > 0 ? `terms of ${photons.join(", ")} photons` : "linear"],
    ["method", `${flows}${kicks}, for a tolerance of ${formatNumber(problem.tolerance)}`],
  ];
  const layers = lattice.layers.flatMap((cells, k) => cells > 0 ? [`${cells} cells along ${"xyz"[k]}`] : []);
  return layers.length > 0 ? [...facts, ["layers", layers.join(", ")]] : facts;
}

/**
 * Plans a run, and sets the variables of `formulas` that follow from the plan.
 *
 * @throws {SetupError}
 */
export function planVacuum(program: VacuumProgram, formulas: Formulas, givens: VacuumGivens, rank = 0): VacuumRun {
  const { vacuum } = program;
  // Where the window starts.
  for (const name of Object.values(CLOCK)) formulas.set(name, 0);
  const axes = program.axes.map(({ low, spacing, cells }, k): Axis => ({
    low: formulas.get(low),
    spacing: formulas.get(spacing),
    cells: formulas.get(cells),
    side: vacuum.sides[k],
  }));
  const surveys = givens.surveys ?? vacuum.sources.map((source) => surveySource(source, axes, formulas));
  const background = vacuum.background ? formulas.get(vacuum.background.size) : 0;
  formulas.set(VACUUM_VARIABLES.unit, surveys.reduce((sum, { peak }) => sum + peak, background) || FALLBACK_UNIT);

  const lattice = new Lattice(axes, layersOf(axes, surveys), vacuum.components.length);
  const problem = problemOf(program, formulas, lattice, surveys);
  const time = divideTime(vacuum, formulas, givens, () => longestStep(program, formulas, problem, axes));
  const scheme = schemeFor(problem, LIGHT_SPEED * time.step);
  const layout = layOut(program, formulas, lattice, chooseSets(program, formulas, surveys));
  const warnings = [
    ...fieldWarnings(vacuum, surveys, { axes, length: problem.length }),
    ...vacuum.background && vacuum.photons.length > 0
      ? strengthWarnings("The uniform field", background, vacuum.background.place)
      : [],
    ...accuracyWarnings(program, formulas, problem, scheme),
  ];
  const extent = { ...time, cells: axes.map(({ cells }) => cells), species: [], memory: bytesOf(program, layout) };
  const saved = layout.sets.length * bytesOf(program, layout.space);
  const plan: RunPlan = {
    ...extent,
    ...peaksOf(program, formulas, extent, { held: extent.memory, saved }),
    facts: factsOf(program, problem, scheme, lattice),
    warnings,
  };
  const splitting = splittingOf(program, formulas, layout, givens.ranks);
  const faults = sizeFaults(program, formulas, plan, { steps: vacuum.place, memory: vacuum.gridPlace }, splitting);
  if (faults.length > 0) throw new SetupError(faults);

  formulas.set(VACUUM_VARIABLES.sweeps, scheme.sweeps);
  formulas.set(VACUUM_VARIABLES.alarm, warnings.some(({ code }) => code === "strong-field") ? 1e9 : STRONGEST_FIELD);
  const own = givens.ranks ? layOutSlab(program, formulas, layout, rank, givens.ranks) : layout;
  return { ...own, plan, surveys, scheme, injects: problem.injects };
}
