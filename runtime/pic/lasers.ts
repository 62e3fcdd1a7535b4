// Doubts about a script's lasers.
import { doubt } from "../errors.ts";
import { formatNumber, formatQuantity } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import type { PicPlan } from "../program/pic_plan.ts";
import type { Diagnostic } from "../program/program.ts";

/** Below it, a photon forms over much of a wavelength. */
const LEAST_A0 = 5;
/** With fewer in a wavelength, a pulse on the Yee grid can lag light by 5%. */
const LEAST_POINTS = 10;

export function laserWarnings({ lasers, grid }: PicPlan, formulas: Formulas): Diagnostic[] {
  return lasers.flatMap(({ name, place, drivesEvents, ...own }) => {
    const [a0, points] = [formulas.get(own.a0), formulas.get(own.points)];
    const warnings: Diagnostic[] = [];
    const warn = (code: string, message: string, help: string): void =>
      void warnings.push(doubt(code, message, help, place));
    if (drivesEvents && a0 > 0 && a0 < LEAST_A0 * (1 - 1e-9)) {
      warn(
        "weak-laser",
        `\`${name}\` has a0 = ${formatNumber(a0, 3)}, but the rates assume a locally constant field, which needs ` +
          `${LEAST_A0} or more`,
        "Treat the emission and the pairs in this laser as estimates",
      );
    }
    if (points < LEAST_POINTS * (1 - 1e-6)) {
      warn(
        "unresolved-wavelength",
        `The wavelength of \`${name}\` is not resolved: it spans ${formatNumber(points, 3)} ` +
          `${grid ? "cells" : "steps"}, and needs ${LEAST_POINTS} at least`,
        grid ? "Use more cells; 16 to 32 in a wavelength are usual" : "Shorten `step`, or leave it out",
      );
    }
    const missedAt = own.missedAt === undefined ? 0 : formulas.get(own.missedAt);
    if (missedAt !== 0) {
      warn(
        "laser-missed",
        `\`${name}\` is never on the grid during the run: its peak ${missedAt < 0 ? "left" : "would enter"} at t = ` +
          formatQuantity(missedAt, "s", 3),
        "Check `direction`, `focus` and `peak_time`, which is when the peak reaches the focus",
      );
    } else if (formulas.get(own.isShutOut)) {
      warn(
        "laser-shut-out",
        `At t = 0 part of \`${name}\` has not reached the grid, and no absorbing side lets it in`,
        "Write `boundary = absorbing` in the grid, or choose `focus` and `peak_time` so that the pulse starts inside",
      );
    }
    if (own.isTorn !== undefined && formulas.get(own.isTorn)) {
      warn(
        "laser-torn",
        `The plane wave \`${name}\` does not join up across the grid's periodic sides, and will scatter there`,
        "Make them `absorbing`, or take an endless wave with a whole number of periods between them",
      );
    }
    return warnings;
  });
}
