// Gets a WebGPU device, and turns its failures into errors that say what to do.
import { fault, RunError, SetupError } from "../errors.ts";
import { formatBytes } from "../format.ts";

/** The limits that decide how a run is split. */
export interface GpuLimits {
  /** Bytes in one storage binding. */
  readonly bindingBytes: number;
  /** Workgroups in one dispatch. */
  readonly workgroups: number;
}

export interface GpuOptions {
  /** A device to run on, which stays the caller's. Default: a new one, on the adapter that promises the most speed. */
  readonly device?: GPUDevice;
  /** Lower limits than the device's own. */
  readonly limits?: Partial<GpuLimits>;
}

export interface Adapter {
  readonly name: string;
  /** It runs on the CPU: it proves results, not speed. */
  readonly isSoftware: boolean;
}

/** Word indices in a binding then stay well within 31 bits. */
const MAX_BINDING_BYTES = 2 ** 30;
const LEAST_BINDING_BYTES = 2 ** 14;

const USE_WASM = "or run on the CPU with the backend `wasm`";

async function requestDevice(): Promise<GPUDevice> {
  const adapter = await globalThis.navigator?.gpu?.requestAdapter({ powerPreference: "high-performance" }).catch(() =>
    null
  );
  if (!adapter) {
    const help =
      `Install a Vulkan, Metal or Direct3D 12 driver for your GPU (a page also needs HTTPS and a browser with WebGPU), ${USE_WASM}`;
    throw new SetupError([fault("no-adapter", "WebGPU finds no adapter on this machine", help)]);
  }
  const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
  const bytes = Math.min(maxStorageBufferBindingSize, maxBufferSize, MAX_BINDING_BYTES);
  try {
    return await adapter.requestDevice({
      requiredLimits: { maxStorageBufferBindingSize: bytes, maxBufferSize: bytes },
    });
  } catch (error) {
    throw new SetupError([
      fault(
        "no-adapter",
        `The WebGPU adapter gives no device: ${(error as Error).message}`,
        `Update its driver, ${USE_WASM}`,
      ),
    ]);
  }
}

export class Gpu {
  readonly adapter: Adapter;
  readonly limits: GpuLimits;
  readonly #buffers = new Set<GPUBuffer>();
  readonly #verdicts: Promise<GPUError | null>[] = [];
  readonly #lost: Promise<GPUDeviceLostInfo>;

  static async open({ device, limits = {} }: GpuOptions = {}): Promise<Gpu> {
    if (!((limits.bindingBytes ?? Infinity) >= LEAST_BINDING_BYTES && (limits.workgroups ?? 1) >= 1)) {
      throw new SetupError([
        fault(
          "bad-option",
          "The GPU limits are too low",
          `Allow ${LEAST_BINDING_BYTES} bytes in a binding, and 1 workgroup`,
        ),
      ]);
    }
    return new Gpu(device ?? await requestDevice(), device === undefined, limits);
  }

  private constructor(readonly device: GPUDevice, readonly isOwn: boolean, lowered: Partial<GpuLimits>) {
    const { description, vendor, architecture, isFallbackAdapter } = device.adapterInfo;
    const name = description || `${vendor} ${architecture}`.trim() || "an unnamed adapter";
    this.adapter = { name, isSoftware: isFallbackAdapter || /llvmpipe|lavapipe|swiftshader|basic render/i.test(name) };
    const { maxStorageBufferBindingSize, maxBufferSize, maxComputeWorkgroupsPerDimension } = device.limits;
    this.limits = {
      bindingBytes: Math.min(
        maxStorageBufferBindingSize,
        maxBufferSize,
        MAX_BINDING_BYTES,
        lowered.bindingBytes ?? Infinity,
      ),
      workgroups: Math.floor(Math.min(maxComputeWorkgroupsPerDimension, lowered.workgroups ?? Infinity)),
    };
    this.#lost = device.lost;
  }

  /** A buffer of zeros. A failure to make it shows at the next {@link Gpu.settle}. */
  buffer(bytes: number, usage: number): GPUBuffer {
    const buffer = this.watch(() =>
      this.device.createBuffer({ size: Math.max(16, 16 * Math.ceil(bytes / 16)), usage })
    );
    this.#buffers.add(buffer);
    return buffer;
  }

  /** A buffer that kernels work on, which must fit one binding. */
  storage(bytes: number): GPUBuffer {
    if (bytes > this.limits.bindingBytes) throw new Error(`A binding of ${bytes} bytes is past the limit`);
    return this.buffer(bytes, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST);
  }

  release(buffer: GPUBuffer): void {
    this.#buffers.delete(buffer);
    buffer.destroy();
  }

  /** Runs calls to the device, and keeps their errors for the next {@link Gpu.settle}. */
  watch<Result>(calls: () => Result): Result {
    const filters = ["validation", "internal", "out-of-memory"] as const;
    for (const filter of filters) this.device.pushErrorScope(filter);
    try {
      return calls();
    } finally {
      this.#verdicts.push(...filters.map(() => this.device.popErrorScope().catch(() => null)));
    }
  }

  /** Waits for `work`, and throws what has gone wrong on the device since the last time. */
  async settle(work: Promise<unknown>): Promise<void> {
    const failure = await work.then(() => undefined, (error) => error ?? true);
    const errors = (await Promise.all(this.#verdicts.splice(0))).filter((error) => error !== null);
    if (errors.some((error) => error instanceof GPUOutOfMemoryError)) throw this.outOfMemory();
    if (failure === undefined && errors.length === 0) return;
    // A lost device fails in many ways, and says so a moment later.
    let timer: ReturnType<typeof setTimeout>;
    const loss = await Promise.race([
      this.#lost,
      new Promise<undefined>((resolve) => timer = setTimeout(() => resolve(undefined), 200)),
    ]);
    clearTimeout(timer!);
    if (loss === undefined) throw new Error(`WebGPU refused a call: ${errors[0]?.message ?? failure}`);
    const help =
      `A driver resets a GPU that is busy for too long or short of memory. Close other programs that use it and run again, ${USE_WASM}`;
    throw new RunError([
      fault("device-lost", `The GPU (${this.adapter.name}) was lost: ${loss.message || loss.reason}`, help),
    ]);
  }

  outOfMemory(): RunError {
    const bytes = [...this.#buffers].reduce((total, { size }) => total + size, 0);
    const message = `The GPU (${this.adapter.name}) has no memory left: the run needs ${formatBytes(bytes)} or more`;
    return new RunError([
      fault("out-of-memory", message, `Use fewer particles or cells, raise \`min_energy\` of \`compton\`, ${USE_WASM}`),
    ]);
  }

  close(): void {
    for (const buffer of this.#buffers) this.release(buffer);
    if (this.isOwn) this.device.destroy();
  }
}
