import { refuse } from "../errors.ts";
import { fileSystem } from "../platform.ts";
import type { Program } from "../program/program.ts";
import type { Bytes } from "./files.ts";
import { MANIFEST, readManifest, readProgram } from "./manifest.ts";

async function download(url: URL): Promise<Bytes> {
  // Or a browser could mix the files of two builds.
  const response = await fetch(url, { cache: "no-cache" });
  if (!response.ok) {
    await response.body?.cancel();
    throw new Error(`the server answers ${response.status}`);
  }
  return new Uint8Array(await response.arrayBuffer());
}

async function read(folder: string | URL, name: string): Promise<Bytes> {
  const isUrl = folder instanceof URL || /^(file|https?):/.test(folder);
  const page = (globalThis as { location?: { href: string } }).location?.href;
  const path = `${folder}`.replace(/\/?$/, `/${name}`);
  const disk = (isUrl ? path.startsWith("file:") : !page?.startsWith("http")) && fileSystem();
  return disk ? new Uint8Array(await disk.readFile(isUrl ? new URL(path) : path)) : await download(new URL(path, page));
}

/**
 * Reads what `sauter build` wrote, and checks it against its manifest.
 *
 * @param folder A URL, or a path from the working directory or the page.
 * @throws {SetupError} If it is missing, damaged, or of a format that this runtime cannot run.
 */
export async function loadProgram(folder: string | URL): Promise<Program> {
  const manifest = await read(folder, MANIFEST).catch((error) => {
    throw refuse(
      "bad-program",
      `Cannot read the ${MANIFEST} of a compiled program in \`${folder}\`: ${error.message}`,
      "Name a folder that `sauter build` wrote. A page must be served over HTTP, and Deno needs --allow-read",
    );
  });
  return await readProgram(readManifest(manifest), (name) => read(folder, name));
}
