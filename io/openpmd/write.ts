// One dump as one iteration of a file-based series: openPMD 1.1.0 with the ED-PIC extension.
import type { MeshDump, ParticlesDump } from "../../runtime/outputs/dumps.ts";
import { annotate, buildFile, type Group } from "./hdf5.ts";
import type { Series } from "./series.ts";
import { writeMeshDump } from "./write_meshes.ts";
import { writeParticlesDump } from "./write_particles.ts";

export function fillIteration(root: Group, dump: MeshDump | ParticlesDump, series: Series): void {
  annotate(root, {
    openPMD: "1.1.0",
    openPMDextension: { u32: 1 },
    basePath: "/data/%T/",
    iterationEncoding: "fileBased",
    iterationFormat: series.pattern,
    meshesPath: "meshes/",
    ...("species" in dump ? { particlesPath: "particles/" } : {}),
    author: series.author,
    software: "Sauter",
    softwareVersion: series.softwareVersion,
    date: new Date().toISOString().replace("T", " ").replace(/\..*/, " +0000"),
  });
  const iteration = root.create_group("data").create_group(String(dump.step));
  annotate(iteration, { time: dump.time, dt: dump.timeStep, timeUnitSI: 1 });
  if ("species" in dump) writeParticlesDump(iteration, dump);
  else writeMeshDump(iteration, series.name, dump);
}

/** Upper bounds, for the room that a file is built in. */
const NUMBERS_PER_PARTICLE = 14;
const HEADER_BYTES = 2 ** 17;

/** The bytes of the HDF5 file for one dump. */
export function encodeIteration(dump: MeshDump | ParticlesDump, series: Series): Uint8Array {
  const numbers = "species" in dump
    ? dump.species.reduce((sum, { count }) => sum + count * NUMBERS_PER_PARTICLE, 0)
    : dump.components.reduce((sum, { data }) => sum + data.length, 0);
  return buildFile((root) => fillIteration(root, dump, series), 8 * numbers + HEADER_BYTES);
}
