// The bytes of a checkpoint: a JSON document with typed arrays in it, under a checksum. See docs/checkpoints.md.
import { hexOf, sha256 } from "../../math/digest.ts";
import { fault, SetupError } from "../errors.ts";

/** Raised whenever an earlier release could no longer read what this one writes. */
const CHECKPOINT_VERSION = 2;

const MAGIC = new TextEncoder().encode("SAUTERCK");
/** Where the fields after the magic are. Every version keeps the first two, and the checksum at the end. */
const AT = { version: 8, length: 12, jsonBytes: 20, json: 24 } as const;
const DIGEST_BYTES = 32;
/** Hashing copies what it is given, so it is given this much at a time. */
const BLOCK_BYTES = 2 ** 24;

const ARRAYS = { f32: Float32Array, f64: Float64Array, i32: Int32Array } as const;

/** Stands for a typed array in the JSON. No name of a script can be its first key. */
interface Reference {
  readonly "@type": keyof typeof ARRAYS;
  readonly offset: number;
  readonly length: number;
}

export function damaged(reason: string): SetupError {
  return new SetupError([
    fault("damaged-checkpoint", `The checkpoint is damaged: ${reason}`, "Use an earlier one, or start the run again"),
  ]);
}

export function foreign(reason: string, help: string): SetupError {
  return new SetupError([fault("foreign-checkpoint", `The checkpoint ${reason}`, help)]);
}

/** The hash of the hashes of all blocks. */
async function checksum(bytes: Uint8Array): Promise<Uint8Array> {
  const digests = new Uint8Array(Math.ceil(bytes.length / BLOCK_BYTES) * DIGEST_BYTES);
  for (let block = 0; block * BLOCK_BYTES < bytes.length; block++) {
    digests.set(await sha256(bytes.subarray(block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES)), block * DIGEST_BYTES);
  }
  return await sha256(digests);
}

function padded(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

export function checksumOf(packed: Uint8Array): string {
  return hexOf(packed.subarray(-DIGEST_BYTES));
}

/** @param version The earliest format that can hold it. */
export async function pack(document: unknown, version = 1): Promise<Uint8Array<ArrayBuffer>> {
  const arrays = new Map<number, Uint8Array>();
  let end = 0;
  const json = new TextEncoder().encode(JSON.stringify(document, (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    const [type, { BYTES_PER_ELEMENT }] = Object.entries(ARRAYS).find(([, Type]) => value instanceof Type)!;
    const offset = end;
    arrays.set(offset, new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    end += padded(value.byteLength);
    return { "@type": type, offset, length: value.byteLength / BYTES_PER_ELEMENT };
  }));
  const data = padded(AT.json + json.length);
  const bytes = new Uint8Array(data + end + DIGEST_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(AT.version, version, true);
  view.setBigUint64(AT.length, BigInt(bytes.length), true);
  view.setUint32(AT.jsonBytes, json.length, true);
  bytes.set(json, AT.json);
  for (const [offset, array] of arrays) bytes.set(array, data + offset);
  bytes.set(await checksum(bytes.subarray(0, data + end)), data + end);
  return bytes;
}

/** @throws {SetupError} */
export async function unpack(given: Uint8Array): Promise<unknown> {
  if (!(given instanceof Uint8Array)) throw damaged("it is not a Uint8Array");
  // Arrays are read in place, which needs them aligned.
  const bytes = given.byteOffset % 8 === 0 ? given : new Uint8Array(given);
  if (MAGIC.some((byte, k) => k < bytes.length && byte !== bytes[k])) throw damaged("it does not begin as one");
  if (bytes.length < AT.json + DIGEST_BYTES) throw damaged(`it is cut short, to ${bytes.length} bytes`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = Number(view.getBigUint64(AT.length, true));
  if (bytes.length < length) throw damaged(`it is cut short, to ${bytes.length} of its ${length} bytes`);
  const sum = await checksum(bytes.subarray(0, -DIGEST_BYTES));
  if (String(sum) !== String(Array.from(bytes.subarray(-DIGEST_BYTES)))) {
    throw damaged("it does not match its checksum");
  }
  const version = view.getUint32(AT.version, true);
  if (version > CHECKPOINT_VERSION) {
    throw foreign(
      `has format ${version}, and this version of Sauter reads formats up to ${CHECKPOINT_VERSION}`,
      "Resume it with the newer version that wrote it",
    );
  }
  const jsonEnd = AT.json + view.getUint32(AT.jsonBytes, true);
  try {
    return JSON.parse(new TextDecoder().decode(bytes.slice(AT.json, jsonEnd)), (_, value) => {
      if (value?.["@type"] === undefined) return value;
      const { "@type": type, offset, length } = value as Reference;
      return new ARRAYS[type](bytes.buffer as ArrayBuffer, bytes.byteOffset + padded(jsonEnd) + offset, length);
    });
  } catch {
    throw damaged("its contents cannot be read");
  }
}
