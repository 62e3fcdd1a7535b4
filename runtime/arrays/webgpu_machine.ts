// The array machine on WebGPU. A launch is one dispatch, or several where it is past a limit.
import type { Backend } from "../engine.ts";
import { fault, SetupError } from "../errors.ts";
import { formatBytes } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import type { Report } from "../notices.ts";
import type { Reals } from "../outputs/dumps.ts";
import { type ArrayProgram, GPU, LAUNCH, QUEUE_LENGTH } from "../program/array_abi.ts";
import { Gpu, type GpuOptions } from "../webgpu/device.ts";
import { type HeapSize, type Launch, Machine } from "./machine.ts";

/** What every device accepts as the offset of a uniform block, in words. */
const BLOCK_ALIGNMENT = 64;
/** Limits on the items of one dispatch that have words of their own, and on those words. */
const OWN = { workgroups: 256, words: 2 ** 24 };
/** Words in one copy back to the host. */
const READ_WORDS = 2 ** 24;

export class WebGpuMachine extends Machine {
  readonly backend: Backend;
  override readonly traffic = { dispatches: 0, bytesRead: 0 };
  readonly #own: { readonly address: number; readonly workgroups: number };
  readonly #bankWords: number;
  readonly #banks: GPUBuffer[];
  readonly #notices: GPUBuffer;
  readonly #blockWords: number;
  readonly #blocks: Int32Array<ArrayBuffer>;
  readonly #uniforms: GPUBuffer;
  readonly #group: GPUBindGroup;
  readonly #pipeline: (kernel: number) => GPUComputePipeline;
  readonly #queue: { readonly kernel: number; readonly workgroups: number }[] = [];

  static async create(
    program: ArrayProgram,
    formulas: Formulas,
    size: HeapSize,
    options?: GpuOptions,
  ): Promise<WebGpuMachine> {
    const gpu = await Gpu.open(options);
    try {
      const machine = new WebGpuMachine(program, formulas, size, gpu);
      await gpu.settle(Promise.resolve());
      return machine;
    } catch (error) {
      gpu.close();
      throw error;
    }
  }

