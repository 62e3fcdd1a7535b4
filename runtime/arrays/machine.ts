// Runs the kernels of the array machine: see kernels/arrays/kernels.ts. Launches wait in a queue, and run in order.
import type { Backend, Engine } from "../engine.ts";
import type { Formulas } from "../formulas.ts";
import type { Report } from "../notices.ts";
import type { Reals } from "../outputs/dumps.ts";
import { argumentVariable, type ArrayKernel, HEAP_MARGIN, LANE_MULTIPLE } from "../program/array_abi.ts";

/** The words that a run needs. */
export interface HeapSize {
  readonly words: number;
  /** The most that an item of any kernel has of its own. */
  readonly ownWords?: number;
}

export interface Extent {
  /** A multiple of `LANE_MULTIPLE`. */
  readonly lanes: number;
  readonly rows?: number;
}

/** A launch with its uniforms worked out. It can be queued any number of times. */
export interface Launch extends Required<Extent> {
  readonly kernel: number;
  readonly values: Float64Array;
}

export function wholeLanes(count: number): number {
  return Math.ceil(count / LANE_MULTIPLE) * LANE_MULTIPLE;
}

/** Hands out the addresses of a heap. */
export class Arena {
  /** All that is taken so far. */
  words: number = HEAP_MARGIN;

  /** On a cache line of its own. */
  take(words: number): number {
    const address = this.words;
    this.words += 32 * Math.ceil(words / 32);
    return address;
  }
}

/** The heap starts as zeros. Each call takes effect after all that is queued. */
export abstract class Machine {
  abstract readonly backend: Backend;
  readonly traffic: Engine["traffic"];
  /** The step that notices are reported for, from the next launch on; −1 for the start. */
  step = -1;
  readonly #numbers: ReadonlyMap<string, number>;

  constructor(readonly kernels: readonly ArrayKernel[], readonly formulas: Formulas) {
    this.#numbers = new Map(kernels.map(({ name }, k) => [name, k]));
  }

  abstract enqueue(launch: Launch): void;
  /** Waits for all that is queued. */
  abstract finish(): Promise<void>;
  /** A copy, in the kernels' precision. */
  abstract read(address: number, words: number): Promise<Reals>;
  /** An `Int32Array` gives integers; anything else, reals. */
  abstract write(address: number, values: Reals | Int32Array): void;
  abstract clear(address: number, words: number): void;
  /** The earliest report of each notice that has been raised. */
  abstract reports(): Promise<Report[]>;
  abstract dispose(): void;

  /** It takes host values from the formulas as they are now. */
  prepare(name: string, { lanes, rows = 1 }: Extent, args: Readonly<Record<string, number>> = {}): Launch {
    const kernel = this.#numbers.get(name);
    if (kernel === undefined || lanes % LANE_MULTIPLE !== 0) throw new Error(`Cannot launch ${name} on ${lanes} lanes`);
    const { uniforms, arguments: names } = this.kernels[kernel];
    for (const argument of names) {
      if (args[argument] === undefined) throw new Error(`A launch of ${name} lacks ${argument}`);
      this.formulas.set(argumentVariable(argument), args[argument]);
    }
    const values = new Float64Array(uniforms.length);
    for (let k = 0; k < values.length; k++) values[k] = this.formulas.get(uniforms[k].formula);
    return { kernel, lanes, rows, values };
  }

  launch(name: string, extent: Extent, args?: Readonly<Record<string, number>>): void {
    this.enqueue(this.prepare(name, extent, args));
  }
}
