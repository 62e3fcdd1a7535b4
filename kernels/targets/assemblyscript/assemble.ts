// Compiles AssemblyScript to WebAssembly, unless a cache already holds the result.
import { hexDigest } from "../../../math/digest.ts";
import { LEAST_PAGES } from "../../../runtime/program/wasm_abi.ts";

/** Keeps compiled modules by a hash of all that they were compiled from. A failing cache must act as an empty one. */
export interface ModuleCache {
  get(key: string): Promise<Uint8Array<ArrayBuffer> | undefined>;
  set(key: string, module: Uint8Array<ArrayBuffer>): Promise<void>;
}

/** The version that deno.json pins. It is part of the key, and importing the compiler to ask takes most of a second. */
export const COMPILER_VERSION = "0.28.20";

const OPTIONS = {
  runtime: "stub",
  noAssert: true,
  enable: ["simd", "threads"],
  importMemory: true,
  noExportMemory: true,
  sharedMemory: true,
  initialMemory: LEAST_PAGES,
  maximumMemory: 65536,
  // Function names, for profiles.
  debug: true,
};

/** Beyond this many characters, a function that is not optimized could have more variables than an engine allows. */
const LONGEST_PLAIN = 600_000;

/** Every level runs as fast, since the engine does the optimizing that counts. Level 1 takes twice as long as 0, for a third of the size. */
function optionsFor(source: string, isCompact: boolean): object {
  return { ...OPTIONS, optimizeLevel: isCompact || source.length > LONGEST_PLAIN ? 1 : 0 };
}

const RECENT_MODULES = 32;
const recent = new Map<string, Uint8Array<ArrayBuffer>>();

let compiler: Promise<typeof import("assemblyscript/asc")> | undefined;

/** On loading, it looks for the variable CI, to choose its colours. In Deno that would take a permission. */
async function importCompiler(): Promise<typeof import("assemblyscript/asc")> {
  const { process } = globalThis as { process?: { env?: object } };
  const env = process?.env;
  if (env) process.env = new Proxy(env, { has: (_, name) => name === "CI" || name in env });
  try {
    return await import("assemblyscript/asc");
  } catch (error) {
    compiler = undefined;
    throw error;
  } finally {
    if (env) process.env = env;
  }
}

async function runCompiler(source: string, options: object): Promise<Uint8Array<ArrayBuffer>> {
  const { default: asc } = await (compiler ??= importCompiler());
  const { error, stderr, binary } = await asc.compileString(source, options);
  if (error || !binary) throw new Error(`The generated kernels do not compile:\n${stderr.toString()}`);
  return new Uint8Array(binary);
}

function keyOf(source: string, options: object): Promise<string> {
  return hexDigest(JSON.stringify([COMPILER_VERSION, options, source]));
}

export async function isAssembled(source: string, cache: ModuleCache): Promise<boolean> {
  return await cache.get(await keyOf(source, optionsFor(source, false))) !== undefined;
}

export async function assemble(
  source: string,
  cache?: ModuleCache,
  isCompact = false,
): Promise<Uint8Array<ArrayBuffer>> {
  const options = optionsFor(source, isCompact);
  const key = await keyOf(source, options);
  let module = recent.get(key) ?? await cache?.get(key);
  if (module === undefined) {
    module = await runCompiler(source, options);
    await cache?.set(key, module);
  }
  recent.delete(key);
  recent.set(key, module);
  if (recent.size > RECENT_MODULES) recent.delete(recent.keys().next().value!);
  return module;
}
