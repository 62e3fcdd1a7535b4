// Loads a species' `file`. The readers are imported only when one is needed: they take long to start.
import { decodeScript } from "../dsl/decode.ts";
import { doubt } from "../runtime/errors.ts";
import type { Diagnostic } from "../runtime/mod.ts";
import type { ParticleRequest, ParticleTable } from "../runtime/outputs/dumps.ts";
import { FormatError, type Warn } from "./errors.ts";
import { requireBytes } from "./limits.ts";

const HDF5_SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];

/** @param bytes A file, or its start. */
export function isHdf5(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at = 2 * at || 512) {
    if (HDF5_SIGNATURE.every((byte, k) => bytes[at + k] === byte)) return true;
  }
  return false;
}

async function readTable(bytes: Uint8Array, request: ParticleRequest, warn: Warn): Promise<ParticleTable> {
  if (isHdf5(bytes)) return (await import("./openpmd/read.ts")).readOpenPmdParticles(bytes, request, warn);
  requireBytes(bytes.length, false);
  const text = decodeScript(bytes);
  if (text.includes("\0")) {
    throw new FormatError("it is neither text nor HDF5", "Save a spreadsheet as CSV, and unpack an archive");
  }
  return (await import("./csv/read.ts")).readCsvParticles(text, request, warn);
}

/** Tells openPMD from CSV by the content. Errors and warnings name the file by `path`. */
export async function loadParticles(
  { path, read }: { readonly path: string; readonly read: () => Promise<Uint8Array> },
  request: ParticleRequest,
  onWarning: (warning: Diagnostic) => void,
): Promise<ParticleTable> {
  const warn: Warn = (text, help) => onWarning(doubt("particle-file", `\`${path}\`: ${text}`, help));
  try {
    return await readTable(await read(), request, warn);
  } catch (error) {
    throw error instanceof FormatError
      ? new FormatError(`Cannot load \`${path}\`: ${error.message}`, error.help)
      : error;
  }
}
