// Records dispatches and copies, and submits them together.
import type { Formulas } from "../formulas.ts";
import type { Uniform } from "../program/program.ts";
import { BINDINGS, PART, type Part, type WebGpuKernels, WORKGROUP } from "../program/webgpu_abi.ts";
import type { Gpu } from "./device.ts";

/** Steps in one submission. Each has a block of uniforms. */
export const BATCH_LIMIT = 256;

/** What every device accepts as the offset of a uniform block. */
const BLOCK_ALIGNMENT = 256;
/** Different parts in one submission. */
const MAX_PARTS = 1024;

const VARIABLE_BINDINGS = ["particles", "products_a", "products_b", "fields", "sums"] as const;

export type Bound = Partial<Record<(typeof VARIABLE_BINDINGS)[number], GPUBuffer>>;

export interface Dispatch {
  readonly kernel: string;
  readonly part: Part;
  readonly bound: Bound;
  /** What it strides over, and how many of them a workgroup takes at a time. */
  readonly items: number;
  readonly perGroup?: number;
}

/** What has crossed between the host and the device so far. */
export interface Traffic {
  dispatches: number;
  bytesRead: number;
}

export class Queue {
  readonly traffic: Traffic = { dispatches: 0, bytesRead: 0 };
  /** The block of uniforms that dispatches now see. */
  block = 0;
  readonly #module: GPUShaderModule;
  readonly #layout: GPUBindGroupLayout;
  readonly #buffers: Record<(typeof BINDINGS)[number], GPUBuffer>;
  readonly #blockBytes: number;
  readonly #pipelines = new Map<string, GPUComputePipeline>();
  readonly #groups = new Map<string, GPUBindGroup>();
  readonly #bufferNumbers = new Map<GPUBuffer | undefined, number>();
  readonly #parts = new Map<string, number>();
  readonly #partWords = new Uint32Array(MAX_PARTS * BLOCK_ALIGNMENT / 4);
  #commands: ((encoder: GPUCommandEncoder) => void)[] = [];
  #pass?: GPUComputePassEncoder;
  #readback?: GPUBuffer;

