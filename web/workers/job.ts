// What the page hands to its workers.
import { FormatError } from "../../io/errors.ts";
import { loadParticles } from "../../io/particle_files.ts";
import type { BackendName, Diagnostic, ParticleReader, Precision } from "../../runtime/mod.ts";
import type { Script } from "../link.ts";

export interface Job extends Script {
  readonly backend: BackendName;
  readonly precision?: Precision;
  /** Files of particles that the user has opened. */
  readonly files: readonly File[];
}

/** A page knows no folders, so a file is found by the last part of its path. */
export function particleReader({ files }: Job, onWarning: (warning: Diagnostic) => void): ParticleReader {
  return (request) => {
    const read = async (): Promise<Uint8Array> => {
      const file = files.find(({ name }) => name === request.file.split(/[/\\]/).at(-1));
      if (!file) throw new FormatError("this page has not been given that file", "Choose it with Open");
      return await file.bytes();
    };
    return loadParticles({ path: request.file, read }, request, onWarning);
  };
}
