// Starts a Dirac run: finds its bound state, and the step that meets its tolerance.
import { openMachine } from "../arrays/open.ts";
import type { Core } from "../core.ts";
import { doubt, SetupError } from "../errors.ts";
import { formatNumber } from "../format.ts";
import { fillNotice } from "../notices.ts";
import type { RunPlan } from "../plan.ts";
import type { DiracProgram } from "../program/dirac_plan.ts";
import type { Diagnostic } from "../program/program.ts";
import { cannotSplit } from "../ranks/share.ts";
import { DiracDriver } from "./driver.ts";
import { DiracEngine } from "./engine.ts";
import { DEFAULT_TOLERANCE, type DiracGivens, fittingSteps, needsTrials, planDirac, totalTurn } from "./plan.ts";
import { shortestPulse } from "./pulses.ts";
import { RankEngine } from "./rank_engine.ts";
import { type Estimate, Trials } from "./tolerance.ts";
import { Workspace } from "./workspace.ts";

/** Complex numbers in a launch that are worth another thread. */
const WORK_PER_THREAD = 2048;
/** A pulse that needs more is not resolved, but warned of. */
const MOST_PULSE_STEPS = 1e6;
/** How far the fastest wave turns in a step of the first trial run. */
const COARSEST_TURN = { split: 4 * Math.PI, magnus: 2 };

const CURES: Readonly<Record<NonNullable<Estimate["obstacle"]> | "step", readonly [string, string]>> = {
  rounding: ["rounding errors add up to", "Raise `tolerance`, or run in f64"],
  roughness: [
    "shorter steps gain too little, and leave",
    "Switch potentials on and off smoothly, as with `tanh`; or raise `tolerance`, or set `step`",
  ],
  step: ["the given `step` leaves", "Shorten `step`, or leave it out"],
};

/** Refuses formulas that are not finite at t = 0, before any time is spent on them. */
async function requireSoundStart({ program, formulas, space, particle, sea }: DiracEngine): Promise<void> {
  for (const owner of [particle, sea]) if (owner) await space.survey(owner.fleet, 0);
  if (particle?.fleet.start === "raw") await particle.start();
  const [report] = await space.machine.reports();
  if (report === undefined) return;
  const notice = program.notices[report.notice];
  const values = notice.figures.map(({ scale }, k) => report.figures[k] * formulas.get(scale));
  throw new SetupError([fillNotice(notice, values)]);
}

async function estimateSteps(engine: DiracEngine, plan: RunPlan, tolerance: number): Promise<Estimate | undefined> {
  const { program, formulas, space, particle, sea } = engine;
  if (!space.has("sketch")) return undefined;
  const trials = new Trials(
    space,
    [particle, sea].flatMap((owner) => owner ? [() => owner.subject()] : []),
    plan.duration,
  );
  const pulse = shortestPulse(program, formulas, tolerance);
  const [resolving, missed] = !pulse ? [0, 0] : pulse.steps <= MOST_PULSE_STEPS ? [pulse.steps, 0] : [0, pulse.area];
  if (!needsTrials(program, {})) {
    return { steps: plan.steps, error: Math.max(missed, await trials.errorOf(plan.steps, resolving)) };
  }
  const turn = COARSEST_TURN[program.dirac.scheme === "magnus" ? "magnus" : "split"];
  // Under a changing potential there are three trials at least, so the last has four times the steps of the first.
  const coarsest = Math.max(totalTurn(program, formulas, space.layout) / turn, resolving / 4);
  const estimate = await trials.meet(tolerance, coarsest);
  return {
    ...estimate,
    ...missed > estimate.error && { error: missed, obstacle: "roughness" },
    steps: fittingSteps(program, formulas, space.layout, estimate.steps),
  };
}

async function explore(engine: DiracEngine, plan: RunPlan): Promise<DiracGivens> {
  const { program: { dirac, precision }, formulas, particle } = engine;
  const tolerance = dirac.tolerance ? formulas.get(dirac.tolerance.value) : DEFAULT_TOLERANCE;
  const facts: [string, string][] = [];
  const warnings: Diagnostic[] = [];
  await requireSoundStart(engine);
  if (particle?.fleet.level) {
    const { energy, residual, isSharp } = await particle.findLevel(tolerance);
    facts.push(["bound state", `E = ${formatNumber(energy, 11)} mc2, |Hψ − Eψ| = ${formatNumber(residual, 2)} mc2`]);
    const message = `The bound state is not sharp: |Hψ − Eψ| is ${formatNumber(residual, 2)} mc2`;
    const help = "Its level lies very close to others. Take a lower one, or raise `tolerance`";
    if (!isSharp) warnings.push(doubt("blurred-level", message, help, particle.fleet.level.place));
  }
  const { steps, error = NaN, obstacle } = await estimateSteps(engine, plan, tolerance) ?? { steps: plan.steps };
  if (Number.isNaN(error)) return { steps, facts, warnings };
  facts.push(["error", `about ${formatNumber(error, 1)} from the time steps, by trial runs`]);
  const cause = dirac.timing.step && error > tolerance ? "step" : obstacle;
  // Nobody who picks f32 and names no tolerance expects six digits.
  if (cause && (cause !== "rounding" || precision === "f64" || dirac.tolerance)) {
    const message = `The tolerance ${formatNumber(tolerance)} is not met: ${CURES[cause][0]} an error of about ` +
      formatNumber(error, 1);
    warnings.push(doubt("tolerance-not-met", message, CURES[cause][1], (dirac.tolerance ?? dirac.timing).place));
  }
  return { steps, facts, warnings };
}

export const DIRAC_CORE: Core<DiracProgram> = {
  plan: (program, formulas, givens, maxMemory) => planDirac(program, formulas, givens, maxMemory).plan,
  requireSplit({ dirac }) {
    if (dirac.sea) return;
    const cure = "Run it without --mpi: only the sea of `pair_creation` has many states to share out";
    throw cannotSplit("A single Dirac state", cure, dirac.particle!.place);
  },
  async open(program, formulas, givens: DiracGivens, options) {
    const { communicator, maxMemory } = options;
    const { plan: guess, layout } = planDirac(program, formulas, givens, maxMemory, communicator?.rank);
    const { grid, words, sea } = layout;
    const work = grid.nodes * program.dirac.fourier.parts * (sea?.batch ?? 1);
    const size = { words, ownWords: grid.ownWords };
    const machine = await openMachine(program, formulas, size, options, work / WORK_PER_THREAD);
    try {
      grid.install(machine);
      const space = new Workspace(machine, layout);
      const engine = communicator ? new RankEngine(space, communicator) : new DiracEngine(space);
      const found = givens.steps === undefined ? await explore(engine, guess) : { ...givens, ranks: undefined };
      const { plan } = planDirac(program, formulas, { ...found, ranks: givens.ranks }, maxMemory);
      engine.run = plan;
      return Object.assign(new DiracDriver(program, formulas, plan, engine, options.onDump), { found });
    } catch (error) {
      machine.dispose();
      throw error;
    }
  },
  missingPart: ({ dirac }, { arrays }) => dirac.particle && !arrays.particle ? "particle" : undefined,
};
