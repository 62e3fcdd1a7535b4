// Keeps compiled modules and programs on disk, in SAUTER_CACHE or else the user's cache folder. Anything in it may be deleted.
import { join } from "node:path";
import type { ModuleCache } from "../kernels/mod.ts";
import { sha256 } from "../math/digest.ts";

const CHECKSUM_BYTES = 32;

function folder(): string {
  const { env, build } = Deno;
  const home = env.get("HOME");
  const usual = build.os === "windows"
    ? env.get("LOCALAPPDATA")
    : home && join(home, build.os === "darwin" ? "Library/Caches" : ".cache");
  const base = env.get("XDG_CACHE_HOME") || usual;
  const own = env.get("SAUTER_CACHE") || (base && join(base, "sauter"));
  if (!own) throw new Error("There is no cache folder");
  return own;
}

/** A file is a module's checksum, then the module. One that is damaged, or cannot be written, costs only a compilation. */
export const diskCache: ModuleCache = {
  async get(key: string): Promise<Uint8Array<ArrayBuffer> | undefined> {
    try {
      const file = await Deno.readFile(join(folder(), key));
      const module = file.slice(CHECKSUM_BYTES);
      return (await sha256(module)).every((byte, k) => byte === file[k]) ? module : undefined;
    } catch {
      return undefined;
    }
  },

  async set(key: string, module: Uint8Array<ArrayBuffer>): Promise<void> {
    try {
      await Deno.mkdir(folder(), { recursive: true });
      const partial = join(folder(), `${key}.${crypto.randomUUID()}`);
      await Deno.writeFile(partial, await new Blob([new Uint8Array(await sha256(module)), module]).bytes());
      await Deno.rename(partial, join(folder(), key));
    } catch {
      // The next run compiles it again.
    }
  },
};
