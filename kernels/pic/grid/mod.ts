// The passes over the grid that start a run, and that make up a step of its fields.
import { type Real, real } from "../../ir/expr.ts";
import { Builder } from "../../ir/routine.ts";
import { AXES, Vec3 } from "../../ir/vec3.ts";
import { cutTail } from "../../math/tails.ts";
import type { PicContext } from "../context.ts";
import { describePoint } from "../felt_field.ts";
import type { GridPart, GridPass } from "../kernels.ts";
import { INDEX } from "../units.ts";
import { carriedParts, fluxParts } from "./energy.ts";
import { NEXT } from "./extent.ts";
import { type Filter, filtersOf } from "./filters.ts";
import { incomingParts } from "./incoming.ts";
import { initialPart } from "./initial.ts";
import { GridLaser } from "./lasers.ts";
import { layerParts } from "./layers.ts";
import { extentsWith, part, vectorAt, yeeOf } from "./parts.ts";
import { mirrorPasses } from "./walls.ts";
import { renewalParts } from "./window.ts";

const NO_CURRENT = Vec3.ZERO.entries("J");

function faraday(context: PicContext): GridPart {
  return part("Faraday's law", yeeOf(context).halfStepB().entries("B"));
}

/** The half step of B that reaches a whole time level. */
function closingParts(context: PicContext, level: Real): GridPart[] {
  return [faraday(context), ...layerParts(context, "B", level, false), ...incomingParts(context, level)];
}

function ampere(context: PicContext, current: Vec3, clears: boolean): GridPart {
  const routine = Builder.build((builder) => {
    const E = yeeOf(context).stepE(current);
    const [where, figures] = describePoint(context, context.geometry.gridPoint(() => real(-0.5)));
    context.notices.raise(builder, E.squared().isFinite().not(), {
      effect: "fail",
      code: "non-finite",
      message: `The electric field on the grid is not finite at ${where}`,
      help: "Check that the step resolves the plasma frequency; `--precision f64` has a wider range",
      place: context.setup.grid!.place,
    }, figures);
    // A wave that enters an empty grid is led by a faint precursor.
    const isOpen = context.lasers.length > 0 || extentsWith(context, "absorbing").length > 0;
    builder.store({ ...(isOpen ? E.map(cutTail) : E).entries("E"), ...clears && NO_CURRENT });
  });
  return { title: "Ampère's law", routine };
}

/** Filters read neighbours, which J itself does not offer. So it is copied first, and then goes to and fro. */
function filteredCurrent(filters: readonly Filter[]): { copy: GridPart[]; passes: GridPass[]; current: Vec3 } {
  if (filters.length === 0) return { copy: [], passes: [], current: vectorAt("J") };
  const buffers = ["work", "spare"];
  const results = filters.map((filter, turn) =>
    Vec3.ZERO.map((_, k) => filter(`${buffers[turn % 2]}.${AXES[k]}`, (axis) => axis === k ? "between" : "odd"))
  );
  return {
    copy: [part("Take the current", { ...vectorAt("J").entries("work"), ...NO_CURRENT })],
    passes: results.slice(0, -1).map((result, turn) => [part("Filter J", result.entries(buffers[(turn + 1) % 2]))]),
    current: results.at(-1)!,
  };
}

export function startPasses(context: PicContext): GridPass[] {
  const lasers = context.lasers.flatMap((wave) => new GridLaser(context, wave).startPasses());
  const closing = [faraday(context), ...layerParts(context, "B", INDEX, false)];
  return [
    ...lasers,
    ...lasers.length > 0 ? [closing] : [],
    [initialPart(context)],
    ...mirrorPasses(context, "E"),
    ...mirrorPasses(context, "B"),
  ];
}

/** Half a step of B, a step of E, and the other half of B. A window moves on between the last two. */
export function stepPasses(context: PicContext): GridPass[] {
  const lasers = context.lasers.map((wave) => new GridLaser(context, wave));
  const { copy, passes, current } = filteredCurrent(filtersOf(context, true));
  return [
    [
      faraday(context),
      ...incomingParts(context, INDEX),
      ...lasers.flatMap((laser) => laser.feedParts("B")),
      ...layerParts(context, "B"),
      ...copy,
    ],
    ...passes,
    [
      ...fluxParts(context),
      ampere(context, current, copy.length === 0),
      ...lasers.flatMap((laser) => laser.feedParts("E")),
      ...layerParts(context, "E"),
      ...fluxParts(context),
      ...lasers.flatMap((laser) => laser.shiftParts("E")),
      ...renewalParts(context, "E"),
    ],
    ...mirrorPasses(context, "E"),
    [
      ...closingParts(context, NEXT),
      ...lasers.flatMap((laser) => laser.shiftParts("B")),
      ...carriedParts(context),
      ...renewalParts(context, "B"),
    ],
    ...mirrorPasses(context, "B"),
  ];
}
