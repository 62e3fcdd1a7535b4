// What a plan must know of each `field` block: how strong it is, how short its waves are, and whether it has divergence.
import * as Portable from "../../math/mod.ts";
import { LIGHT_SPEED } from "../constants.ts";
import type { Formulas } from "../formulas.ts";
import type { SourcePlan } from "../program/vacuum_plan.ts";
import { edgesOf, LEVEL_RATIO, lineSpectrum } from "./bands.ts";
import { type Axis, Sampler, scatter } from "./sampler.ts";

/** Waves of up to `wavenumber` make up `weight` of a field whose main waves reach `carrier`. Both are in 1/m. */
export interface Band {
  readonly weight: number;
  readonly wavenumber: number;
  readonly carrier: number;
}

export interface Survey {
  /** In units of E_S. */
  readonly peak: number;
  readonly bands: readonly Band[];
  /** Of its main waves, along each axis. */
  readonly wavevector: readonly number[];
  /** Of E and of B, as a share of the gradient. */
  readonly divergence: readonly number[];
  /** It is a laser that lies off the grid at the start, and no side lets it in. */
  readonly isShutOut?: boolean;
  /** It is a laser that does not join up across the periodic sides of `axis`, by this share of its peak. */
  readonly tear?: { readonly axis: number; readonly share: number };
}

/** Lines along each axis, besides those through the peak. */
const SIDE_LINES = 4;
/** Points where slopes are taken, and the half-width of their differences in cells. */
const SLOPES = { points: 192, width: 1e-4 };
/** Below this share of its peak, a laser is not there. */
const FAINT = 1e-3;
/** Points of a side where a laser is compared with itself on the opposite one. */
const SEAM_POINTS = 64;
/** A laser's wave at its focus is sampled this often, and this many times in a period. */
const WAVEFORM = { length: 1024, perPeriod: 8 };

function bandsOf(wavenumbers: readonly number[], weight = 1): Band[] {
  const carrier = wavenumbers[0];
  return wavenumbers.flatMap((wavenumber, level) =>
    wavenumber > (wavenumbers[level - 1] ?? 0)
      ? [{ weight: weight * Portable.pow(LEVEL_RATIO, level), wavenumber, carrier }]
      : []
  );
}

/** For each axis, the wave number that each level reaches. The lines also climb to the peak. */
function reaches(sampler: Sampler): number[][] {
  const { axes } = sampler;
  const spectra = axes.map(() => new Map<string, Float64Array>());
  const cross = (axis: number, node: readonly number[]): void => {
    const { taper, isWhole } = sampler.extent(axis);
    const key = String(isWhole ? node.with(axis, 0) : node);
    if (!spectra[axis].has(key)) spectra[axis].set(key, lineSpectrum(sampler.line(axis, node), taper));
  };
  for (const { node } of sampler.pick(SIDE_LINES, 1e-9)) axes.forEach((_, axis) => cross(axis, node));
  for (let turn = 0; turn < 2; turn++) axes.forEach((_, axis) => cross(axis, sampler.best.node));
  return axes.map(({ spacing }, axis) => {
    const envelope = [...spectra[axis].values()].reduce((a, b) => a.map((size, j) => Math.max(size, b[j])));
    const [{ span }, edges] = [sampler.extent(axis), edgesOf(envelope)];
    // A tail beyond the grid's shortest wave aliases onto longer ones.
    return edges.map((periods) => 2 * Math.PI * Math.min(periods, Math.max(edges[0], span / 2)) / (spacing * span));
  });
}

/** From slopes between the nodes, which also tell of waves that are too short for the nodes to show. */
function slopes(sampler: Sampler): Pick<Survey, "wavevector" | "divergence"> {
  const { axes } = sampler;
  const squares = (values: readonly number[]): number => values.reduce((sum, value) => sum + value * value, 0);
  const [along, divergence, gradient] = [axes.map(() => 0), [0, 0], [0, 0]];
  let size = 0;
  sampler.pick(SLOPES.points, 0.1).forEach(({ node }, index) => {
    const point = node.map((at, k) => at + 4 * scatter(index, k) - 2);
    const rows = axes.map(({ spacing }, k) => {
      const [ahead, behind] = [1, -1].map((sign) => sampler.at(point.with(k, point[k] + sign * SLOPES.width)));
      return ahead.map((value, part) => (value - behind[part]) / (2 * SLOPES.width * spacing));
    });
    size += squares(sampler.at(point));
    rows.forEach((row, k) => along[k] += squares(row));
    for (const vector of [0, 1]) {
      divergence[vector] += rows.reduce((sum, row, k) => sum + row[3 * vector + k], 0) ** 2;
      gradient[vector] += squares(rows.flatMap((row) => row.slice(3 * vector, 3 * vector + 3)));
    }
  });
  const root = (part: number, whole: number): number => Number.isFinite(part / whole) ? Math.sqrt(part / whole) : 0;
  return {
    wavevector: along.map((part) => root(part, size)),
    divergence: divergence.map((part, vector) => root(part, gradient[vector])),
  };
}

