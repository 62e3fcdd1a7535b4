// A program as files. See docs/shipping.md.
import type { Program } from "../program/program.ts";
import { packTables, unpackTables } from "./tables.ts";

export type Bytes = Uint8Array<ArrayBuffer>;
export type Files = ReadonlyMap<string, Bytes>;

export const FILES = {
  program: "program.json",
  wasm: "kernels.wasm",
  wgsl: "kernels.wgsl",
  /** The arrays of f32, packed. */
  tables: "tables.bin",
  /** All other arrays, as they are. */
  arrays: "arrays.bin",
};

const ARRAYS = {
  u8: Uint8Array,
  u16: Uint16Array,
  u32: Uint32Array,
  u64: BigUint64Array,
  i32: Int32Array,
  f64: Float64Array,
};

/** Stands in the JSON for what it cannot hold. No name of a script or unit can be its first key. */
type Reference =
  | { readonly "@": "number"; readonly value: "NaN" | "Infinity" | "-Infinity" | "-0" }
  | { readonly "@": "undefined" | "wasm" | "wgsl" }
  | { readonly "@": "f32" | keyof typeof ARRAYS; readonly offset: number; readonly length: number };

function tablesIn(value: unknown): Float32Array[] {
  if (value instanceof Float32Array) return [value];
  return typeof value === "object" && value && !ArrayBuffer.isView(value) ? Object.values(value).flatMap(tablesIn) : [];
}

/** Lays tables end to end. One that is part of a longer one, as another backend's often is, takes no room. */
function joinTables(tables: readonly Float32Array[]): { values: Float32Array; offsets: Map<Float32Array, number> } {
  const values = new Float32Array(tables.reduce((length, table) => length + table.length, 0));
  const offsets = new Map<Float32Array, number>();
  let end = 0;
  for (const table of tables.toSorted((a, b) => b.length - a.length)) {
    const matches = (at: number): boolean => table.every((value, k) => Object.is(value, values[at + k]));
    let at = 0;
    while (at + table.length <= end && !(values[at] === table[0] && matches(at))) at++;
    if (at + table.length > end) {
      values.set(table, at = end);
      end += table.length;
    }
    offsets.set(table, at);
  }
  return { values: values.subarray(0, end), offsets };
}

export function programToFiles(program: Program): Files {
  const wgsl = (program.gpuVariant ?? program).webgpu?.source;
  const tables = joinTables(tablesIn(program));
  const offsets = new Map<ArrayBufferView, number>();
  let end = 0;
  const json = JSON.stringify(program, function (this: unknown, _, value): unknown {
    if (typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0))) {
      return { "@": "number", value: value === 0 ? "-0" : String(value) };
    }
    if (value === undefined) return Array.isArray(this) ? { "@": "undefined" } : undefined;
    if (value === program.wasm?.module) return { "@": "wasm" };
    if (value === wgsl) return { "@": "wgsl" };
    if (value instanceof Map || value instanceof Set) throw new Error("A program must be plain data");
    if (value instanceof Float32Array) return { "@": "f32", offset: tables.offsets.get(value), length: value.length };
    if (!ArrayBuffer.isView(value)) return value;
    const [type, { BYTES_PER_ELEMENT }] = Object.entries(ARRAYS).find(([, Type]) => value instanceof Type)!;
    if (!offsets.has(value)) {
      offsets.set(value, end);
      end += value.byteLength;
    }
    return { "@": type, offset: offsets.get(value), length: value.byteLength / BYTES_PER_ELEMENT };
  });
  const arrays = new Uint8Array(end);
  for (const [{ buffer, byteOffset, byteLength }, offset] of offsets) {
    arrays.set(new Uint8Array(buffer, byteOffset, byteLength), offset);
  }
  const files = new Map([[FILES.program, new TextEncoder().encode(json)]]);
  if (program.wasm) files.set(FILES.wasm, program.wasm.module);
  if (wgsl) files.set(FILES.wgsl, new TextEncoder().encode(wgsl));
  if (tables.offsets.size > 0) files.set(FILES.tables, packTables(tables.values));
  if (offsets.size > 0) files.set(FILES.arrays, arrays);
  return files;
}

export function programFromFiles(files: Files): Program {
  const file = (name: string): Bytes => {
    if (files.has(name)) return files.get(name)!;
    throw new Error(`it lacks ${name}`);
  };
  const text = (name: string): string => new TextDecoder().decode(file(name));
  let tables: Float32Array | undefined;
  const resolve = (reference: Reference): unknown => {
    if (reference["@"] === "number") return Number(reference.value);
    if (reference["@"] === "wasm") return file(FILES.wasm);
    if (reference["@"] === "wgsl") return text(FILES.wgsl);
    if (!("offset" in reference)) return undefined;
    const { "@": type, offset, length } = reference;
    if (type !== "f32" && !Object.hasOwn(ARRAYS, type)) throw new Error("it holds an array of an unknown type");
    if (type === "f32") return (tables ??= unpackTables(file(FILES.tables))).slice(offset, offset + length);
    return new ARRAYS[type](file(FILES.arrays).slice(offset, offset + length * ARRAYS[type].BYTES_PER_ELEMENT).buffer);
  };
  // A walk of its own is several times as fast as a reviver.
  const walk = (value: Record<string, unknown>): unknown => {
    if ("@" in value) return resolve(value as Reference);
    for (const key of Object.keys(value)) {
      if (typeof value[key] === "object" && value[key] !== null) value[key] = walk(value[key] as typeof value);
    }
    return value;
  };
  return walk({ ...JSON.parse(text(FILES.program)) }) as Program;
}
