// Bounded copies of meshes and spectra.
import { formatQuantity } from "../../../runtime/format.ts";
import { axisUnit, type MeshDump } from "../../../runtime/outputs/dumps.ts";
import { blockCounts, MERGE_NOTE, mergeBlocks, PEAK_NOTE } from "../blocks.ts";
import { type Axis, type GridFigure, product, typesetUnit } from "../model.ts";
import { framesNote, type Reel, withFrame, withHalfTheFrames } from "./reel.ts";

const MAX_FRAMES = 256;
/** With no more frames than this, a reel gives up resolution first. */
const FEW_FRAMES = 16;
/** By the number of axes: more would not show on a screen. */
const MAX_POINTS = [1, 4096, 512 * 512, 64 ** 3];
const FEW_POINTS = 1024;

interface MeshFrame {
  /** In the reel's unit. A component that is zero everywhere is empty. */
  readonly components: readonly Float64Array[];
  /** How far the window has moved along x since the first frame, in metres. */
  readonly shift?: number;
}

export interface MeshReel extends Reel<MeshFrame>, Pick<MeshDump, "kind" | "unit" | "axes"> {
  readonly components: readonly { readonly name: string; readonly position: readonly number[] }[];
  /** Points to a block, along each axis. */
  readonly factors: readonly number[];
}

type Part = MeshDump["components"][number];

/** Complex values get a modulus, taken before any merging. */
function partsOf({ components }: MeshDump): Part[] {
  const moduli = components.flatMap((real) => {
    const imaginary = /(^|_)re$/.test(real.name) &&
      components.find(({ name }) => name === real.name.replace(/re$/, "im"));
    if (!imaginary) return [];
    const [data, ratio] = [new Float64Array(real.data.length), imaginary.unitSI / real.unitSI];
    for (let k = 0; k < data.length; k++) data[k] = Math.sqrt(real.data[k] ** 2 + (ratio * imaginary.data[k]) ** 2);
    return [{ ...real, name: real.name.replace(/re$/, "abs"), data }];
  });
  return [...moduli, ...components];
}

function countsOf({ axes, factors }: Pick<MeshReel, "axes" | "factors">): number[] {
  return blockCounts(axes.map(({ count }) => count), factors);
}

/** 2 for the longest axis, and 1 for the others. Of equals it takes the last, since beams tend to run along x. */
function halving(counts: readonly number[]): number[] {
  const longest = counts.lastIndexOf(Math.max(...counts));
  return counts.map((_, k) => k === longest ? 2 : 1);
}

function coarser(reel: MeshReel): MeshReel {
  const counts = countsOf(reel);
  const merging = { factors: halving(counts), keepPeaks: reel.kind === "spectrum" };
  return {
    ...reel,
    factors: reel.factors.map((factor, k) => factor * merging.factors[k]),
    frames: reel.frames.map((frame) => ({
      ...frame,
      components: frame.components.map((values) => values.length > 0 ? mergeBlocks(values, counts, merging) : values),
    })),
  };
}

export function withMesh(before: MeshReel | undefined, dump: MeshDump): MeshReel {
  const { name, kind, unit, axes, step, time } = dump;
  const parts = partsOf(dump);
  const components = parts.map(({ name, position }) => ({ name, position: [...position] }));
  let reel = before ??
    { name, kind, unit, axes: structuredClone(axes), components, factors: axes.map(() => 1), stride: 1, frames: [] };
  while (product(countsOf(reel)) > MAX_POINTS[Math.min(3, axes.length)]) reel = coarser(reel);
  const merging = { factors: reel.factors, keepPeaks: kind === "spectrum" };
  const kept = parts.map(({ data, unitSI }) => {
    if (data.every((value: number) => value === 0)) return new Float64Array();
    const values = mergeBlocks(data, axes.map(({ count }) => count), merging);
    for (let k = 0, scale = unitSI / dump.unitSize; k < values.length; k++) values[k] *= scale;
    return values;
  });
  reel = { ...reel, frames: withFrame(reel, { step, time, components: kept, shift: axes[0].low - reel.axes[0].low }) };
  return reel.frames.length > MAX_FRAMES ? withHalfTheFrames(reel) : reel;
}

/** The components that are not zero throughout, or else the first. */
function liveComponents({ components, frames }: MeshReel): number[] {
  const live = components.map((_, k) => k).filter((k) => frames.some((frame) => frame.components[k].length > 0));
  return live.length > 0 ? live : [0];
}

/** How many numbers its figure holds. */
export function meshSize(reel: MeshReel): number {
  const counts = countsOf(reel);
  const axisValues = counts.reduce((sum, count) => sum + count, reel.frames.length);
  return reel.frames.length * product(counts) * liveComponents(reel).length + 2 * axisValues;
}

export function shrinkMesh(reel: MeshReel, limit: number): MeshReel {
  while (meshSize(reel) > limit) {
    const points = product(countsOf(reel));
    if (reel.frames.length > (points > FEW_POINTS ? FEW_FRAMES : 2)) reel = withHalfTheFrames(reel);
    else if (points > 1) reel = coarser(reel);
    else break;
  }
  return reel;
}

export function meshFigure(reel: MeshReel): GridFigure {
  const { name, kind, unit, frames, factors } = reel;
  const counts = countsOf(reel);
  const points = product(counts);
  const live = liveComponents(reel);
  const nameOf = (k: number): string => [name, ...reel.components[k].name.split("_")].filter(Boolean).join(".");
  const shift = frames.at(-1)!.shift ?? 0;
  const axes = reel.axes.map(({ name, low, spacing, count }, k): Axis => ({
    name: k === 0 && shift !== 0 ? `${name} − shift` : name,
    unit: axisUnit(name),
    role: "extent",
    isLog: false,
    values: Float64Array.from(
      { length: counts[k] },
      (_, block) => low + spacing * (block * factors[k] + Math.min(count, (block + 1) * factors[k]) - 1) / 2,
    ),
  }));
  const times = Float64Array.from(frames, ({ time }) => time);
  const zeros = reel.components.map((_, k) => k).filter((k) => !live.includes(k)).map(nameOf);
  const whole = reel.axes.map(({ count }) => count).join(" × ");
  return {
    kind: "grid",
    name,
    unit,
    isPeaked: kind === "spectrum",
    axes: [{ name: "t", unit: "s", role: "time", isLog: false, values: times }, ...axes],
    components: live.map((k) => {
      const values = new Float64Array(frames.length * points);
      frames.forEach((frame, at) => values.set(frame.components[k], at * points));
      const shifts = reel.axes.map(({ spacing }, axis) => spacing * (reel.components[k].position[axis] ?? 0));
      return { name: nameOf(k), values, shifts: [0, ...shifts] };
    }),
    notes: [
      ...shift !== 0
        ? [
          `The shift is the way that the window has moved: ${
            typesetUnit(formatQuantity(shift, "m"))
          } at the last time.`,
        ]
        : [],
      ...framesNote(reel),
      ...product(factors) > 1
        ? [`Thinned to ${counts.join(" × ")} of ${whole} points: ${kind === "mesh" ? MERGE_NOTE : PEAK_NOTE}.`]
        : [],
      ...zeros.length > 0 ? [`Zero at these times: ${zeros.join(", ")}.`] : [],
    ],
  };
}
