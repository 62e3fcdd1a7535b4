// Puts the blocks of a `dirac` script together.
import type { DiracPotential, DiracSetup } from "../../model/mod.ts";
import * as D from "../../units/dimension.ts";
import type { BlockChecker, CheckedBlock } from "../blocks.ts";
import type { Context } from "../context.ts";
import type { CoreChecker } from "../core.ts";
import { ownSpectrum } from "../own_spectra.ts";
import { readGrid, readTimed } from "../settings.ts";
import { attempt, Slip, slip } from "../value.ts";
import { readParticle, requirePlanar, type Surroundings } from "./state.ts";

const OF_SEA = ["pairs", "electron_density", "positron_density", "pair_spectrum"];

function readComponents(context: Context, simulation?: CheckedBlock, species?: CheckedBlock): 2 | 4 {
  const setting = simulation?.get("components", "number");
  if (setting === undefined) {
    if (simulation?.written.has("components") || context.gridAxes === undefined) throw new Slip();
    return context.gridAxes === 3 || species?.get("spinor", "complex")?.value.length === 4 ? 4 : 2;
  }
  const count = context.settle("`components`", setting.value, setting.span);
  if (count === 4 || (count === 2 && context.gridAxes !== 3)) return count;
  const message = `\`components\` must be ${context.gridAxes === 3 ? "4 on a 3D grid" : "2 or 4"}, but is ${count}`;
  throw slip(setting.span, "out-of-range", message, "Write `components = 4`, or leave it out");
}

function readPotential(around: Surroundings, block: CheckedBlock): DiracPotential {
  if (["phi", "A", "V"].every((key) => block.lacks(key))) {
    throw slip(
      block.head,
      "missing-key",
      "A potential needs `phi`, `A` or `V`",
      "Add one: `V = -0.1 mc2 * sech(x / l_C)`",
    );
  }
  const A = block.get("A", "vector");
  requirePlanar(around, A);
  const [phi, V] = ["phi", "V"].map((key) => block.get(key, "number")?.value);
  return { place: around.context.report.place(block.head), phi, A: A?.value, V };
}

/** Reports what is missing or too many among the blocks, and withholds the names that would then mean nothing. */
function reviewBlocks(checker: BlockChecker, { context, grid, components }: Surroundings): void {
  const { report, schema, withheld } = context;
  const [[simulation], species, processes] = ["simulation", "species", "process"].map((wanted) =>
    [...checker.kinds.keys()].filter(({ family }) => family === wanted)
  );
  const error = (block: typeof simulation | undefined, code: string, message: string, help: string): void =>
    void (block && report.error(block.name ?? block.variant ?? block.keyword, { code, message, help }));
  const withhold = (names: readonly string[], needs: string, help: string): void =>
    names.forEach((name) => withheld.set(name, { code: "out-of-scope", message: `\`${name}\` needs ${needs}`, help }));
  const seas = processes.filter((block) => checker.kinds.get(block));

  if (context.gridAxes === 0) {
    const help = "Add one: `grid { x = -32 l_C..32 l_C; cells = [256] }`";
    error(simulation, "needs-grid", "A `dirac` simulation needs a grid", help);
    context.gridAxes = undefined;
  }
  error(species[1], "duplicate-block", "A `dirac` simulation evolves one wave function", "Give each a run of its own");
  error(seas[1], "duplicate-block", "The script already has `pair_creation`", "Remove one of the two");
  if (grid?.axes.some(({ boundary }) => boundary === "absorbing")) {
    const message = "`pair_creation` needs periodic sides: an absorbing one would swallow the sea itself";
    error(seas[0], "wrong-boundary", message, "Remove `boundary`, and make the grid wide enough to hold the pairs");
  }
  if (components === 2) withhold(["psi3", "psi4"], "four components", "Set `components = 4`, or use `psi1` and `psi2`");
  // Text that could not be read might hold any block.
  if (checker.species.has("")) return;
  if (species.length + processes.length === 0) {
    const help = "Add a `species`, or `process pair_creation {}`";
    if (!report.failed) error(simulation, "missing-block", "The script has nothing to evolve", help);
    return;
  }
  if (processes.length === 0) withhold(OF_SEA, "the Dirac sea", "Add `process pair_creation {}`");
  if (species.length > 0) return;
  const names = [...Object.keys({ ...schema.gridValues, ...schema.totals }), "momentum_spectrum"];
  withhold(
    names.filter((name) => name.length > 1 && !OF_SEA.includes(name)),
    "a wave function, and the script has no species",
    "Add one, or ask of the sea: `pairs`, `electron_density`, `positron_density`, `pair_spectrum()`",
  );
}

function checkDirac(checker: BlockChecker): DiracSetup | undefined {
  const { context } = checker.evaluator;
  const [grid] = checker.readAll(checker.family("grid"), (block) => readGrid(context, block));
  const [simulation] = checker.family("simulation");
  const species = checker.family("species");
  const components = attempt(context.report, () => readComponents(context, simulation, species[0]));
  const around = { context, grid, components };
  const potentials = checker.readAll(checker.family("field"), (block) => readPotential(around, block));
  const [particle] = checker.readAll(species, (block) => readParticle(around, block));
  const [sea] = checker.family("process").map(({ head }) => context.report.place(head));
  reviewBlocks(checker, around);

  const timed = readTimed(context, simulation);
  return timed && grid && components && {
    ...timed,
    core: "dirac",
    tolerance: simulation.get("tolerance", "number"),
    scheme: simulation.word<NonNullable<DiracSetup["scheme"]>>("scheme"),
    ...{ grid, components, potentials, particle, sea },
  };
}

export const DIRAC_CHECKER: CoreChecker = {
  setup: checkDirac,
  calls: {
    momentum_spectrum(call, frame, { evaluator }) {
      const { gridAxes } = evaluator.context;
      if (gridAxes === undefined) throw new Slip();
      return ownSpectrum(call, frame, evaluator, D.power(D.MOMENTUM, -gridAxes));
    },
    pair_spectrum: (call, frame, { evaluator }) => ownSpectrum(call, frame, evaluator, D.PURE),
  },
};
