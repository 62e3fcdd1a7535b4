// Looks at the potentials over time, for pulses so short that trial runs could all step over them and still agree.
import { AXES, LIGHT_SPEED } from "../constants.ts";
import type { Formulas } from "../formulas.ts";
import { type DiracProgram, VARIABLES } from "../program/dirac_plan.ts";

/** Intervals over the whole run, and over three of the last round's in each closer look. */
const INTERVALS = { whole: 2048, closer: 96 };
/** Enough to reach the rounding of the time itself. */
const CLOSER_LOOKS = 8;
/** A change is resolved once no interval holds more than this share of it. */
const RESOLVED = 1 / 16;
/** Shares of each axis: the middle, and points that avoid its simple fractions. */
const PLACES = [0.5, 0.17, 0.39, 0.57, 0.79];

export interface Pulse {
  /** Of a run whose step is as long as the pulse or its rise. */
  readonly steps: number;
  /** Its height times that time, over ħ: about the error of a run that misses it. */
  readonly area: number;
}

/** The height of a function of time from 0 to 1, its width about its median, and the time of its steepest rise. */
function shapeOf(valueAt: (share: number) => number): { height: number; times: number[] } {
  let [start, length, width, height] = [0, 1, 0, 0];
  for (let look = 0;; look++) {
    const count = look === 0 ? INTERVALS.whole : INTERVALS.closer;
    const interval = length / count;
    const values = Float64Array.from({ length: count + 1 }, (_, k) => valueAt(start + k * interval));
    const sorted = values.toSorted();
    height = Math.max(height, sorted[count] - sorted[0]);
    if (look === 0) {
      width = values.reduce((sum, value) => sum + Math.abs(value - sorted[count / 2]), 0) / height / count;
    }
    const jumps = values.subarray(1).map((value, k) => Math.abs(value - values[k]));
    const jump = Math.max(...jumps);
    if (!(jump > RESOLVED * height) || look === CLOSER_LOOKS) {
      return { height, times: [width, interval * height / jump] };
    }
    length = 3 * interval;
    start += Math.max(0, Math.min(count - 3, jumps.indexOf(jump) - 1)) * interval;
  }
}

/** The shortest of those that matter at this tolerance. */
export function shortestPulse({ dirac, axes }: DiracProgram, formulas: Formulas, tolerance: number): Pulse | undefined {
  const duration = formulas.get(dirac.timing.duration);
  const isUniform = dirac.scheme === "magnus";
  const pulses = (isUniform ? PLACES.slice(0, 1) : PLACES).flatMap((place) => {
    AXES.forEach((name, k) => {
      const [low, spacing, cells] = axes[k]
        ? [axes[k].low, axes[k].spacing, axes[k].cells].map((part) => formulas.get(part))
        : [0, 0, 0];
      formulas.set(VARIABLES.sample(name), low + spacing * Math.floor(place * cells));
    });
    return (dirac.driven ?? []).flatMap((part) => {
      const { height, times } = shapeOf((share) => {
        formulas.set(VARIABLES.sample("t"), share * duration);
        return formulas.get(part);
      });
      return times.map((time) => ({
        steps: 1 / time,
        area: height * time * duration * LIGHT_SPEED / dirac.comptonLength,
      }));
    });
  });
  return pulses.filter(({ area }) => area > tolerance && area < Infinity).sort((a, b) => b.steps - a.steps)[0];
}
