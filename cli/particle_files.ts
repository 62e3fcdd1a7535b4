// Finds a species' `file` on the disk.
import { dirname, isAbsolute, join } from "node:path";
import { FormatError } from "../io/errors.ts";
import { FILE_LIMITS, requireBytes } from "../io/limits.ts";
import { isHdf5, loadParticles } from "../io/particle_files.ts";
import type { Diagnostic } from "../runtime/mod.ts";
import type { ParticleReader } from "../runtime/outputs/dumps.ts";
import { reasonOf } from "./results/disk.ts";

async function readHead(path: string): Promise<Uint8Array> {
  using file = await Deno.open(path);
  const head = new Uint8Array(2 ** 20);
  await file.read(head);
  return head;
}

async function readBytes(path: string): Promise<Uint8Array> {
  try {
    const { isDirectory, size } = await Deno.stat(path);
    if (size > FILE_LIMITS.csvBytes) requireBytes(size, isHdf5(await readHead(path)));
    if (!isDirectory) return await Deno.readFile(path);
  } catch (error) {
    if (error instanceof FormatError) throw error;
    throw error instanceof Deno.errors.NotFound
      ? new FormatError("there is no such file", "A path that is not absolute starts from the script's folder")
      : new FormatError(reasonOf(error), "Check the path and its permissions");
  }
  throw new FormatError("it is a folder", "Name one file in it");
}

/** Reads files relative to the script. */
export function particleReader(scriptFile: string, onWarning: (warning: Diagnostic) => void): ParticleReader {
  return (request) => {
    const path = isAbsolute(request.file) ? request.file : join(dirname(scriptFile), request.file);
    return loadParticles({ path, read: () => readBytes(path) }, request, onWarning);
  };
}
