// Reads the blocks and keys that several kinds of simulation have.
import type { Boundary, CommonSetup, Field, Grid, Precision, TimedSetup } from "../model/mod.ts";
import * as D from "../units/dimension.ts";
import type { CheckedBlock } from "./blocks.ts";
import type { Context } from "./context.ts";
import { Slip, slip } from "./value.ts";

/** Read the grid before other blocks: its axes decide the dimension of a number of particles. */
export function readGrid(context: Context, block: CheckedBlock): Grid {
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
  const sides = (block.get("boundary", "choice")?.value ?? ["periodic"]) as readonly Boundary[];
  const axes = names.map((name, k) => {
    const range = block.get(name, "interval");
    if (!range || !cells) throw new Slip();
    return { low: range.value.low, high: range.value.high, cells: cells.value[k], boundary: sides[k] ?? sides[0] };
  });
  return { place: cells!.place, axes, window: readWindow(context, block) };
}

export function readField(context: Context, block: CheckedBlock): Field {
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

function readWindow({ terms }: Context, block: CheckedBlock): Grid["window"] {
  const [speed, start] = ["window_speed", "window_start"].map((key) => block.get(key, "number"));
  if (start && block.lacks("window_speed")) {
    throw slip(
      block.written.get("window_start")!,
      "missing-key",
      "`window_start` needs `window_speed`",
      "Add one: `window_speed = c`",
    );
  }
  return speed && { speed, start: start?.value ?? terms.constant(0, D.TIME) };
}

export function readCommon({ terms }: Context, simulation: CheckedBlock): CommonSetup {
  return {
    seed: simulation.get("seed", "number")?.value ?? terms.one,
    precision: simulation.word<Precision>("precision"),
  };
}

export function readTimed(context: Context, simulation: CheckedBlock | undefined): TimedSetup | undefined {
  const duration = simulation?.get("duration", "number");
  return duration && { ...readCommon(context, simulation!), duration, step: simulation!.get("step", "number") };
}
