import type { ParticleReader } from "../outputs/dumps.ts";
import type { Program } from "../program/program.ts";

/** Stands in for the files of a built program's species. */
export function storedParticles({ particleFiles }: Program): ParticleReader | undefined {
  return particleFiles && (({ species, mass }) => {
    const stored = particleFiles[species];
    if (stored.mass === mass) return Promise.resolve(structuredClone(stored.table));
    // A file may give momenta in mc, or as energies.
    const error = new Error(`The particles of \`${species}\` were stored for another mass`);
    return Promise.reject(Object.assign(error, { help: "Build the program with this mass, or give `readParticles`" }));
  });
}