  private constructor(
    readonly program: ArrayProgram,
    formulas: Formulas,
    { words, ownWords = 0 }: HeapSize,
    readonly gpu: Gpu,
  ) {
    const { kernels, slots, source, tables } = program.webgpu!;
    super(kernels, formulas);
    const { device, adapter, limits } = gpu;
    this.backend = { name: "webgpu", adapter: adapter.name, software: adapter.isSoftware };

    const bankBits = Math.floor(Math.log2(limits.bindingBytes / 4));
    const most = GPU.banks * 2 ** bankBits;
    const perGroup = GPU.workgroup * ownWords;
    const workgroups = Math.max(
      1,
      Math.min(
        OWN.workgroups,
        limits.workgroups,
        Math.floor(Math.min(OWN.words, most - words) / Math.max(1, perGroup)),
      ),
    );
    this.#own = { address: words, workgroups };
    const total = words + workgroups * perGroup;
    if (total > most) {
      const message = `The run needs ${formatBytes(4 * total)}, and this GPU (${adapter.name}) can bind ${
        formatBytes(4 * most)
      }`;
      throw new SetupError([fault("too-large", message, "Make it smaller, or run on the CPU with the backend `wasm`")]);
    }
    const isWhole = 4 * total + 16 <= limits.bindingBytes;
    this.#bankWords = isWhole ? total : 2 ** bankBits;
    this.#banks = Array.from(
      { length: GPU.banks },
      (_, k) => gpu.storage(4 * Math.max(0, Math.min(this.#bankWords, total - k * this.#bankWords))),
    );
    this.#notices = gpu.storage(4 * GPU.noticeWords * program.notices.length);
    this.#blockWords = BLOCK_ALIGNMENT * Math.ceil((slots + 4) / BLOCK_ALIGNMENT);
    this.#blocks = new Int32Array(QUEUE_LENGTH * this.#blockWords);
    this.#uniforms = gpu.buffer(this.#blocks.byteLength, GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST);

    const tableBuffer = gpu.buffer(tables.byteLength, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST);
    gpu.watch(() => device.queue.writeBuffer(tableBuffer, 0, tables as Float32Array<ArrayBuffer>));
    const bindings: [number, GPUBufferBindingLayout, GPUBufferBinding][] = [
      [1, { type: "uniform", hasDynamicOffset: true }, { buffer: this.#uniforms, size: 4 * this.#blockWords }],
      [3, { type: "read-only-storage" }, { buffer: tableBuffer }],
      ...[this.#notices, ...this.#banks].map((
        buffer,
        k,
      ): (typeof bindings)[number] => [GPU.firstBank - 1 + k, { type: "storage" }, { buffer }]),
    ];
    const layout = gpu.watch(() =>
      device.createBindGroupLayout({
        entries: bindings.map(([binding, buffer]) => ({ binding, buffer, visibility: GPUShaderStage.COMPUTE })),
      })
    );
    this.#group = gpu.watch(() =>
      device.createBindGroup({ layout, entries: bindings.map(([binding, , resource]) => ({ binding, resource })) })
    );
    const module = gpu.watch(() => device.createShaderModule({ code: source }));
    const pipelines: GPUComputePipeline[] = [];
    this.#pipeline = (kernel) =>
      pipelines[kernel] ??= device.createComputePipeline({
        layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
        compute: {
          module,
          entryPoint: `kernel_${kernels[kernel].name}`,
          constants: { BANK_BITS: isWhole ? 0 : bankBits },
        },
      });
  }

  enqueue({ kernel, lanes, rows, values }: Launch): void {
    const { uniforms, hasOwnWords } = this.kernels[kernel];
    const most = GPU.workgroup * (hasOwnWords ? this.#own.workgroups : this.gpu.limits.workgroups);
    for (let first = 0; first < lanes * rows; first += most) {
      const block = this.#blocks.subarray(this.#queue.length * this.#blockWords);
      const header = { lanes, rows, first, step: this.step, own: this.#own.address, ownStride: most };
      for (const [name, value] of Object.entries(header)) block[LAUNCH[name as keyof typeof header]] = value;
      const reals = new Float32Array(block.buffer, block.byteOffset);
      values.forEach((value, k) => (uniforms[k].type === "int" ? block : reals)[LAUNCH.end + k] = value);
      const workgroups = Math.ceil(Math.min(most, lanes * rows - first) / GPU.workgroup);
      if (this.#queue.push({ kernel, workgroups }) === QUEUE_LENGTH) this.#submit();
    }
  }

  async finish(): Promise<void> {
    await this.#fetch(this.#notices, 0, 1);
  }

  async read(address: number, words: number): Promise<Reals> {
    const result = new Float32Array(words);
    for (const { bank, at, done, length } of this.#stretches(address, words, READ_WORDS)) {
      result.set(new Float32Array(await this.#fetch(bank, at, length)), done);
    }
    return result;
  }

  write(address: number, values: Reals | Int32Array): void {
    this.#submit();
    for (const { bank, at, done, length } of this.#stretches(address, values.length)) {
      const words = new (values instanceof Int32Array ? Int32Array : Float32Array)(
        values.subarray(done, done + length),
      );
      this.gpu.watch(() => this.gpu.device.queue.writeBuffer(bank, 4 * at, words));
    }
  }

  clear(address: number, words: number): void {
    this.#submit((encoder) => {
      for (const { bank, at, length } of this.#stretches(address, words)) encoder.clearBuffer(bank, 4 * at, 4 * length);
    });
  }

  async reports(): Promise<Report[]> {
    const { notices } = this.program;
    const buffer = await this.#fetch(this.#notices, 0, Math.max(1, GPU.noticeWords * notices.length));
    const [keys, reals] = [new Uint32Array(buffer), new Float32Array(buffer)];
    return notices.flatMap(({ figures }, notice) => {
      const record = notice * GPU.noticeWords;
      return keys[record] === 0
        ? []
        : [{ notice, step: 0x7ffffffe - keys[record], figures: figures.map((_, k) => reals[record + 1 + k]) }];
    });
  }

  dispose(): void {
    this.gpu.close();
  }

  /** The parts of a stretch of the heap that each lie in one bank. */
  *#stretches(
    address: number,
    words: number,
    longest = Infinity,
  ): Generator<{ bank: GPUBuffer; at: number; done: number; length: number }> {
    for (let done = 0, length = 0; done < words; done += length) {
      const at = (address + done) % this.#bankWords;
      length = Math.min(words - done, this.#bankWords - at, longest);
      yield { bank: this.#banks[Math.floor((address + done) / this.#bankWords)], at, done, length };
    }
  }

  #submit(after?: (encoder: GPUCommandEncoder) => void): void {
    const { device } = this.gpu;
    const dispatches = this.#queue.splice(0);
    if (dispatches.length === 0 && after === undefined) return;
    this.traffic.dispatches += dispatches.length;
    this.gpu.watch(() => {
      const encoder = device.createCommandEncoder();
      if (dispatches.length > 0) {
        device.queue.writeBuffer(this.#uniforms, 0, this.#blocks.subarray(0, dispatches.length * this.#blockWords));
        const pass = encoder.beginComputePass();
        dispatches.forEach(({ kernel, workgroups }, k) => {
          pass.setPipeline(this.#pipeline(kernel));
          pass.setBindGroup(0, this.#group, [4 * k * this.#blockWords]);
          pass.dispatchWorkgroups(workgroups);
        });
        pass.end();
      }
      after?.(encoder);
      device.queue.submit([encoder.finish()]);
    });
  }

  async #fetch(from: GPUBuffer, at: number, words: number): Promise<ArrayBuffer> {
    const readback = this.gpu.buffer(4 * words, GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST);
    this.#submit((encoder) => encoder.copyBufferToBuffer(from, 4 * at, readback, 0, 4 * words));
    await this.gpu.settle(this.gpu.watch(async () => await readback.mapAsync(GPUMapMode.READ, 0, 4 * words)));
    const bytes = readback.getMappedRange(0, 4 * words).slice(0);
    readback.unmap();
    this.gpu.release(readback);
    this.traffic.bytesRead += bytes.byteLength;
    return bytes;
  }
}
