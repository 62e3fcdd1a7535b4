// Writes a built program's folder, and never over anything else.
import { join } from "node:path";
import { SetupError } from "../../runtime/errors.ts";
import type { Files } from "../../runtime/stored/files.ts";
import { MANIFEST, type Manifest, PROGRAM_FORMAT } from "../../runtime/stored/manifest.ts";
import { misuse } from "../arguments.ts";
import { isLitter, list, reasonOf, remove, writeWhole, writing } from "../results/disk.ts";

/** The files that an earlier build wrote there, in any format; none if it is not such a folder. */
function builtFiles(folder: string): string[] {
  try {
    const { format, files } = JSON.parse(Deno.readTextFileSync(join(folder, MANIFEST)));
    return format === PROGRAM_FORMAT ? [MANIFEST, ...Object.keys(files)] : [];
  } catch {
    return [];
  }
}

/**
 * @returns The files that the build will replace.
 * @throws {SetupError} If the folder holds anything that may not be replaced.
 */
export function claimFolder(folder: string, overwrite: boolean): string[] {
  const inUse = (message: string, help: string): Error => misuse(message, help, "folder-in-use");
  try {
    const [names, own] = [list(folder).filter((name) => !isLitter(name)), builtFiles(folder)];
    const stranger = names.find((name) => !own.includes(name));
    if (stranger) {
      throw inUse(
        `Will not build into \`${folder}\`: it holds \`${stranger}\`, which no build wrote`,
        "Give another --out",
      );
    }
    if (names.length === 0 || overwrite) return names;
    throw inUse(`The folder \`${folder}\` holds a built program`, "Give --overwrite to replace it, or another --out");
  } catch (error) {
    if (error instanceof SetupError) throw error;
    throw misuse(`Cannot build into \`${folder}\`: ${reasonOf(error)}`, "Give another folder with --out", "bad-folder");
  }
}

/** The manifest goes first: what an interrupted build leaves is then refused as damaged, and can be overwritten. */
export function writeFolder(folder: string, overwrite: boolean, manifest: Manifest, files: Files): void {
  for (const name of claimFolder(folder, overwrite)) {
    if (name !== MANIFEST) writing(join(folder, name), () => remove(join(folder, name)));
  }
  writeWhole(join(folder, MANIFEST), [JSON.stringify(manifest, null, 2), "\n"]);
  for (const [name, bytes] of files) writeWhole(join(folder, name), [bytes]);
}