  constructor(
    readonly gpu: Gpu,
    readonly kernels: Pick<WebGpuKernels, "source" | "fixed" | "varying" | "tables">,
    readonly formulas: Formulas,
    control: GPUBuffer,
  ) {
    const { device } = gpu;
    const bytesOf = (uniforms: readonly Uniform[]): number =>
      BLOCK_ALIGNMENT * Math.ceil(4 * (uniforms.length + 4) / BLOCK_ALIGNMENT);
    const uniform = (bytes: number): GPUBuffer => gpu.buffer(bytes, GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST);
    this.#blockBytes = bytesOf(kernels.varying);
    // No buffer may be bound twice for writing, so each binding has a placeholder of its own.
    const placeholders = Object.fromEntries(VARIABLE_BINDINGS.map((name) => [name, gpu.storage(16)])) as Required<
      Bound
    >;
    this.#buffers = {
      fixed: uniform(bytesOf(kernels.fixed)),
      now: uniform(BATCH_LIMIT * this.#blockBytes),
      part: uniform(this.#partWords.byteLength),
      tables: gpu.buffer(kernels.tables.byteLength, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST),
      control,
      ...placeholders,
    };
    this.#module = gpu.watch(() => device.createShaderModule({ code: kernels.source }));
    this.#layout = gpu.watch(() =>
      device.createBindGroupLayout({
        entries: BINDINGS.map((name, binding) => ({
          binding,
          visibility: GPUShaderStage.COMPUTE,
          buffer: binding < 3
            ? { type: "uniform", hasDynamicOffset: name !== "fixed" }
            : { type: name === "tables" ? "read-only-storage" : "storage" },
        })),
      })
    );
    this.write(this.#buffers.tables, 0, kernels.tables);
    this.write(this.#buffers.fixed, 0, this.#pack(kernels.fixed));
  }

  /** Sets the blocks of uniforms from the first on. `prepare` is called before the formulas are read for each. */
  setBlocks(count = 1, prepare: (block: number) => void = () => {}): void {
    const words = new Uint32Array(count * this.#blockBytes / 4);
    for (let block = 0; block < count; block++) {
      prepare(block);
      words.set(this.#pack(this.kernels.varying), block * this.#blockBytes / 4);
    }
    this.write(this.#buffers.now, 0, words);
    this.block = 0;
  }

  /** Takes effect after all that is recorded so far. */
  write(buffer: GPUBuffer, word: number, data: Uint32Array | Int32Array | Float32Array): void {
    // Deno crashes on an empty write.
    if (data.length === 0) return;
    this.submit();
    this.gpu.watch(() => this.gpu.device.queue.writeBuffer(buffer, 4 * word, data as Uint32Array<ArrayBuffer>));
  }

  dispatch({ kernel, part, bound, items, perGroup = WORKGROUP }: Dispatch): void {
    const offsets = [this.block * this.#blockBytes, this.#placePart(part)];
    const [pipeline, group] = [this.#pipeline(kernel), this.#group(bound)];
    const groups = Math.max(1, Math.min(Math.ceil(items / perGroup), this.gpu.limits.workgroups));
    this.traffic.dispatches++;
    this.#commands.push((encoder) => {
      const pass = this.#pass ??= encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group, offsets);
      pass.dispatchWorkgroups(groups);
    });
  }

  /** All places and sizes are in words. */
  copy(from: GPUBuffer, fromWord: number, to: GPUBuffer, toWord: number, words: number): void {
    if (words > 0) {
      this.#outsidePass((encoder) => encoder.copyBufferToBuffer(from, 4 * fromWord, to, 4 * toWord, 4 * words));
    }
  }

  clear(buffer: GPUBuffer, words: number): void {
    this.#outsidePass((encoder) => encoder.clearBuffer(buffer, 0, 4 * words));
  }

  /** Destroys a buffer once all that is recorded has used it. */
  release(buffer: GPUBuffer): void {
    this.submit();
    this.#groups.clear();
    this.#bufferNumbers.clear();
    this.gpu.release(buffer);
  }

  submit(): void {
    if (this.#commands.length === 0) return;
    const { device } = this.gpu;
    this.gpu.watch(() => {
      if (this.#parts.size > 0) {
        device.queue.writeBuffer(
          this.#buffers.part,
          0,
          this.#partWords.subarray(0, this.#parts.size * BLOCK_ALIGNMENT / 4),
        );
      }
      const encoder = device.createCommandEncoder();
      for (const command of this.#commands.splice(0)) command(encoder);
      this.#endPass();
      device.queue.submit([encoder.finish()]);
    });
    this.#parts.clear();
  }

  /** Waits for all that is recorded, and reads words back. */
  async read(buffer: GPUBuffer, firstWord: number, words: number): Promise<Uint32Array> {
    if (this.#readback === undefined || this.#readback.size < 4 * words) {
      if (this.#readback) this.gpu.release(this.#readback);
      this.#readback = this.gpu.buffer(4 * words, GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST);
    }
    const readback = this.#readback;
    this.copy(buffer, firstWord, readback, 0, words);
    this.submit();
    await this.gpu.settle(this.gpu.watch(async () => await readback.mapAsync(GPUMapMode.READ, 0, 4 * words)));
    const result = new Uint32Array(readback.getMappedRange(0, 4 * words).slice(0));
    readback.unmap();
    this.traffic.bytesRead += result.byteLength;
    return result;
  }

  /** Compiles a kernel now, rather than when it is first dispatched. */
  prepare(kernel: string): void {
    this.#pipeline(kernel);
  }

  #endPass(): void {
    this.#pass?.end();
    this.#pass = undefined;
  }

  #outsidePass(command: (encoder: GPUCommandEncoder) => void): void {
    this.#commands.push((encoder) => (this.#endPass(), command(encoder)));
  }

  #pack(uniforms: readonly Uniform[]): Uint32Array {
    const words = new Uint32Array(uniforms.length);
    const reals = new Float32Array(words.buffer);
    uniforms.forEach(({ formula, type }, k) => (type === "int" ? words : reals)[k] = this.formulas.get(formula));
    return words;
  }

  #placePart(part: Part): number {
    const values = PART.map((name) => part[name] ?? 0);
    const key = values.join();
    if (!this.#parts.has(key)) {
      if (this.#parts.size === MAX_PARTS) this.submit();
      const offset = this.#parts.size * BLOCK_ALIGNMENT;
      this.#partWords.set(values, offset / 4);
      new Float32Array(this.#partWords.buffer, offset)[PART.indexOf("scale")] = part.scale ?? 1;
      this.#parts.set(key, offset);
    }
    return this.#parts.get(key)!;
  }

  #pipeline(entryPoint: string): GPUComputePipeline {
    const { device } = this.gpu;
    if (!this.#pipelines.has(entryPoint)) {
      this.gpu.watch(() => {
        const layout = device.createPipelineLayout({ bindGroupLayouts: [this.#layout] });
        this.#pipelines.set(
          entryPoint,
          device.createComputePipeline({ layout, compute: { module: this.#module, entryPoint } }),
        );
      });
    }
    return this.#pipelines.get(entryPoint)!;
  }

  #group(bound: Bound): GPUBindGroup {
    const numbers = this.#bufferNumbers;
    const key = VARIABLE_BINDINGS.map((name) =>
      numbers.get(bound[name]) ?? numbers.set(bound[name], numbers.size).size - 1
    ).join();
    if (!this.#groups.has(key)) {
      const sizes: Partial<Record<string, number>> = { now: this.#blockBytes, part: BLOCK_ALIGNMENT };
      const entries = BINDINGS.map((name, binding) => ({
        binding,
        resource: { buffer: bound[name as keyof Bound] ?? this.#buffers[name], size: sizes[name] },
      }));
      this.#groups.set(key, this.gpu.watch(() => this.gpu.device.createBindGroup({ layout: this.#layout, entries })));
    }
    return this.#groups.get(key)!;
  }
}
