// Figures as JSON that fits a given room.
import { fairShares } from "../blocks.ts";
import type { Source } from "../figures/source.ts";
import { type Figure, type Packed, rangeOf } from "../model.ts";
import { byteLength, clipped, printable } from "./html.ts";

/** An f32 in base64. */
const BYTES_PER_NUMBER = 16 / 3;
/** A figure of no more numbers keeps all their digits. */
const EXACT_SIZE = 20_000;
const MAX_NAME = 400;

function pack(values: Float64Array, isExact: boolean): Packed {
  const base64 = ({ buffer, byteOffset, byteLength }: ArrayBufferView): string =>
    new Uint8Array(buffer, byteOffset, byteLength).toBase64();
  if (isExact) return { base64: base64(values), bits: 64, offset: 0, scale: 1 };
  const [low, high] = rangeOf(values);
  // The offset keeps the digits of a narrow range far from zero. The scale keeps SI values within the range of f32.
  const offset = Math.abs(high - low) < 0.1 * Math.abs(low) ? low : 0;
  const largest = Math.max(offset - low, high - offset);
  const scale = largest > 0 ? 2 ** Math.floor(Math.log2(largest)) : 1;
  const narrow = new Float32Array(values.length);
  for (let k = 0; k < values.length; k++) narrow[k] = (values[k] - offset) / scale;
  return { base64: base64(narrow), bits: 32, offset, scale };
}

function serialise(figure: Figure, isExact: boolean): string {
  const axes = figure.kind === "grid" ? figure.axes : [figure.times];
  const coordinates = new Set(axes.flatMap((axis) => [axis?.values, axis?.edges]));
  return JSON.stringify(figure, (key, value: unknown) => {
    if (value instanceof Float64Array) return pack(value, isExact || coordinates.has(value));
    return typeof value === "string" && key !== "base64" ? printable(clipped(value, MAX_NAME)) : value;
  }).replaceAll("<", "\\u003c");
}

/** The JSON of each figure, or nothing for one that cannot be made to fit. Together they take at most `bytes`. */
export function packFigures(sources: readonly Source[], bytes: number): (string | undefined)[] {
  const overhead = 4000;
  const wants = sources.map(({ size }) => overhead + Math.ceil(size * BYTES_PER_NUMBER * (size > EXACT_SIZE ? 1 : 2)));
  const shares = fairShares(wants, bytes);
  let spare = bytes - shares.reduce((sum, share) => sum + share, 0);
  return sources.map((source, k) => {
    const isExact = source.size <= EXACT_SIZE && shares[k] === wants[k];
    const room = shares[k] + spare;
    // Names take room too, and only the finished text tells how much.
    for (let limit = Math.min(source.size, (shares[k] - overhead) / BYTES_PER_NUMBER); limit >= 1; limit /= 2) {
      const json = serialise(source.figure(limit), isExact);
      const length = byteLength(json);
      if (length > room) continue;
      spare = room - length;
      return json;
    }
    return undefined;
  });
}
