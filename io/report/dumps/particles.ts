// Bounded samples of particles and tracks.
import { AXES, LIGHT_SPEED } from "../../../runtime/constants.ts";
import type { ParticleRecords, ParticlesDump } from "../../../runtime/outputs/dumps.ts";
import type { Column, Group, ParticleFigure } from "../model.ts";
import { inReadableUnit } from "../units.ts";
import { framesNote, type Reel, withFrame, withHalfTheFrames } from "./reel.ts";

/** Particles of each species and frames: at most, and how few of each before the other has to give way. */
const LIMITS = {
  particles: { particles: 4096, fewParticles: 128, frames: 32, fewFrames: 12 },
  tracks: { particles: 64, fewParticles: 16, frames: 1024, fewFrames: 512 },
} as const;

/** What a row holds after the two halves of the id. The weight's unit depends on the grid. */
const COLUMNS: readonly (readonly [string, string])[] = [
  ...AXES.map((axis) => [axis, "m"] as const),
  ...AXES.map((axis) => [`momentum.${axis}`, "kg m/s"] as const),
  ["kinetic_energy", "J"],
  ["chi", ""],
  ...AXES.map((axis) => [`spin.${axis}`, ""] as const),
  ["weight", ""],
];
const ID_HALVES = 2;
const WIDTH = ID_HALVES + COLUMNS.length;

interface Sample extends Pick<ParticleRecords, "species" | "kind" | "count" | "gridAxes"> {
  /** In SI, in the order of `rank`, so that the first rows are a sample too. */
  readonly rows: Float64Array;
}

export interface ParticleReel extends Reel<{ readonly samples: readonly Sample[] }> {
  readonly kind: ParticlesDump["kind"];
  /** Particles kept of each species. */
  readonly cap: number;
}

/** A scrambled id, from 0 to 1. Keeping the lowest gives a fair sample, and the same particles from frame to frame. */
function rank(low: number, high: number): number {
  let bits = low ^ Math.imul(high, 0x9e3779b1);
  bits = Math.imul(bits ^ bits >>> 16, 0x85ebca6b);
  bits = Math.imul(bits ^ bits >>> 13, 0xc2b2ae35);
  return ((bits ^ bits >>> 16) >>> 0) / 2 ** 32;
}

function sample(records: ParticleRecords, cap: number): Sample {
  const { species, kind, count, gridAxes, id, position, momentum, polarization, weight, chi, mass } = records;
  const halves = new Uint32Array(id.buffer, id.byteOffset, 2 * count);
  const rankOf = (k: number): number => rank(halves[2 * k], halves[2 * k + 1]);
  let chosen: number[] = [];
  let bar = 1;
  const prune = (): void => {
    chosen = chosen.sort((a, b) => rankOf(a) - rankOf(b)).slice(0, cap);
    if (chosen.length === cap) bar = rankOf(chosen[cap - 1]);
  };
  for (let k = 0; k < count; k++) if (rankOf(k) < bar && chosen.push(k) === 2 * cap) prune();
  prune();
  const rows = new Float64Array(chosen.length * WIDTH);
  chosen.forEach((k, row) => {
    const p = momentum.map(({ data, unitSI }) => data[k] * unitSI);
    const [size, rest] = [Math.hypot(...p), mass * LIGHT_SPEED];
    const kinetic = size === 0 ? 0 : LIGHT_SPEED * size ** 2 / (Math.hypot(size, rest) + rest);
    const vector = (parts: readonly ArrayLike<number>[]): number[] => AXES.map((_, axis) => parts[axis]?.[k] ?? 0);
    const scalars = [kinetic, chi[k], ...vector(polarization), weight.data[k] * weight.unitSI];
    rows.set([halves[2 * k], halves[2 * k + 1], ...vector(position), ...p, ...scalars], row * WIDTH);
  });
  return { species, kind, count, gridAxes, rows };
}

