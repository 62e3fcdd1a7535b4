// V8 checks the bounds of every load and store. If a module's memory can grow, it reads the size afresh after each store,
// and can share no check. A module is compiled for any size, so its import is rewritten to name the one that a run has.

/** The numbers of sections and of kinds of import, and the flags of a shared memory with a maximum. */
const [IMPORTS, MEMORY, SHARED] = [2, 2, 3];
const HEADER_BYTES = 8;

/** In LEB128. */
function encoded(value: number): number[] {
  return value < 128 ? [value] : [128 + value % 128, ...encoded(Math.floor(value / 128))];
}

function named(text: string): number[] {
  return [text.length, ...new TextEncoder().encode(text)];
}

/** @param module One whose only import is the memory `env.memory`. */
export function withFixedMemory(module: Uint8Array, pages: number): Uint8Array<ArrayBuffer> {
  for (let start = HEADER_BYTES, at = start; start < module.length; start = at) {
    const section = module[at++];
    let length = 0;
    for (let weight = 1, more = true; more; weight *= 128) {
      length += module[at] % 128 * weight;
      more = module[at++] >= 128;
    }
    at += length;
    if (section !== IMPORTS) continue;
    const imports = [1, ...named("env"), ...named("memory"), MEMORY, SHARED, ...encoded(pages), ...encoded(pages)];
    const head = [...module.subarray(0, start), IMPORTS, ...encoded(imports.length), ...imports];
    const result = new Uint8Array(head.length + module.length - at);
    result.set(head);
    result.set(module.subarray(at), head.length);
    return result;
  }
  throw new Error("The module imports no memory");
}
