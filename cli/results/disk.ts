// Writing that leaves a file either whole or as it was, whenever the process dies or the disk fills.
import { basename, dirname, join } from "node:path";
import { fault, RunError } from "../../runtime/errors.ts";

export type Content = Iterable<string | Uint8Array>;

/** Characters gathered before a write. */
const BUFFER_LENGTH = 2 ** 16;
export const WRITE_FAILED = "write-failed";

export function reasonOf(error: unknown): string {
  if (error instanceof Deno.errors.NotCapable) return "Deno has no permission for it";
  const reason = (error as Error).message.replace(/ \(os error.*/s, "");
  return reason[0].toLowerCase() + reason.slice(1);
}

export function isDiskFull(error: unknown): boolean {
  return ["ENOSPC", "EDQUOT"].includes((error as { code?: string }).code ?? "") ||
    /no space left|not enough space|quota exceeded/i.test(String(error));
}

/** Runs `write`, and turns a failure into an error that names the file. */
export function writing<Result>(path: string, write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    if (error instanceof RunError) throw error;
    const [reason, cure] = isDiskFull(error)
      ? ["the disk is full", "Free some space"]
      : [reasonOf(error), "Check the folder and its permissions"];
    const help = `The files written before are whole. ${cure}, then run again, with --resume if there is a checkpoint`;
    throw new RunError([fault(WRITE_FAILED, `Cannot write \`${path}\`: ${reason}`, help)]);
  }
}

function pour(file: Deno.FsFile, content: Content): void {
  const put = (bytes: Uint8Array): void => {
    for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
  };
  let text = "";
  const flush = (): void => {
    put(new TextEncoder().encode(text));
    text = "";
  };
  for (const part of content) {
    if (typeof part === "string") text += part;
    if (typeof part !== "string" || text.length > BUFFER_LENGTH) flush();
    if (typeof part !== "string") put(part);
  }
  flush();
}

export function partialOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.partial`);
}

/** What a killed process left of a file. Its name hides it from readers that open a whole folder. */
export function isPartial(name: string): boolean {
  return /^\..+\.partial$/.test(name);
}

/** What a folder may hold and still count as empty. */
export function isLitter(name: string): boolean {
  return isPartial(name) || [".DS_Store", "Thumbs.db"].includes(name);
}

export function remove(path: string): void {
  try {
    Deno.removeSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

/** The names in a folder, sorted; none if it does not exist. */
export function list(folder: string): string[] {
  try {
    return [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return [];
    throw error;
  }
}

/** @throws {RunError} */
export function writeWhole(path: string, content: Content): void {
  const partial = partialOf(path);
  writing(path, () => {
    Deno.mkdirSync(dirname(path), { recursive: true });
    try {
      {
        using file = Deno.openSync(partial, { write: true, create: true, truncate: true });
        pour(file, content);
        // Or a power cut could leave the new name on an empty file.
        file.syncSync();
      }
      Deno.renameSync(partial, path);
    } finally {
      remove(partial);
    }
  });
}

/**
 * Adds to a file of `length` bytes, all or nothing.
 *
 * @returns Its new length.
 * @throws {RunError}
 */
export function append(path: string, length: number, content: Content): number {
  return writing(path, () => {
    using file = Deno.openSync(path, { write: true, create: true });
    file.seekSync(length, Deno.SeekMode.Start);
    try {
      pour(file, content);
    } catch (error) {
      file.truncateSync(length);
      throw error;
    }
    return file.seekSync(0, Deno.SeekMode.Current);
  });
}

export function exists(path: string): boolean {
  try {
    return Boolean(Deno.lstatSync(path));
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}
