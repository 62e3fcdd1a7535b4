import type { Queue } from "./queue.ts";

/** Copies of buffers on the device, from which steps can be taken again. */
export class Backup {
  readonly #copies = new Map<GPUBuffer, GPUBuffer>();

  constructor(readonly queue: Queue) {}

  save(buffers: readonly GPUBuffer[]): void {
    const { queue } = this;
    for (const [original, copy] of this.#copies) {
      if (buffers.includes(original)) continue;
      queue.release(copy);
      this.#copies.delete(original);
    }
    for (const buffer of buffers) {
      if (!this.#copies.has(buffer)) {
        this.#copies.set(buffer, queue.gpu.buffer(buffer.size, GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST));
      }
      queue.copy(buffer, 0, this.#copies.get(buffer)!, 0, buffer.size / 4);
    }
  }

  restore(): void {
    for (const [original, copy] of this.#copies) this.queue.copy(copy, 0, original, 0, copy.size / 4);
  }
}
