// Moves bulk data between the device and the host: the records of dumps, and whole states.
import { concatenate } from "../concatenate.ts";
import type { Reals } from "../outputs/dumps.ts";
import type { Columns } from "../engine.ts";
import type { Column } from "../program/storage.ts";
import { CONTROL, SEGMENT } from "../program/webgpu_abi.ts";
import type { Queue } from "./queue.ts";
import type { Segments } from "./segments.ts";
import type { Slab, Slabs } from "./slabs.ts";

export class Transfer {
  constructor(readonly queue: Queue, readonly slabs: Slabs, readonly segments: Segments) {}

  /** The records of a dump, each `width` words long. They pass through one buffer, a range of items at a time. */
  async collect(recording: number, set: number | "grid", width: number): Promise<ArrayBuffer> {
    const { queue, slabs, segments } = this;
    const sources = set === "grid"
      ? slabs.all.map((slab) => ({ count: slab.part.planes * slabs.planePoints, slabs: [slab], segment: undefined }))
      : segments.of(set).map((segment) => ({ count: segment.count, slabs: slabs.orWhole, segment }));
    const room = Math.min(
      Math.floor(queue.gpu.limits.bindingBytes / (4 * width)),
      Math.max(1, ...sources.map(({ count }) => count)),
    );
    const records = queue.gpu.storage(4 * width * room);
    const parts: Uint32Array[] = [];
    for (const { count, slabs, segment } of sources) {
      for (let source = 0; source < count; source += room) {
        const items = Math.min(room, count - source);
        queue.write(segments.control, CONTROL.counted, Uint32Array.of(0));
        for (const slab of slabs) {
          const [part, bound] = [{ ...slab.part, subject: recording, source, items }, {
            ...slab.bound,
            products_a: records,
          }];
          if (segment) segments.dispatch(`record_${set}`, segment, part, bound);
          else queue.dispatch({ kernel: "record_grid", part, bound, items });
        }
        const [made] = segment ? await queue.read(segments.control, CONTROL.counted, 1) : [items];
        if (made > 0) parts.push(await queue.read(records, 0, made * width));
      }
    }
    queue.release(records);
    return concatenate(Uint32Array, parts).buffer;
  }

  async saveParticles(species: number, columns: readonly Column[]): Promise<Columns> {
    const parts = columns.map((): Uint32Array[] => []);
    for (const { buffer, capacity, count } of this.segments.of(species)) {
      const words = await this.queue.read(buffer, 0, columns.length * capacity);
      const weights = words.subarray(columns.findIndex(({ name }) => name === "weight") * capacity);
      parts.forEach((part, k) =>
        part.push(words.subarray(k * capacity, k * capacity + count).filter((_, index) => weights[index] !== 0))
      );
    }
    return Object.fromEntries(
      columns.map((
        { name, type },
        k,
      ) => [name, new (type === "int" ? Int32Array : Float32Array)(concatenate(Uint32Array, parts[k]).buffer)]),
    );
  }

  /** Fills an empty species. */
  loadParticles(species: number, columns: Columns): void {
    const { queue, segments } = this;
    const { control, species: { [species]: { columns: names } } } = segments.kernels;
    const limit = segments.limitOf(species);
    for (let first = 0; first < columns.weight.length; first += limit) {
      const count = Math.min(limit, columns.weight.length - first);
      const [segment] = segments.reserve(species, count);
      names.forEach((name, k) =>
        queue.write(segment.buffer, k * segment.capacity, columns[name].subarray(first, first + count) as Float32Array)
      );
      for (const word of [SEGMENT.count, SEGMENT.tail]) {
        queue.write(segments.control, segment.record + word, Uint32Array.of(count));
      }
      segment.count = count;
    }
    const heaviest = (columns.weight as Float32Array).reduce((a, b) => Math.max(a, b), 0);
    queue.write(segments.control, control.weights + species, Float32Array.of(heaviest));
  }

  /** Every array of the grid, without ghosts. */
  async saveArrays(): Promise<Float32Array[]> {
    const { queue, slabs } = this;
    const points = slabs.all.reduce((total, { part }) => total + part.planes * slabs.planePoints, 0);
    const arrays = Array.from({ length: slabs.arrays }, () => new Float32Array(points));
    for (const slab of slabs.all) {
      const stored = new Float32Array((await queue.read(slab.bound.fields, 0, this.#wordsOf(slab))).buffer);
      this.#eachPlane(
        slab,
        (array, inArray, inSlab) => arrays[array].set(stored.subarray(inSlab, inSlab + slabs.planePoints), inArray),
      );
    }
    return arrays;
  }

  /** An array that is left out becomes 0. */
  loadArrays(arrays: readonly (Reals | undefined)[]): void {
    const { queue, slabs } = this;
    for (const slab of slabs.all) {
      const stored = new Float32Array(this.#wordsOf(slab));
      this.#eachPlane(
        slab,
        (array, inArray, inSlab) =>
          stored.set(arrays[array]?.subarray(inArray, inArray + slabs.planePoints) ?? [], inSlab),
      );
      queue.write(slab.bound.fields, 0, stored);
    }
    slabs.mirror();
  }

  #wordsOf({ part }: Slab): number {
    return (part.planes + 2 * part.ghosts) * this.slabs.arrays * this.slabs.planePoints;
  }

  /** Visits where each of a slab's own planes of each array starts, in the whole array and in the slab. */
  #eachPlane({ part }: Slab, visit: (array: number, inArray: number, inSlab: number) => void): void {
    const { arrays, planePoints } = this.slabs;
    for (let plane = 0; plane < part.planes; plane++) {
      for (let array = 0; array < arrays; array++) {
        visit(array, (part.first_plane + plane) * planePoints, ((part.ghosts + plane) * arrays + array) * planePoints);
      }
    }
  }
}
