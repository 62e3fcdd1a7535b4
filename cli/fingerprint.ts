import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { hexDigest } from "../math/digest.ts";

/** All that has a say in what a script compiles to. */
const SOURCES = { files: ["deno.json", "mod.ts"], folders: ["dsl", "kernels", "math", "runtime"] };

function filesIn(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap((entry) =>
    entry.isDirectory ? filesIn(join(folder, entry.name)) : join(folder, entry.name)
  );
}

/**
 * A hash of the compiler's own code. Its version would not do: that stays the same while the code is worked on.
 *
 * @throws If the code cannot be read.
 */
export async function codeFingerprint(): Promise<string> {
  const root = fileURLToPath(new URL("..", import.meta.url));
  const paths = [
    ...SOURCES.files.map((file) => join(root, file)),
    ...SOURCES.folders.flatMap((folder) => filesIn(join(root, folder)).sort()),
  ];
  return await hexDigest(paths.map((path) => Deno.readTextFileSync(path)).join("\0"));
}
