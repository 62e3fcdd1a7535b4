// Gets the program of a run: from a built folder, from the cache, and only failing those from the compiler.
import project from "../deno.json" with { type: "json" };
import { hexDigest } from "../math/digest.ts";
import { variantFor } from "../runtime/backends.ts";
import type { Program } from "../runtime/mod.ts";
import { programToFiles } from "../runtime/stored/files.ts";
import { manifestOf, readManifest, readProgram } from "../runtime/stored/manifest.ts";
import { type Command, misuse } from "./arguments.ts";
import { diskCache } from "./cache.ts";
import type { Order, Room } from "./compiler.ts";
import { codeFingerprint } from "./fingerprint.ts";
import type { Script } from "./script.ts";

async function recall(key: string): Promise<Program | undefined> {
  const bytes = await diskCache.get(key);
  if (bytes === undefined) return undefined;
  const manifest = readManifest(bytes);
  const read = async (name: string): Promise<Uint8Array<ArrayBuffer>> =>
    await diskCache.get(manifest.files[name].sha256) ?? new Uint8Array(0);
  return await readProgram(manifest, read).catch(() => undefined);
}

/** Files go by their checksums, so programs that differ only in params share their kernels and tables. */
async function keep(key: string, program: Program): Promise<void> {
  const files = programToFiles(program);
  const manifest = await manifestOf(program, files, project.version);
  for (const [name, bytes] of files) {
    const { sha256 } = manifest.files[name];
    if (!await diskCache.get(sha256)) await diskCache.set(sha256, bytes);
  }
  await diskCache.set(key, new TextEncoder().encode(JSON.stringify(manifest)));
}

/** As `compile`, but a script that was compiled before is not even parsed. */
async function compileCached(order: Order, room: Room): Promise<Program> {
  const key = await codeFingerprint().then((code) => hexDigest(JSON.stringify([code, order])), () => {});
  const known = key && await recall(key);
  if (known) return known;
  const program = await (await import("./compiler.ts")).compileToRun(order, room);
  if (key) await keep(key, program);
  return program;
}

/** A script is compiled with the command's params. A built program has yet to be given them. */
export async function programToRun(
  { source, built }: Script,
  { params, precision, backend, maxMemory, ranks, resume }: Command,
): Promise<Program> {
  if (built === undefined) {
    return await compileCached({ source, params, precision, backend }, ranks || resume ? undefined : { maxMemory });
  }
  const program = variantFor(built, { backend });
  if ((precision ?? program.precision) === program.precision) return program;
  throw misuse(`The program was built in ${program.precision}`, "Leave out --precision, or give it to `sauter build`");
}
