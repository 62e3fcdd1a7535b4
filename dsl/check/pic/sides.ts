// The rules for the grid's sides: what enters through them, what moves them, and what they do to a species.
import type { Boundary, Grid, Incoming } from "../../model/mod.ts";
import type { CheckedBlock } from "../blocks.ts";
import type { Context } from "../context.ts";
import { readGrid } from "../settings.ts";
import { Slip, slip } from "../value.ts";

/** Each pass widens the margin round the grid, and more than these would blur any wave that the grid can carry. */
const MAX_SMOOTHING = 16;

export function readPicGrid(context: Context, block: CheckedBlock): Grid {
  const { terms } = context;
  const grid = readGrid(context, block);
  if (!block.lacks("boundary") && !block.sound.has("boundary")) throw new Slip();
  if (grid.window && grid.axes[0].boundary !== "absorbing") {
    const message = `A moving window needs absorbing sides along x, but they are ${grid.axes[0].boundary}`;
    const help = `Write \`boundary = absorbing\`${grid.axes.length > 1 ? ", or a list that starts with it" : ""}`;
    throw slip(block.written.get("window_speed")!, "conflicting-keys", message, help);
  }
  for (const { cells } of grid.axes.filter(({ boundary }) => boundary === "reflecting")) {
    context.require(terms.apply("lt", terms.one, cells), cells, block.get("cells", "counts")!.span, {
      code: "out-of-range",
      message: "An axis with reflecting sides needs 2 cells or more, but has {}",
      help: "Give it more, or make it periodic",
    });
  }
  return grid;
}

/** The passes of `smoothing`. It and `solver` need a grid. */
export function readSmoothing(context: Context, simulation: CheckedBlock): number {
  const setting = simulation.get("smoothing", "number");
  const passes = setting ? context.settle("`smoothing`", setting.value, setting.span) : 0;
  if (passes < 0 || passes > MAX_SMOOTHING) {
    const message = `\`smoothing\` must be 0 to ${MAX_SMOOTHING} passes, but is ${passes}`;
    throw slip(setting!.span, "out-of-range", message, "One or two passes are usual");
  }
  const key = passes > 0 ? "smoothing" : simulation.word("solver") === "cowan" && "solver";
  if (key && context.gridAxes === 0) {
    const help = "Remove it, or add a `grid` block";
    throw slip(simulation.written.get(key)!, "needs-grid", `Without a grid \`${key}\` has nothing to act on`, help);
  }
  return passes;
}

export function readIncoming(context: Context, block: CheckedBlock, grid: Grid | undefined): Incoming {
  if (context.gridAxes === 0) {
    const help = "Add a `grid` block, or make the field `prescribed`";
    throw slip(block.syntax.variant!, "needs-grid", "An `incoming` wave needs a grid to enter", help);
  }
  const [from, E] = [block.get("from", "choice"), block.get("E", "vector")];
  if (!from || !E || !grid) throw new Slip();
  const [name, end] = from.value[0].split("_");
  const axis = "xyz".indexOf(name);
  const refuse = (message: string, help: string): Slip => slip(from.span, "conflicting-keys", message, help);
  if (axis >= grid.axes.length) throw refuse(`The grid has no ${name} axis`, "Name one of its sides, such as `x_min`");
  if (grid.axes[axis].boundary !== "absorbing") {
    const message = `A wave can enter only through an absorbing side, but those along ${name} are ` +
      grid.axes[axis].boundary;
    throw refuse(message, "Write `boundary = absorbing` in the grid");
  }
  if (grid.window && from.value[0] === "x_max") {
    throw refuse("A wave cannot enter through the front of a moving window", "Make it a `laser`, which can");
  }
  if (E.value[axis].value !== 0 && E.value.every((part, k) => k === axis || part.value === 0)) {
    const message = `\`E\` has only a part along ${name}, which no wave can carry through that side`;
    throw slip(E.span, "out-of-range", message, "Give the parts that lie in the side; the third follows from them");
  }
  return { axis, isLow: end === "min", E };
}

/** What the sides do to a species along each axis: by default what they do to fields. */
export function readSides(block: CheckedBlock, grid: Grid | undefined): Boundary[] {
  const setting = block.get("boundary", "choice");
  const ofFields = grid?.axes.map(({ boundary }) => boundary) ?? [];
  if (!setting || !grid) return ofFields;
  const { value, span } = setting;
  if (value.length !== 1 && value.length !== ofFields.length) {
    const message =
      `\`boundary\` needs one entry for each of the grid's ${ofFields.length} axes, but has ${value.length}`;
    throw slip(span, "wrong-type", message, "Give one for each axis, or one for all");
  }
  return ofFields.map((ofField, axis) => {
    const side = (value[axis] ?? value[0]) as Boundary;
    if (side === "periodic" && ofField !== side) {
      const message = `Particles cannot be periodic along ${"xyz"[axis]}, where the grid is ${ofField}`;
      throw slip(span, "conflicting-keys", message, "Make them `absorbing` or `reflecting`, or the grid `periodic`");
    }
    if (side === "reflecting" && axis === 0 && grid.window) {
      const help = "Make the first entry `absorbing`";
      throw slip(span, "conflicting-keys", "The sides of a moving window cannot reflect particles along x", help);
    }
    return side;
  });
}
