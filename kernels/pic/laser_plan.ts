// What the planner needs in order to doubt a script's lasers.
import { SI } from "../../dsl/mod.ts";
import type { LaserPlan } from "../../runtime/program/pic_plan.ts";
import { type Real, real, sum } from "../ir/expr.ts";
import type { LaserField } from "../physics/laser.ts";
import type { PicContext } from "./context.ts";
import { GridLaser } from "./grid/lasers.ts";
import { LENGTH_UNIT } from "./units.ts";

/** The jump in a laser's phase across periodic sides, in periods, that is worth a warning. */
const SEAM = 0.01;
/** So many durations from its peak, a Gaussian's field is down to 4e-6, and the other envelopes have ended. */
const PULSE_REACH = 3;

/** The times at which the peak passes the grid's first and last corner. */
function crossing({ geometry, constants }: PicContext, { laser, direction }: LaserField): [Real, Real] {
  const corners = geometry.gridAxes.map(({ origin, spacing, cells }, axis) =>
    [real(0), cells!].map((node) =>
      origin.add(spacing.mul(node.sub(0.5))).sub(constants.host(laser.focus[axis])).mul(direction.parts[axis])
    )
  );
  const timeAt = (end: "min" | "max"): Real =>
    sum(corners.map(([low, high]) => low[end](high))).div(SI.c).add(constants.host(laser.peakTime));
  return [timeAt("min"), timeAt("max")];
}

/** 1 if no side feeds a pulse, though its peak is less than its duration inside the grid at t = 0. */
function isShutOut(context: PicContext, wave: LaserField): Real {
  const { pulse } = wave.laser;
  if (!pulse || !context.setup.grid) return real(0);
  const [entry] = crossing(context, wave);
  return entry.add(context.constants.host(pulse.duration)).gt(0)
    .and(new GridLaser(context, wave).isFed.not()).select(1, 0);
}

/** When the peak leaves a still grid, if the whole pulse has by t = 0, or enters it, if none has by the end. Else 0. */
function missedAt(context: PicContext, wave: LaserField): Real {
  const { constants, setup: { grid, duration } } = context;
  const { pulse } = wave.laser;
  if (!pulse || !grid || grid.window) return real(0);
  const [entry, exit] = crossing(context, wave);
  const reach = constants.host(pulse.duration).mul(PULSE_REACH);
  return exit.add(reach).lt(0).select(exit, entry.sub(reach).gt(constants.host(duration.value)).select(entry, 0));
}

/** 1 for an endless plane wave that does not fit a periodic axis, and for a plane pulse that crosses one at an angle. */
function isTorn({ geometry, setup }: PicContext, { laser, direction, wavenumber }: LaserField): Real {
  if (laser.waist) return real(0);
  return geometry.gridAxes.reduce((isTorn, { spacing, cells }, axis) => {
    if (setup.grid!.axes[axis].boundary !== "periodic") return isTorn;
    const share = direction.parts[axis].abs();
    const turns = share.mul(wavenumber).mul(spacing).mul(cells!).div(2 * Math.PI);
    const misses = laser.pulse ? turns.gt(SEAM).and(share.lt(1 - 1e-9)) : turns.sub(turns.nearest()).abs().gt(SEAM);
    return misses.select(1, isTorn);
  }, real(0));
}

export function laserPlans(context: PicContext): LaserPlan[] {
  const { lasers, formulas, geometry, setup } = context;
  return lasers.map((wave) => {
    const { name, place } = wave.laser;
    const steps = geometry.gridAxes.map(({ spacing }, axis) => spacing.mul(wave.direction.parts[axis].abs()));
    const interval = steps.reduce((a, b) => a.max(b), LENGTH_UNIT);
    return {
      name,
      place,
      a0: formulas.add(wave.a0),
      points: formulas.add(real(2 * Math.PI).div(wave.wavenumber.mul(interval))),
      drivesEvents: setup.processes.some(({ kind }) => kind === "compton" || kind === "breit_wheeler"),
      isShutOut: formulas.add(isShutOut(context, wave)),
      isTorn: formulas.add(isTorn(context, wave)),
      missedAt: formulas.add(missedAt(context, wave)),
    };
  });
}
