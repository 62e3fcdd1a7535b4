// Finds a species' `file` on the disk.
import { basename, dirname, isAbsolute, join } from "node:path";
import { didYouMean } from "../dsl/suggest.ts";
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

/** Suggests a file of the same folder. Windows hides the `.txt` that an editor adds to a name. */
function neighbourOf(path: string): string {
  try {
    const [wanted, names] = [basename(path), [...Deno.readDirSync(dirname(path))].map(({ name }) => name).sort()];
    return didYouMean(wanted, names, names.find((name) => name.startsWith(`${wanted}.`)));
  } catch {
    return "";
  }
}

async function readBytes(path: string): Promise<Uint8Array> {
  try {
    const { isDirectory, size } = await Deno.stat(path);
    if (size > FILE_LIMITS.csvBytes) requireBytes(size, isHdf5(await readHead(path)));
    if (!isDirectory) return await Deno.readFile(path);
  } catch (error) {
    if (error instanceof FormatError) throw error;
    throw error instanceof Deno.errors.NotFound
      ? new FormatError(
        `there is no such file${neighbourOf(path)}`,
        "A path that is not absolute starts from the script's folder",
      )
      : new FormatError(reasonOf(error), "Check the path and its permissions");
  }
  throw new FormatError("it is a folder", "Name one file in it");
}

/** A path as it is written, and then as it may be meant: copied from Windows, or with accents stored as macOS does. */
function spellingsOf(file: string): string[] {
  const plain = file.replace(/\p{Cf}/gu, "").replaceAll("\u00a0", " ").replaceAll("\\", "/");
  return [file, ...[file, plain].flatMap((path) => [path.normalize("NFC"), path.normalize("NFD")]), plain];
}

function isThere(path: string): boolean {
  try {
    return Boolean(Deno.statSync(path));
  } catch {
    return false;
  }
}

/** Reads files relative to the script. */
export function particleReader(scriptFile: string, onWarning: (warning: Diagnostic) => void): ParticleReader {
  return (request) => {
    const paths = spellingsOf(request.file).map((file) => isAbsolute(file) ? file : join(dirname(scriptFile), file));
    const path = paths.find(isThere) ?? paths[0];
    return loadParticles({ path, read: () => readBytes(path) }, request, onWarning);
  };
}
