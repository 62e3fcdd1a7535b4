// Sends plain data between ranks: JSON, with typed arrays and every number kept as they are.
import type { Communicator } from "../communicator.ts";

const ARRAYS = [Uint8Array, Int32Array, Uint32Array, Float32Array, Float64Array, BigUint64Array] as const;
const HEAD_BYTES = 8;

function padded(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function encodeValue(value: unknown): Uint8Array<ArrayBuffer> {
  const arrays = new Map<number, Uint8Array>();
  let end = 0;
  const json = new TextEncoder().encode(JSON.stringify({ value }, (_, part) => {
    if (Object.is(part, -0)) return { "@number": "-0" };
    if (typeof part === "number" && !Number.isFinite(part)) return { "@number": String(part) };
    if (!ArrayBuffer.isView(part)) return part;
    const type = ARRAYS.findIndex((Type) => part instanceof Type);
    const reference = { "@array": [type, end, part.byteLength / ARRAYS[type].BYTES_PER_ELEMENT] };
    if (part.byteLength > 0) arrays.set(end, bytesOf(part));
    end += padded(part.byteLength);
    return reference;
  }));
  const data = HEAD_BYTES + padded(json.length);
  const bytes = new Uint8Array(data + end);
  new DataView(bytes.buffer).setUint32(0, json.length, true);
  bytes.set(json, HEAD_BYTES);
  for (const [offset, array] of arrays) bytes.set(array, data + offset);
  return bytes;
}

/** Its arrays are views of `bytes`. */
function decodeValue<Value>(given: Uint8Array<ArrayBuffer>): Value {
  const bytes = given.byteOffset % 8 === 0 ? given : given.slice();
  const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  const data = bytes.byteOffset + HEAD_BYTES + padded(length);
  return JSON.parse(new TextDecoder().decode(bytes.subarray(HEAD_BYTES, HEAD_BYTES + length)), (_, part) => {
    if (part?.["@number"]) return Number(part["@number"]);
    if (!part?.["@array"]) return part;
    const [type, offset, count] = part["@array"] as number[];
    return new ARRAYS[type](bytes.buffer, data + offset, count);
  }).value;
}

/** The value of each rank. Without a communicator there is one rank. */
export function fromAll<Value>(communicator: Communicator | undefined, value: Value): Value[] {
  return communicator?.allGather(encodeValue(value)).map(decodeValue<Value>) ?? [value];
}

/** The value of each rank, for rank 0 alone. */
export function toFirst<Value>(communicator: Communicator | undefined, value: Value): Value[] | undefined {
  return communicator ? communicator.gather(encodeValue(value))?.map(decodeValue<Value>) : [value];
}

/** The value of rank 0. */
export function fromFirst<Value>(communicator: Communicator | undefined, value?: Value): Value {
  if (!communicator) return value!;
  return decodeValue(communicator.broadcast(communicator.rank === 0 ? encodeValue(value) : undefined));
}

/** Gives `values[k]` to rank k, and returns what each rank had for this one. */
export function toEach<Value>(communicator: Communicator, values: readonly Value[]): Value[] {
  return communicator.exchange(values.map(encodeValue)).map(decodeValue<Value>);
}
