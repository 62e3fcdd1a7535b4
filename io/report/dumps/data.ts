import { crc32 } from "node:zlib";
import { either, isCount, isPositiveCount, isReal, isText, misfit, type Shape } from "../../../runtime/stored/shape.ts";
import type { MeshReel } from "./meshes.ts";
import type { ParticleReel } from "./particles.ts";
import { type AnyReel, CAPACITY, Reels } from "./reels.ts";

// The bytes: MAGIC; three u32 (version, CRC-32 of all that follows it, length of the JSON); the JSON; its f64 arrays.
const MAGIC = "SAUTERRD";
const VERSION = 1;
const [VERSION_AT, CRC_AT, LENGTH_AT, JSON_AT] = [8, 12, 16, 20];

const isNumbers: Shape = (value) => value instanceof Float64Array;
const FRAME = { index: isCount, step: isCount, time: isReal };
const MESH_REEL: Shape = {
  name: isText,
  kind: (kind) => kind === "mesh" || kind === "spectrum",
  stride: isPositiveCount,
  unit: isText,
  axes: [{ name: isText, low: isReal, spacing: isReal, count: isPositiveCount }],
  components: [{ name: isText, position: [isReal] }],
  factors: [isPositiveCount],
  frames: [{ ...FRAME, components: [isNumbers] }],
};
const PARTICLE_REEL: Shape = {
  name: isText,
  kind: (kind) => kind === "particles" || kind === "tracks",
  stride: isPositiveCount,
  cap: isCount,
  frames: [{
    ...FRAME,
    samples: [{ species: isText, kind: isText, count: isCount, gridAxes: isCount, rows: isNumbers }],
  }],
};

/** It has a frame, and all its frames have the sizes that it gives. */
function isWhole(reel: AnyReel): boolean {
  if (reel.frames.length === 0) return false;
  if (reel.kind !== "mesh" && reel.kind !== "spectrum") {
    const { frames } = reel as ParticleReel;
    return frames.every(({ samples }) => samples.length > 0 && samples.length === frames[0].samples.length);
  }
  const { axes, factors, frames, components } = reel as MeshReel;
  const points = axes.reduce((product, { count }, k) => product * Math.ceil(count / factors[k]), 1);
  return axes.length > 0 && points <= CAPACITY &&
    frames.every((frame) =>
      frame.components.length === components.length &&
      frame.components.every(({ length }) => length === 0 || length === points)
    );
}

/** What a run's report is drawn from, in a form that a checkpoint can hold. */
export class ReportData extends Reels {
  toBytes(): Uint8Array {
    const arrays: Float64Array[] = [];
    let end = 0;
    const json = new TextEncoder().encode(JSON.stringify([...this.reels.values()], (_, value: unknown) => {
      if (!(value instanceof Float64Array)) return value;
      arrays.push(value);
      return { f64: [end, end += value.byteLength] };
    }));
    const bytes = new Uint8Array(JSON_AT + json.length + end);
    const view = new DataView(bytes.buffer);
    bytes.set(new TextEncoder().encode(MAGIC));
    bytes.set(json, JSON_AT);
    let at = JSON_AT + json.length;
    for (const { buffer, byteOffset, byteLength } of arrays) {
      bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
      at += byteLength;
    }
    view.setUint32(VERSION_AT, VERSION, true);
    view.setUint32(LENGTH_AT, json.length, true);
    view.setUint32(CRC_AT, crc32(bytes.subarray(LENGTH_AT)), true);
    return bytes;
  }

  /** @throws {Error} If the bytes are not those of `toBytes`, whole and of this version. */
  static fromBytes(bytes: Uint8Array): ReportData {
    const text = (from: number, to: number): string => new TextDecoder().decode(bytes.subarray(from, to));
    if (bytes.length < JSON_AT || text(0, MAGIC.length) !== MAGIC) throw new Error("These are not a report's data");
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    const version = view.getUint32(VERSION_AT, true);
    if (version !== VERSION) {
      throw new Error(`The report's data have format ${version}, but this version of Sauter reads format ${VERSION}`);
    }
    if (view.getUint32(CRC_AT, true) !== crc32(bytes.subarray(LENGTH_AT))) {
      throw new Error("The report's data were cut short or altered");
    }
    const start = JSON_AT + view.getUint32(LENGTH_AT, true);
    const reels: AnyReel[] = JSON.parse(text(JSON_AT, start), (_, value) => {
      if (!value?.f64) return value;
      return new Float64Array(new Uint8Array(bytes.subarray(start + value.f64[0], start + value.f64[1])).buffer);
    });
    if (misfit(reels, [either(MESH_REEL, PARTICLE_REEL)]) || !reels.every(isWhole)) {
      throw new Error("The report's data are not those of a run");
    }
    const data = new ReportData();
    data.reels = new Map(reels.map((reel) => [reel.name, reel]));
    return data;
  }
}
