// The particles on the device. A species is stored in segments, each of which fits one binding.
import { CHUNK, type Part, SEGMENT, type WebGpuKernels } from "../program/webgpu_abi.ts";
import type { Bound, Queue } from "./queue.ts";

export const MAX_SEGMENTS = 1000;
/** A finer sort than this gains nothing, and its scan is one workgroup's work. */
const MAX_BUCKETS = 2 ** 18;

export interface Segment {
  readonly species: number;
  /** Its record in the control buffer, in words. */
  readonly record: number;
  buffer: GPUBuffer;
  capacity: number;
  /** Slots in use, as last read. */
  count: number;
}

export class Segments {
  readonly all: Segment[] = [];
  readonly #buckets: GPUBuffer;
  readonly #bucketCount: number;
  #spare?: GPUBuffer;

  /** @param isSplit Whether the grid is: particles then have one more column. */
  constructor(
    readonly queue: Queue,
    readonly kernels: WebGpuKernels,
    readonly control: GPUBuffer,
    readonly cells: readonly number[],
    readonly isSplit: boolean,
  ) {
    const tiles = cells.reduce((product, count) => product * Math.ceil(count / kernels.tileCells), 1);
    this.#bucketCount = Math.min(tiles, MAX_BUCKETS, Math.floor(queue.gpu.limits.bindingBytes / 4));
    this.#buckets = queue.gpu.storage(4 * this.#bucketCount);
  }

  /** Words of the control buffer that are in use. */
  get controlWords(): number {
    return this.kernels.control.segments + this.all.length * SEGMENT.end;
  }

  of(species: number): Segment[] {
    return this.all.filter((segment) => segment.species === species);
  }

  /** The most particles in one segment. */
  limitOf(species: number): number {
    return Math.floor(this.queue.gpu.limits.bindingBytes / (4 * this.#columnsOf(species)));
  }

  /** Takes the counts from a copy of the control buffer. */
  update(control: Uint32Array): void {
    for (const segment of this.all) segment.count = control[segment.record + SEGMENT.tail];
  }

  empty(species: number): void {
    for (const segment of this.of(species)) {
      for (const word of [SEGMENT.count, SEGMENT.tail, SEGMENT.dead]) {
        this.queue.write(this.control, segment.record + word, Uint32Array.of(0));
      }
      segment.count = 0;
    }
  }

  /** `ways` different segments of a species, each with `room` free slots. Segments are grown or added as needed. */
  reserve(species: number, room: number, ways = 1): Segment[] {
    const limit = this.limitOf(species);
    const open = this.of(species).filter(({ count }) => limit - count >= room).slice(0, ways);
    while (open.length < ways) open.push(this.#add(species, room));
    for (const segment of open.filter(({ capacity, count }) => capacity - count < room)) {
      this.#resize(segment, Math.min(limit, Math.max(segment.count + room, Math.ceil(1.25 * segment.capacity))));
    }
    return open;
  }

  /** Runs a kernel on a segment. */
  dispatch(kernel: string, { species, record, buffer, capacity }: Segment, part: Part = {}, bound: Bound = {}): void {
    const { columns } = this.kernels.species[species];
    this.queue.dispatch({
      kernel,
      part: { segment: record, capacity, columns: columns.length, weight_column: columns.indexOf("weight"), ...part },
      bound: { particles: buffer, ...bound },
      items: capacity,
      perGroup: CHUNK,
    });
  }

  /** Lets newborns take part, after this many steps: 1, or 0 at the start. */
  publish(steps: number): void {
    this.queue.dispatch({
      kernel: "publish",
      part: { items: this.all.length, subject: steps },
      bound: {},
      items: this.all.length,
    });
  }

  /** Sorts a segment by tile, and closes the gaps that the dead have left. */
  sort(segment: Segment, grid: Part): void {
    const { queue } = this;
    if (this.#spare === undefined || this.#spare.size < segment.buffer.size) {
      if (this.#spare) queue.release(this.#spare);
      this.#spare = queue.gpu.storage(4 * this.#columnsOf(segment.species) * segment.capacity);
    }
    const [part, bound] = [{ ...grid, bins: this.#bucketCount }, { sums: this.#buckets, products_a: this.#spare }];
    this.dispatch("sort_count", segment, part, bound);
    queue.dispatch({ kernel: "sort_scan", part, bound, items: 1 });
    this.dispatch("sort_scatter", segment, part, bound);
    this.dispatch("sort_return", segment, part, bound);
  }

  #columnsOf(species: number): number {
    return this.kernels.species[species].columns.length + +this.isSplit;
  }

  #add(species: number, capacity: number): Segment {
    const { gpu } = this.queue;
    if (this.all.length === MAX_SEGMENTS) throw gpu.outOfMemory();
    const segment = {
      species,
      record: this.controlWords,
      buffer: gpu.storage(4 * this.#columnsOf(species) * capacity),
      capacity,
      count: 0,
    };
    this.queue.write(
      this.control,
      segment.record + SEGMENT.is_stepped,
      Uint32Array.of(+this.kernels.species[species].isStepped),
    );
    this.all.push(segment);
    return segment;
  }

  #resize(segment: Segment, capacity: number): void {
    const { queue } = this;
    const buffer = queue.gpu.storage(4 * this.#columnsOf(segment.species) * capacity);
    this.kernels.species[segment.species].columns.forEach((_, column) =>
      queue.copy(segment.buffer, column * segment.capacity, buffer, column * capacity, segment.count)
    );
    queue.release(segment.buffer);
    Object.assign(segment, { buffer, capacity });
  }
}
