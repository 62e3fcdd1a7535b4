// Particles as openPMD records.
import { AXES } from "../../runtime/constants.ts";
import type { ParticleRecords, ParticlesDump, Reals, Samples } from "../../runtime/outputs/dumps.ts";
import { safeNames } from "../names.ts";
import { annotate, type Attributes, type Dataset, type Group } from "./hdf5.ts";
import { createMeshes, unitDimension, unsolved, writeMesh } from "./write_meshes.ts";

/** The numerical method, in ED-PIC's words. */
const METHOD = {
  particleShape: 2,
  currentDeposition: "Esirkepov",
  particleInterpolation: "uniform",
} as const;

/** ED-PIC has no word for the last. */
const PUSHERS: Readonly<Record<string, Attributes>> = {
  boris: { particlePush: "Boris" },
  vay: { particlePush: "Vay" },
  higuera_cary: { particlePush: "other", particlePushParameters: "Higuera-Cary" },
};

const STOKES = ["s1", "s2", "s3"];
const LENGTH = [1];

function inSI({ data, unitSI }: Samples): Float64Array {
  return new Float64Array(data).map((value) => value * unitSI);
}

/** A box with all of the positions strictly inside it. */
function boxAround(species: readonly ParticleRecords[]): { low: number; extent: number }[] {
  const ranges = AXES.map((_, axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const { position } of species) {
      for (const value of position[axis]) {
        if (value < low) low = value;
        if (value > high) high = value;
      }
    }
    return low <= high ? [low, high] : [0, 0];
  });
  const size = Math.max(...ranges.map(([low, high]) => Math.max(high - low, 1e-6 * Math.abs(low)))) || 1e-6;
  return ranges.map(([low, high]) => ({ low: low - size / 100, extent: high - low + size / 50 }));
}

/** A component's values, or the one value of all particles. */
type Values = Reals | Int32Array | BigUint64Array | number;

function writeSpecies(group: Group, records: ParticleRecords): void {
  const { kind, count, gridAxes } = records;
  const component = (parent: Group, name: string, data: Values): Group | Dataset =>
    typeof data === "number"
      ? annotate(parent.create_group(name), { value: data, shape: BigUint64Array.of(BigInt(count)), unitSI: 1 })
      : annotate(parent.create_dataset({ name, data, shape: [count] }), { unitSI: 1 });
  const vector = (name: string, parts: readonly Values[], labels = AXES): Group => {
    const record = group.create_group(name);
    parts.forEach((data, k) => component(record, labels[k], data));
    return record;
  };
  const scalar = (name: string, data: Values): Group | Dataset => component(group, name, data);
  const describe = (record: Group | Dataset, dimension: number[], weightingPower: number, more?: Attributes): void => {
    const common = { unitDimension: unitDimension(dimension), timeOffset: 0, macroWeighted: { u32: 0 } };
    annotate(record, { ...common, weightingPower, ...more });
  };

  annotate(group, {
    particleShape: METHOD.particleShape,
    currentDeposition: gridAxes > 0 && records.charge !== 0 ? METHOD.currentDeposition : "none",
    ...kind === "photon" ? { particlePush: "free-streaming" } : PUSHERS[records.pusher ?? "boris"],
    particleInterpolation: gridAxes > 0 ? METHOD.particleInterpolation : "other",
    particleSmoothing: "none",
    sauterName: encodeURI(records.species),
    sauterKind: kind,
  });
  describe(vector("position", records.position), LENGTH, 0);
  describe(vector("positionOffset", [0, 0, 0]), LENGTH, 0);
  describe(vector("momentum", records.momentum.map(inSI)), [1, 1, -1], 1);
  describe(scalar("charge", records.charge), [0, 0, 1, 1], 1);
  describe(scalar("mass", records.mass), [0, 1], 1);
  // ED-PIC demands a pure number here, so the missing axes go in an attribute of our own.
  describe(scalar("weighting", inSI(records.weight)), [], 1, {
    macroWeighted: { u32: 1 },
    perMetrePower: gridAxes > 0 ? 3 - gridAxes : 0,
    comment: `Real particles${["", " per square metre", " per metre", ""][gridAxes]}`,
  });
  describe(scalar("id", records.id), [], 0);
  if (kind === "photon") {
    describe(vector("stokes", records.polarization, STOKES), [], 0, {
      comment: "xi1, xi2, xi3, of length 1 at most. e1 is y made perpendicular to the direction n (z if n is along " +
        "y), e2 = n x e1. s3 = 1 is linear along e1, s1 = 1 is linear along e1 + e2, s2 = 1 is positive helicity",
    });
  } else {
    describe(vector("spin", records.polarization), [], 0, {
      comment: "Mean polarization in the rest frame, along the laboratory's axes, of length 1 at most",
    });
  }
  describe(scalar("chi", records.chi), [], 0, { comment: "The quantum parameter" });
  describe(scalar("generation", records.generation), [], 0, { comment: "0 for initial particles" });
  describe(scalar("birthTime", records.birthTime), [0, 0, 1], 0);
}

/** One patch that holds every particle. */
function writePatch(species: Group, records: ParticleRecords): void {
  const patches = species.create_group("particlePatches");
  for (const [name, value] of [["numParticles", records.count], ["numParticlesOffset", 0]] as const) {
    const dataset = patches.create_dataset({ name, data: BigUint64Array.of(BigInt(value)) });
    annotate(dataset, { unitSI: 1, unitDimension: unitDimension([]) });
  }
  const [offsets, extents] = ["offset", "extent"].map((name) =>
    annotate(patches.create_group(name), { unitDimension: unitDimension(LENGTH) })
  );
  boxAround([records]).forEach(({ low, extent }, k) => {
    annotate(offsets.create_dataset({ name: AXES[k], data: Float64Array.of(low) }), { unitSI: 1 });
    // In a unit of its own size, because yt takes the stored number for a count of cells.
    annotate(extents.create_dataset({ name: AXES[k], data: Float64Array.of(1) }), { unitSI: extent });
  });
}

export function writeParticlesDump(iteration: Group, { species }: ParticlesDump): void {
  const particles = iteration.create_group("particles");
  const names = safeNames(species.map(({ species }) => species));
  for (const records of species) {
    const group = particles.create_group(names.get(records.species)!);
    writeSpecies(group, records);
    writePatch(group, records);
  }
  // yt looks for every species' patches at the root of the file, and finds no particles if there are none.
  const largest = species.reduce((a, b) => b.count > a.count ? b : a);
  iteration.root.create_soft_link(`${particles.path}/${names.get(largest.species)}/particlePatches`, "particlePatches");
  // yt takes its domain from the meshes. With none it sees only the particles between 0 and 1 m, and says nothing.
  const total = species.reduce((sum, { count }) => sum + count, 0);
  writeMesh(createMeshes(iteration, unsolved(3)), "macroparticles", {
    axes: boxAround(species).map(({ low, extent }, k) => ({ name: AXES[k], low, spacing: extent, count: 1 })),
    dimension: [],
    components: [{ name: "", data: Float64Array.of(total), unitSI: 1, position: [0.5, 0.5, 0.5] }],
  }, "One cell around all the particles of this file, with their number");
}
