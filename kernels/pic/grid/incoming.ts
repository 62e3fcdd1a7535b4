// `incoming` waves. A sheet of magnetic current one node outside a side sends the given E inward, whatever its angle, and
// its opposite outward into the layer. It makes no charge, and lets all other waves through.
import { type Incoming, leavesOf, SI } from "../../../dsl/mod.ts";
import { type Real, real } from "../../ir/expr.ts";
import { AXES, Vec3 } from "../../ir/vec3.ts";
import { cutTail } from "../../math/tails.ts";
import { Scaled } from "../../script/scaled.ts";
import { Translator } from "../../script/translate.ts";
import type { PicContext } from "../context.ts";
import type { GridPart } from "../kernels.ts";
import { unitAlong } from "../physics/maxwell.ts";
import { E_UNIT, STEP } from "../units.ts";
import { added, offsetOf, part } from "./parts.ts";

function sheetPart({ geometry }: PicContext, { axis, isLow, E }: Incoming, level: Real): GridPart {
  const extent = geometry.extents[axis];
  const { spacing, courant } = geometry.axes[axis];
  const node = isLow ? real(-1) : extent.cells.add(1);
  // A formula that does not say how it varies across the side is taken to cross the cell outside at the speed of light.
  const isTravelling = leavesOf(E.value).some(({ op, name }) => op === "variable" && name === AXES[axis]);
  const time = level.mul(STEP).add(isTravelling ? 0 : spacing.div(SI.c));
  const wave = Vec3.ZERO.map((_, k) => {
    const own = geometry.gridPoint((along) => offsetOf(`E.${AXES[k]}`, along));
    const position = geometry.position(own).with(
      axis,
      Scaled.of(geometry.axes[axis].origin.add(spacing.mul(node.sub(0.5)))),
    );
    const translator = new Translator(({ name }) => position[AXES.indexOf(name as "x")] ?? Scaled.of(time));
    return k === axis ? real(0) : cutTail(translator.value(E.value[k]).over(E_UNIT));
  });
  const isBeside = extent.isAt(node, level).or(extent.isAt(node.sub(1), level));
  const change = unitAlong(axis).cross(wave).scale(courant.mul(isLow ? 0.5 : -0.5)).where(isBeside, Vec3.ZERO);
  // A window leaves the sheet behind.
  const band = extent.band(node.sub(1), extent.shift(level).eq(0).select(2, 0), level);
  return part(`A wave enters along ${AXES[axis]}`, added("B", change), band);
}

/** What half a step of B gains, where E is at this time level. */
export function incomingParts(context: PicContext, level: Real): GridPart[] {
  return context.setup.incoming.map((wave) => sheetPart(context, wave, level));
}
