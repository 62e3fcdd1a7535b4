// How large a particle file may be. docs/limits.md states these, and a test holds it to them.
import { formatBytes, formatNumber } from "../runtime/format.ts";
import { FormatError } from "./errors.ts";

export const FILE_LIMITS = {
  /** The longest text that the engine can hold, with some room. */
  csvBytes: 500e6,
  /** A file is read whole. */
  hdf5Bytes: 2 ** 32,
  /** More than one WebAssembly memory holds. A small file can claim any number. */
  particles: 1e8,
} as const;

/** @throws {FormatError} */
export function requireBytes(bytes: number, isHdf5: boolean): void {
  const most = isHdf5 ? FILE_LIMITS.hdf5Bytes : FILE_LIMITS.csvBytes;
  if (bytes <= most) return;
  throw new FormatError(
    `it is too large for ${isHdf5 ? "an openPMD file" : "a CSV"}: it has ${formatBytes(bytes)}, and ${
      formatBytes(most)
    } is the most`,
    isHdf5 ? "Save the species in a file of its own, or thin it out" : "Convert it to openPMD",
  );
}

/** @throws {FormatError} */
export function requireCount(particles: number): void {
  if (particles <= FILE_LIMITS.particles) return;
  throw new FormatError(
    `it holds ${formatNumber(particles)} particles, and ${formatNumber(FILE_LIMITS.particles)} is the most`,
    "Thin them out, and raise the weights of the rest",
  );
}
