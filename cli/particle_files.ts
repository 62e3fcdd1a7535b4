// Loads a species' `file`. The readers are imported only when one is needed: they take long to start.
import { dirname, isAbsolute, join } from "node:path";
import { decodeScript } from "../dsl/decode.ts";
import { FormatError, type Warn } from "../io/errors.ts";
import { doubt } from "../runtime/errors.ts";
import type { Diagnostic } from "../runtime/mod.ts";
import type { ParticleReader, ParticleRequest, ParticleTable } from "../runtime/outputs/dumps.ts";
import { reasonOf } from "./results/disk.ts";

const HDF5_SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];
/** The longest text that the engine can hold, with some room. */
const MAX_TEXT_BYTES = 500e6;

function isHdf5(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at = 2 * at || 512) {
    if (HDF5_SIGNATURE.every((byte, k) => bytes[at + k] === byte)) return true;
  }
  return false;
}

async function readBytes(path: string): Promise<Uint8Array> {
  try {
    if (!(await Deno.stat(path)).isDirectory) return await Deno.readFile(path);
  } catch (error) {
    throw error instanceof Deno.errors.NotFound
      ? new FormatError("there is no such file", "A path that is not absolute starts from the script's folder")
      : new FormatError(reasonOf(error), "Check the path and its permissions");
  }
  throw new FormatError("it is a folder", "Name one file in it");
}

async function readTable(path: string, request: ParticleRequest, warn: Warn): Promise<ParticleTable> {
  const bytes = await readBytes(path);
  if (isHdf5(bytes)) return (await import("../io/openpmd/read.ts")).readOpenPmdParticles(bytes, request, warn);
  if (bytes.length > MAX_TEXT_BYTES) throw new FormatError("it is too large for a CSV", "Convert it to openPMD");
  const text = decodeScript(bytes);
  if (text.includes("\0")) {
    throw new FormatError("it is neither text nor HDF5", "Save a spreadsheet as CSV, and unpack an archive");
  }
  return (await import("../io/csv/read.ts")).readCsvParticles(text, request, warn);
}

/** Reads files relative to the script, and tells openPMD from CSV by their content. */
export function particleReader(scriptFile: string, onWarning: (warning: Diagnostic) => void): ParticleReader {
  return async (request) => {
    const path = isAbsolute(request.file) ? request.file : join(dirname(scriptFile), request.file);
    try {
      return await readTable(
        path,
        request,
        (text, help) => onWarning(doubt("particle-file", `\`${path}\`: ${text}`, help)),
      );
    } catch (error) {
      throw error instanceof FormatError
        ? new FormatError(`Cannot load \`${path}\`: ${error.message}`, error.help)
        : error;
    }
  };
}
