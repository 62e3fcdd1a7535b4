// A program as files. See docs/shipping.md.
import type { Program } from "../program/program.ts";

export type Bytes = Uint8Array<ArrayBuffer>;
export type Files = ReadonlyMap<string, Bytes>;

export const FILES = { program: "program.json", wasm: "kernels.wasm", wgsl: "kernels.wgsl", tables: "tables.bin" };

const ARRAYS = {
  u8: Uint8Array,
  u16: Uint16Array,
  u32: Uint32Array,
  u64: BigUint64Array,
  i32: Int32Array,
  f32: Float32Array,
  f64: Float64Array,
};

/** Stands in the JSON for what it cannot hold. No name of a script or unit can be its first key. */
type Reference =
  | { readonly "@": "number"; readonly value: "NaN" | "Infinity" | "-Infinity" | "-0" }
  | { readonly "@": "undefined" | "wasm" | "wgsl" }
  | { readonly "@": keyof typeof ARRAYS; readonly offset: number; readonly length: number };

export function programToFiles(program: Program): Files {
  const arrays = new Map<number, Uint8Array>();
  const wgsl = (program.gpuVariant ?? program).webgpu?.source;
  let end = 0;
  const json = JSON.stringify(program, function (this: unknown, _, value): unknown {
    if (typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0))) {
      return { "@": "number", value: value === 0 ? "-0" : String(value) };
    }
    if (value === undefined) return Array.isArray(this) ? { "@": "undefined" } : undefined;
    if (value === program.wasm?.module) return { "@": "wasm" };
    if (value === wgsl) return { "@": "wgsl" };
    if (value instanceof Map || value instanceof Set) throw new Error("A program must be plain data");
    if (!ArrayBuffer.isView(value)) return value;
    const [type, { BYTES_PER_ELEMENT }] = Object.entries(ARRAYS).find(([, Type]) => value instanceof Type)!;
    const offset = end;
    arrays.set(offset, new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    end += 8 * Math.ceil(value.byteLength / 8);
    return { "@": type, offset, length: value.byteLength / BYTES_PER_ELEMENT };
  });
  const tables = new Uint8Array(end);
  for (const [offset, array] of arrays) tables.set(array, offset);
  const files = new Map([[FILES.program, new TextEncoder().encode(json)]]);
  if (program.wasm) files.set(FILES.wasm, program.wasm.module);
  if (wgsl) files.set(FILES.wgsl, new TextEncoder().encode(wgsl));
  if (arrays.size > 0) files.set(FILES.tables, tables);
  return files;
}

export function programFromFiles(files: Files): Program {
  const file = (name: string): Bytes => {
    if (files.has(name)) return files.get(name)!;
    throw new Error(`it lacks ${name}`);
  };
  const text = (name: string): string => new TextDecoder().decode(file(name));
  const resolve = (reference: Reference): unknown => {
    if (reference["@"] === "number") return Number(reference.value);
    if (!("offset" in reference)) {
      return reference["@"] === "wasm" ? file(FILES.wasm) : reference["@"] === "wgsl" ? text(FILES.wgsl) : undefined;
    }
    const [Type, tables] = [ARRAYS[reference["@"]], file(FILES.tables)];
    const start = tables.byteOffset + reference.offset;
    return new Type(tables.buffer.slice(start, start + reference.length * Type.BYTES_PER_ELEMENT));
  };
  // A walk of its own is several times as fast as a reviver.
  const walk = (value: Record<string, unknown>): unknown => {
    if ("@" in value) return resolve(value as Reference);
    for (const key of Object.keys(value)) {
      if (typeof value[key] === "object" && value[key] !== null) value[key] = walk(value[key] as typeof value);
    }
    return value;
  };
  return walk(JSON.parse(text(FILES.program))) as Program;
}
