// Puts the blocks of a `vacuum` script together.
import type { Grid, VacuumSetup } from "../../model/mod.ts";
import { countDimension } from "../../vocabulary.ts";
import type { BlockChecker, CheckedBlock } from "../blocks.ts";
import type { Context } from "../context.ts";
import type { CoreChecker } from "../core.ts";
import { readLaser } from "../laser.ts";
import { ownSpectrum } from "../own_spectra.ts";
import { readField, readGrid, readTimed } from "../settings.ts";
import { Slip, slip } from "../value.ts";

const HIGHEST_ORDER = 13;
const TERMS: readonly number[] = [4, 6, 8];
const USUAL_TERMS: readonly number[] = [4, 6];

function readVacuumGrid(context: Context, block: CheckedBlock): Grid {
  const grid = readGrid(context, block);
  if (!block.lacks("boundary") && !block.sound.has("boundary")) throw new Slip();
  const { boundary } = grid.axes[0];
  if (grid.window && boundary !== "absorbing") {
    const message = `The sides along x are ${boundary}, and a window can move only between absorbing ones`;
    throw slip(block.written.get("window_speed")!, "conflicting-keys", message, "Write `boundary = absorbing`");
  }
  return grid;
}

function readOrder(context: Context, simulation: CheckedBlock, grid?: Grid): VacuumSetup["order"] {
  const setting = simulation.get("order", "number");
  if (setting === undefined) return HIGHEST_ORDER;
  if (simulation.word("order") === "spectral") {
    const side = grid?.axes.find(({ boundary }) => boundary !== "periodic")?.boundary;
    if (side === undefined) return "spectral";
    const message = `\`spectral\` needs a periodic grid, but this one has ${side} sides`;
    throw slip(setting.span, "conflicting-keys", message, "Use a stencil, such as `order = 13`, or periodic sides");
  }
  const order = context.settle("`order`", setting.value, setting.span);
  if (order >= 1 && order <= HIGHEST_ORDER) return order;
  const message = `\`order\` must lie in 1..${HIGHEST_ORDER}, but is ${order}`;
  throw slip(setting.span, "out-of-range", message, "For more accuracy, write `order = spectral`");
}

function readTolerance(context: Context, simulation: CheckedBlock): VacuumSetup["tolerance"] {
  const { terms } = context;
  const tolerance = simulation.get("tolerance", "number");
  if (tolerance === undefined) return undefined;
  context.require(terms.apply("lt", tolerance.value, terms.one), tolerance.value, tolerance.span, {
    code: "out-of-range",
    message: "`tolerance` is a share of the signal, so it must be below 1, but is {}",
    help: "Give one such as `1e-4`",
  });
  return tolerance;
}

function readPhotons(context: Context, block: CheckedBlock, first: CheckedBlock): readonly number[] {
  if (block !== first) {
    const message = `The script already has this process, on line ${context.report.place(first.head).line}`;
    throw slip(block.head, "duplicate-block", message, "List all terms in one: `photons = [4, 6, 8]`");
  }
  const setting = block.get("photons", "counts");
  if (setting === undefined) return USUAL_TERMS;
  const photons = setting.value.map((term) => context.settle("`photons`", term, setting.span));
  const stray = photons.find((count) => !TERMS.includes(count));
  if (stray !== undefined || photons.length === 0) {
    const message = `\`photons\` is a list out of 4, 6 and 8, but ${stray ? `has ${stray}` : "is empty"}`;
    throw slip(setting.span, "out-of-range", message, "Write `[4, 6]`, or remove the process for a linear vacuum");
  }
  if (new Set(photons).size === photons.length) return photons.toSorted();
  throw slip(setting.span, "duplicate-name", "`photons` names a term twice", "Name each once");
}

function checkVacuum(checker: BlockChecker): VacuumSetup | undefined {
  const { context } = checker.evaluator;
  const [grid] = checker.readAll(checker.family("grid"), (block) => readVacuumGrid(context, block));
  const simulations = checker.family("simulation");
  if (context.gridAxes === 0 && simulations.length > 0) {
    context.report.error(simulations[0].head, {
      code: "needs-grid",
      message: "A `vacuum` simulation needs a grid",
      help: "Add one, such as `grid { x = 0..10 um; cells = [200] }`",
    });
    context.gridAxes = undefined;
  }
  const blocks = checker.family("field");
  const fields = checker.readAll(blocks.filter(({ kind }) => kind === "initial"), (block) => readField(context, block));
  const lasers = checker.readAll(blocks.filter(({ kind }) => kind === "laser"), (block) => readLaser(context, block));
  const processes = checker.family("process");
  const [photons = []] = checker.readAll(processes, (block) => readPhotons(context, block, processes[0]));
  const [order] = checker.readAll(simulations, (block) => readOrder(context, block, grid));
  const [tolerance] = checker.readAll(simulations, (block) => readTolerance(context, block));
  const timed = readTimed(context, simulations[0]);
  return timed && grid && { ...timed, core: "vacuum", grid, order, tolerance, fields, lasers, photons };
}

export const VACUUM_CHECKER: CoreChecker = {
  setup: checkVacuum,
  calls: {
    signal_spectrum(call, frame, { evaluator }) {
      const { gridAxes } = evaluator.context;
      if (gridAxes === undefined) throw new Slip();
      return ownSpectrum(call, frame, evaluator, countDimension(gridAxes));
    },
  },
};