function surveyGrid(sampler: Sampler, weightOf = (_peak: number): number => 1): Survey {
  const isComplete = sampler.explore();
  const edges = reaches(sampler);
  const peak = sampler.best.size;
  const { wavevector, divergence } = slopes(sampler);
  // A small field may hide between the samples, and could then hold any wave that the grid can carry.
  const hidden = [Portable.hypot(...sampler.axes.map(({ spacing }) => 1 / spacing))];
  const levels = edges[0].map((_, level) => Portable.hypot(...edges.map((edge) => edge[level])));
  return {
    peak,
    bands: bandsOf(peak > 0 || isComplete ? levels : hidden, weightOf(peak)),
    wavevector: wavevector.map((mean, k) => mean > 1.5 * edges[k][0] ? mean : edges[k][0]),
    divergence,
  };
}

/** The largest jump of the field between opposite periodic sides. */
function tearOf(sampler: Sampler, wavevector: readonly number[], peak: number): Survey["tear"] {
  const { axes } = sampler;
  const scattered = Array.from(
    { length: SEAM_POINTS },
    (_, index) => axes.map(({ cells }, k) => cells * scatter(index, k)),
  );
  const tears = axes.flatMap(({ side, cells, spacing }, axis) => {
    if (side !== "periodic") return [];
    // A wave may pass through 0 on both sides, so it is also taken a quarter of a period further.
    const quarter = Math.min(Math.PI / (2 * Math.abs(wavevector[axis]) * spacing), cells / 64);
    const jumps = [sampler.best.node, ...axes.length > 1 ? scattered : []].flatMap((node) =>
      [0, quarter].map((along) => {
        const [low, high] = [along, along + cells].map((at) => sampler.at(node.with(axis, at)));
        return Math.max(...low.map((value, part) => Math.abs(value - high[part])));
      })
    );
    return [{ axis, share: Math.max(...jumps) / peak }];
  });
  return tears.sort((a, b) => b.share - a.share)[0];
}

/** A laser need not be on the grid at the start. Where it is, a side that does not absorb may cut it off. */
function surveyLaser(sampler: Sampler, laser: NonNullable<SourcePlan["laser"]>): Survey {
  const { formulas, axes } = sampler;
  const get = (formula: number): number => formulas.get(formula);
  const [peak, wavevector] = [get(laser.amplitude), laser.wavevector.map(get)];
  const { length, perPeriod } = WAVEFORM;
  const spacing = 2 * Math.PI / Portable.hypot(...wavevector) / perPeriod;
  const waveform = Array.from(
    { length },
    (_, j) => sampler.atPoint(laser.focus.map(get), get(laser.peakTime) + (j - length / 2) * spacing / LIGHT_SPEED),
  );
  const edges = edgesOf(lineSpectrum(waveform, 1 / 2));
  const isCut = peak > 0 && axes.some(({ side }) => side !== "absorbing");
  const placed = isCut ? surveyGrid(sampler, (found) => found / peak) : undefined;
  const travel = LIGHT_SPEED * get(laser.peakTime) / Portable.hypot(...wavevector);
  const isOutside = axes.some(({ low, spacing, cells }, k) => {
    const offset = get(laser.focus[k]) - travel * wavevector[k] - low;
    return offset < 0 || offset > spacing * cells;
  });
  const isClosed = axes.every(({ side }) => side !== "absorbing");
  return {
    peak,
    isShutOut: isClosed && isOutside && placed !== undefined && placed.peak < FAINT * peak,
    tear: placed && tearOf(sampler, wavevector, peak),
    bands: [
      ...bandsOf(edges.map((periods) => 2 * Math.PI * periods / (spacing * length))),
      ...placed?.bands ?? [],
    ],
    wavevector: wavevector.slice(0, axes.length).map(Math.abs),
    divergence: [0, 0],
  };
}

export function surveySource(source: SourcePlan, axes: readonly Axis[], formulas: Formulas): Survey {
  const sampler = new Sampler(source, axes, formulas);
  return source.laser ? surveyLaser(sampler, source.laser) : surveyGrid(sampler);
}
