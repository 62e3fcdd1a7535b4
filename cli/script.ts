import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { decodeScript } from "../dsl/decode.ts";
import { SCRIPT_LIMITS } from "../dsl/limits.ts";
import { formatBytes } from "../runtime/format.ts";
import { loadProgram, type Program } from "../runtime/mod.ts";
import { MANIFEST } from "../runtime/stored/manifest.ts";
import { misuse } from "./arguments.ts";
import { exists } from "./results/disk.ts";

export interface Script {
  readonly file: string;
  readonly source: string;
  /** If `file` is a folder that `sauter build` wrote. */
  readonly built?: Program;
}

export async function readScript(file: string): Promise<Script> {
  const refuse = (reason: string, help: string): Error =>
    misuse(`Cannot read \`${file}\`: ${reason}`, help, "unreadable-file");
  try {
    const { isDirectory, size } = await Deno.stat(file);
    if (isDirectory && exists(join(file, MANIFEST))) {
      const built = await loadProgram(pathToFileURL(resolve(file)));
      return { file, source: built.source, built };
    }
    if (isDirectory) {
      throw refuse(
        `it is a folder, with no ${MANIFEST}`,
        "Name a script, which ends in .qed, or a folder that `sauter build` wrote",
      );
    }
    if (size > SCRIPT_LIMITS.bytes) {
      throw refuse(
        `a script can be ${formatBytes(SCRIPT_LIMITS.bytes)} at most`,
        "Check that this is the file you meant",
      );
    }
    const source = decodeScript(await Deno.readFile(file));
    if (source.includes("\0")) throw refuse("it is not a text file", "Save the script as plain text");
    return { file, source };
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) {
      throw refuse("there is no such file", "Check the path; `sauter new` lists examples to start from");
    }
    if (error instanceof Deno.errors.NotCapable) throw refuse("Deno may not read it", "Run Deno with --allow-read");
    throw (error as Error).name === "SetupError"
      ? error
      : refuse((error as Error).message.replace(/ \(os error.*/s, ""), "Check the path and its permissions");
  }
}