export function withParticles(before: ParticleReel | undefined, dump: ParticlesDump): ParticleReel {
  const { name, kind, step, time } = dump;
  const reel = before ?? { name, kind, cap: LIMITS[kind].particles, stride: 1, frames: [] };
  const samples = dump.species.map((records) => sample(records, reel.cap));
  const longer = { ...reel, frames: withFrame(reel, { step, time, samples }) };
  return longer.frames.length > LIMITS[kind].frames ? withHalfTheFrames(longer) : longer;
}

/** A group's name and id take about as much room as this many numbers. */
const GROUP_SIZE = 14;

/** At least how many numbers its figure holds. */
export function particlesSize({ frames }: ParticleReel): number {
  let size = 0;
  for (const { samples } of frames) for (const { rows } of samples) size += rows.length + GROUP_SIZE;
  return size;
}

export function shrinkParticles(reel: ParticleReel, limit: number): ParticleReel {
  const { fewFrames, fewParticles } = LIMITS[reel.kind];
  while (particlesSize(reel) > limit) {
    if (reel.frames.length > (reel.cap > fewParticles ? fewFrames : 2)) reel = withHalfTheFrames(reel);
    else if (reel.cap > 1) {
      const cap = Math.floor(reel.cap * 3 / 4);
      const cut = (kept: Sample): Sample => ({ ...kept, rows: kept.rows.slice(0, cap * WIDTH) });
      reel = { ...reel, cap, frames: reel.frames.map((frame) => ({ ...frame, samples: frame.samples.map(cut) })) };
    } else break;
  }
  return reel;
}

interface Row {
  readonly time: number;
  readonly rows: Float64Array;
  readonly at: number;
}

/** The rows of each species at each time, or of each particle over time. */
function grouped({ kind, frames }: ParticleReel): { group: Omit<Group, "count">; rows: Row[] }[] {
  const groups = new Map<string, { group: Omit<Group, "count">; rows: Row[] }>();
  frames.forEach(({ time, samples }, frame) => {
    for (const { species, rows } of samples) {
      for (let at = 0; at < rows.length; at += WIDTH) {
        const key = kind === "tracks" ? `${rows[at]} ${rows[at + 1]} ${species}` : `${frame} ${species}`;
        if (!groups.has(key)) {
          const id = String(BigInt(rows[at + 1]) << 32n | BigInt(rows[at]));
          groups.set(key, { group: kind === "tracks" ? { species, id } : { species, frame }, rows: [] });
        }
        groups.get(key)!.rows.push({ time, rows, at });
      }
    }
  });
  return [...groups.values()];
}

export function particleFigure(reel: ParticleReel): ParticleFigure {
  const { name, kind, frames, cap } = reel;
  const groups = grouped(reel);
  const all = groups.flatMap(({ rows }) => rows);
  const samples = frames.flatMap(({ samples }) => samples);
  const gridAxes = samples[0]?.gridAxes ?? 0;
  const photons = samples.filter(({ kind }) => kind === "photon").length;
  const columnOf = (read: (row: Row) => number): Float64Array => new Float64Array(all.map(read));
  const columns = COLUMNS.map(([name, unit], k): Column => {
    const axis = AXES.indexOf(name.slice(-1));
    if (name.startsWith("spin") && photons > 0) name = `${photons < samples.length ? `${name} or ` : ""}xi${axis + 1}`;
    if (name === "weight") unit = ["", "m^-2", "m^-1", ""][gridAxes];
    return { name, unit, mayWrap: k < gridAxes, values: columnOf(({ rows, at }) => rows[at + ID_HALVES + k]) };
  });
  if (kind === "tracks") columns.unshift({ name: "t", unit: "s", values: columnOf(({ time }) => time) });
  const most = samples.reduce((most, { count }) => Math.max(most, count), 0);
  const times = Float64Array.from(frames, ({ time }) => time);
  return {
    kind,
    name,
    columns: columns.map(inReadableUnit),
    groups: groups.map(({ group, rows }) => ({ ...group, count: rows.length })),
    ...kind === "particles" &&
      { times: inReadableUnit({ name: "t", unit: "s", role: "time", isLog: false, values: times } as const) },
    notes: [
      ...framesNote(reel),
      ...most > cap ? [`Thinned to a random ${cap} of up to ${most} macroparticles of each species.`] : [],
    ],
  };
}
