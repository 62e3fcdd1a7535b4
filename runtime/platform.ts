// The only use of a platform's own APIs: for files, and for the Web APIs that Node lacks.

interface NodeModules {
  "node:fs/promises": { readFile(path: string | URL): Promise<Uint8Array> };
  "node:os": { availableParallelism(): number };
  "node:worker_threads": {
    Worker: new (code: string, options: object) => { unref(): void; on(event: string, listener: () => void): void };
  };
}

/** Asked for at run time, so that a bundler for the web finds no import to object to. Nothing in a browser. */
export function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return process?.getBuiltinModule?.(name) as NodeModules[Name] | undefined;
}

/** Nothing in a browser. Deno has Node's module too, but its own reader starts sooner. */
export function fileSystem(): NodeModules["node:fs/promises"] | undefined {
  return (globalThis as { Deno?: NodeModules["node:fs/promises"] }).Deno ?? nodeModule("node:fs/promises");
}

/** Deno checks each address against the memory's size, which others leave to the processor. Windows commits unused memory. */
export function favoursFixedMemory(): boolean {
  const os = (globalThis as { Deno?: { build: { os: string } } }).Deno?.build.os;
  return os !== undefined && os !== "windows";
}
