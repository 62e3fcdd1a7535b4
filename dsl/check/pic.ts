// Puts the blocks of a `pic` script together.
import type { Field, Grid, PicSetup } from "../model.ts";
import type * as Ast from "../syntax/ast.ts";
import type { BlockChecker, CheckedBlock } from "./blocks.ts";
import type { Context } from "./context.ts";
import { readProcesses } from "./processes.ts";
import { readSpecies } from "./species.ts";
import { attempt, Slip, slip } from "./value.ts";

function readGrid(context: Context, block: CheckedBlock): Grid {
  context.gridAxes = undefined;
  const names = ["x", "y", "z"].filter((axis) => block.written.has(axis));
  if (!names.includes("x") || block.syntax.damaged) throw new Slip();
  if (names.includes("z") && !names.includes("y")) {
    throw slip(
      block.written.get("z")!,
      "missing-key",
      "A grid with `z` needs `y` too",
      "A 2D grid lies in the x-y plane",
    );
  }
  for (const [key, type] of [["cells", "counts"], ["boundary", "choice"]] as const) {
    const setting = block.get(key, type);
    if (!setting || setting.value.length === names.length || (key === "boundary" && setting.value.length === 1)) {
      continue;
    }
    const message =
      `\`${key}\` needs one entry for each of the grid's ${names.length} axes, but has ${setting.value.length}`;
    throw slip(setting.span, "wrong-type", message, `Give one for each of ${names.join(", ")}, or change the axes`);
  }
  context.gridAxes = names.length;
  const cells = block.get("cells", "counts");
  const axes = names.map((name, k) => {
    const range = block.get(name, "interval");
    if (!range || !cells) throw new Slip();
    return { low: range.value.low, high: range.value.high, cells: cells.value[k] };
  });
  return { place: cells!.place, axes };
}

function readField(context: Context, block: CheckedBlock): Field {
  if (block.kind === "initial" && context.gridAxes === 0) {
    const help = "Add a `grid` block, or make the field `prescribed`";
    throw slip(block.syntax.variant!, "needs-grid", "An `initial` field needs a grid to be put on", help);
  }
  if (block.lacks("E") && block.lacks("B")) {
    throw slip(block.head, "missing-key", "A field needs `E` or `B`", "Add one: `B = [0, 0, 1 T]`");
  }
  const kind = block.kind as Field["kind"];
  return { kind, name: block.syntax.name!.name, E: block.get("E", "vector"), B: block.get("B", "vector") };
}

/**
 * Checks every block. The result is whole only if no error has been reported.
 *
 * @param kinds The kind of each block; none where it is faulty.
 */
export function checkPic(
  checker: BlockChecker,
  kinds: ReadonlyMap<Ast.Block, string | undefined>,
): PicSetup | undefined {
  const { context } = checker.evaluator;
  const { report } = context;
  const family = (wanted: Ast.BlockFamily): CheckedBlock[] =>
    [...kinds].flatMap(([block, kind]) =>
      block.family === wanted && kind !== undefined ? [checker.check(block, kind)] : []
    );
  const readAll = <Result>(blocks: CheckedBlock[], read: (block: CheckedBlock) => Result): Result[] =>
    blocks.flatMap((block) => attempt(report, () => [read(block)]) ?? []);

  // The grid comes first: its axes decide the dimension of a number of particles.
  const [grid] = readAll(family("grid"), (block) => readGrid(context, block));
  const [simulation] = family("simulation");
  const fields = readAll(family("field"), (block) => readField(context, block));
  const speciesBlocks = family("species");
  const byName = new Map(
    [...checker.species.keys()].map((name) => [name, speciesBlocks.find((block) => block.syntax.name!.name === name)]),
  );
  const species = readAll(speciesBlocks, (block) => readSpecies(context, block, byName));
  const processes = readProcesses(context, family("process"), byName);

  const duration = simulation?.get("duration", "number");
  return duration && {
    duration,
    step: simulation.get("step", "number"),
    seed: simulation.get("seed", "number")?.value ?? context.terms.one,
    precision: (simulation.get("precision", "choice")?.value[0] ?? "f32") as PicSetup["precision"],
    anomaly: (simulation.get("anomaly", "choice")?.value[0] ?? "field_dependent") as PicSetup["anomaly"],
    grid,
    fields,
    species,
    processes,
  };
}
