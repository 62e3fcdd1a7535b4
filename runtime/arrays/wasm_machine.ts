// The array machine on WebAssembly. The queue runs as one job of the scheduler, so threads meet without JavaScript.
import type { Backend } from "../engine.ts";
import type { Formulas } from "../formulas.ts";
import type { Report } from "../notices.ts";
import type { Reals } from "../outputs/dumps.ts";
import { type ArrayProgram, LAUNCH, QUEUE_LENGTH, STAGE_BYTES } from "../program/array_abi.ts";
import { HEADER, NOTICE, UNIFORM_BYTES } from "../program/wasm_abi.ts";
import { withFixedMemory } from "../wasm/fixed_memory.ts";
import { NEVER, PAGE_BYTES, sharedMemory, writeStatics, writeUniform } from "../wasm/memory.ts";
import { Pool } from "../wasm/pool.ts";
import { type HeapSize, type Launch, Machine } from "./machine.ts";

/** A launch is cut into this many pieces for each thread, so that one which is held up delays the rest little. */
const PIECES = 4;

export class WasmMachine extends Machine {
  readonly backend: Backend;
  readonly #view: DataView;
  readonly #heap: Reals;
  /** The step of each launch in the queue. */
  readonly #steps: number[] = [];
  readonly #reports: Report[] = [];

  static async create(
    program: ArrayProgram,
    formulas: Formulas,
    { words, ownWords = 0 }: HeapSize,
    threads: number,
  ): Promise<WasmMachine> {
    const lines = (bytes: number): number => STAGE_BYTES * Math.ceil(bytes / STAGE_BYTES);
    const heapEnd = lines(program.wasm!.heap + words * (program.precision === "f32" ? 4 : 8));
    const scratchBytes = STAGE_BYTES + lines(16 * ownWords);
    const memory = sharedMemory(heapEnd + threads * scratchBytes);
    const { module, instance } = await WebAssembly.instantiate(
      withFixedMemory(program.wasm!.module, memory.buffer.byteLength / PAGE_BYTES),
      { env: { memory } },
    );
    const scratches = Array.from({ length: threads }, (_, k) => heapEnd + k * scratchBytes);
    return new WasmMachine(program, formulas, memory, words, threads, new Pool(module, instance, memory, scratches));
  }

  private constructor(
    readonly program: ArrayProgram,
    formulas: Formulas,
    memory: WebAssembly.Memory,
    words: number,
    threads: number,
    private readonly pool: Pool,
  ) {
    const { kernels, heap, queue, notices } = program.wasm!;
    super(kernels, formulas);
    this.backend = { name: "wasm", threads };
    this.#view = new DataView(memory.buffer);
    this.#heap = new (program.precision === "f32" ? Float32Array : Float64Array)(
      memory.buffer as ArrayBuffer,
      heap,
      words,
    );
    writeStatics(this.#view, program.wasm!, formulas, this.#heap.BYTES_PER_ELEMENT);
    this.#set(HEADER.varying, queue);
    this.#set(HEADER.phaseItems, threads === 1 ? 1 : PIECES * threads);
    this.#set(HEADER.failedStep, NEVER);
    program.notices.forEach((_, k) => this.#set(notices + k * NOTICE.end + NOTICE.step, NEVER));
  }

  enqueue({ kernel, lanes, rows, values }: Launch): void {
    const { queue, slots } = this.program.wasm!;
    const block = queue + this.#steps.length * slots * UNIFORM_BYTES;
    this.#set(block + LAUNCH.kernel * UNIFORM_BYTES, kernel);
    this.#set(block + LAUNCH.lanes * UNIFORM_BYTES, lanes);
    this.#set(block + LAUNCH.rows * UNIFORM_BYTES, rows);
    const { uniforms } = this.kernels[kernel];
    for (let k = 0; k < values.length; k++) {
      writeUniform(
        this.#view,
        block + (LAUNCH.end + k) * UNIFORM_BYTES,
        uniforms[k].type,
        values[k],
        this.#heap.BYTES_PER_ELEMENT,
      );
    }
    if (this.#steps.push(this.step) === QUEUE_LENGTH) this.#run();
  }

  finish(): Promise<void> {
    return Promise.resolve(this.#run());
  }

  read(address: number, words: number): Promise<Reals> {
    this.#run();
    return Promise.resolve(this.#heap.slice(address, address + words));
  }

  /** The words themselves, once all that is queued has run. */
  view(address: number, words: number): Reals {
    this.#run();
    return this.#heap.subarray(address, address + words);
  }

  write(address: number, values: Reals | Int32Array): void {
    this.#run();
    if (!(values instanceof Int32Array)) return this.#heap.set(values, address);
    values.forEach((value, k) =>
      this.#set(this.#heap.byteOffset + (address + k) * this.#heap.BYTES_PER_ELEMENT, value)
    );
  }

  clear(address: number, words: number): void {
    this.#run();
    this.#heap.fill(0, address, address + words);
  }

  reports(): Promise<Report[]> {
    this.#run();
    return Promise.resolve([...this.#reports]);
  }

  dispose(): void {
    this.pool.close();
  }

  #set(address: number, value: number): void {
    this.#view.setInt32(address, value, true);
  }

  #run(): void {
    const steps = this.#steps.splice(0);
    if (steps.length === 0) return;
    this.#set(HEADER.rounds, steps.length);
    this.pool.perform();
    this.program.notices.forEach(({ figures }, notice) => {
      const record = this.program.wasm!.notices + notice * NOTICE.end;
      const round = this.#view.getInt32(record + NOTICE.step, true);
      if (round === NEVER || round < 0) return;
      const values = figures.map((_, k) => this.#view.getFloat64(record + NOTICE.figures + 8 * k, true));
      this.#reports.push({ notice, step: steps[round], figures: values });
      // Earlier than any round, so that no kernel reports it again.
      this.#set(record + NOTICE.step, -1);
    });
  }
}
