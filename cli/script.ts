import { decodeScript } from "../dsl/mod.ts";
import { formatBytes } from "../runtime/format.ts";
import { misuse } from "./arguments.ts";

/** Far more than any script, and little enough to read at once. */
const MAX_SCRIPT_BYTES = 2 ** 20;

export interface Script {
  readonly file: string;
  readonly source: string;
}

export async function readScript(file: string): Promise<Script> {
  const refuse = (reason: string, help: string): Error =>
    misuse(`Cannot read \`${file}\`: ${reason}`, help, "unreadable-file");
  try {
    const { isDirectory, size } = await Deno.stat(file);
    if (isDirectory) throw refuse("it is a folder", "Name a script, which ends in .qed");
    if (size > MAX_SCRIPT_BYTES) {
      throw refuse(`a script can be ${formatBytes(MAX_SCRIPT_BYTES)} at most`, "Check that this is the file you meant");
    }
    const source = decodeScript(await Deno.readFile(file));
    if (source.includes("\0")) throw refuse("it is not a text file", "Save the script as plain text");
    return { file, source };
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) {
      throw refuse("there is no such file", "Check the path; examples/ has scripts to start from");
    }
    if (error instanceof Deno.errors.NotCapable) throw refuse("Deno may not read it", "Run Deno with --allow-read");
    throw (error as Error).name === "SetupError"
      ? error
      : refuse((error as Error).message.replace(/ \(os error.*/s, ""), "Check the path and its permissions");
  }
}
