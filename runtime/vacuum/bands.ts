// How far a field's spectrum reaches, from samples along lines.
import * as Portable from "../../math/mod.ts";
import { amplitudes } from "../outputs/fourier.ts";

/** Each level of a spectrum is this share of the one before. */
export const LEVEL_RATIO = 0.3;
const LEVELS = 24;
/** Shares of the largest amplitude: below the first lies rounding, and below the second no wave of its own. */
const NOISE = 1e-13;
const FAINTEST = 1e-11;
/** How far a peak must stand above the longer waves next to it, to count as a wave of its own. */
const PROMINENCE = 30;

/** From 0 to 1 over 0..1, with all derivatives vanishing at both ends. */
function rise(x: number): number {
  return x <= 0 ? 0 : x >= 1 ? 1 : 1 / (1 + Portable.exp(2 / x - 2 / (1 - x)));
}

/**
 * The size of each wave from 0 periods up, over all components.
 *
 * @param samples For each point, its components.
 * @param taper The share of the line at each end that is faded out; 0 if it is periodic.
 */
export function lineSpectrum(samples: readonly (readonly number[])[], taper: number): Float64Array {
  const { length } = samples;
  const fade = samples.map((_, j) => taper > 0 ? rise(j / length / taper) * rise((1 - j / length) / taper) : 1);
  const power = new Float64Array((length >> 1) + 1);
  for (let k = 0; k < 3; k++) {
    const [re, im] = [k, k + 3].map((part) => new Float64Array(length).map((_, j) => samples[j][part] * fade[j]));
    if (re.every((value) => value === 0) && im.every((value) => value === 0)) continue;
    amplitudes({ re, im }, [length]).forEach((size, j) => power[Math.abs(j - (length >> 1))] += size * size);
  }
  return power.map(Math.sqrt);
}

function largest(values: Float64Array): number {
  return values.reduce((a, b) => Math.max(a, b), 0);
}

/**
 * For each level, the most periods that a wave above it has. Levels count from the shortest wave that stands out, however
 * weak: the signal of a probe rests on the probe, and not on a pump that is in the same formula.
 */
export function edgesOf(spectrum: Float64Array): number[] {
  const beyond = spectrum.slice();
  for (let j = beyond.length - 2; j >= 0; j--) beyond[j] = Math.max(beyond[j], beyond[j + 1]);
  const top = beyond[0];
  let peak = spectrum.indexOf(top);
  for (let j = peak + 1; j < spectrum.length && beyond[j] > FAINTEST * top; j++) {
    if (spectrum[j] < beyond[j] || spectrum[j] <= spectrum[j - 1]) continue;
    if (spectrum[j] > PROMINENCE * largest(spectrum.subarray(Math.ceil(j / 2), Math.ceil(0.75 * j)))) peak = j;
  }
  return Array.from({ length: LEVELS }, (_, level) => {
    const least = Math.max(spectrum[peak] * Portable.pow(LEVEL_RATIO, level + 1), NOISE * top);
    return Math.max(0, beyond.findLastIndex((size) => size > least));
  });
}
