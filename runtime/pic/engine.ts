import type { Report } from "../notices.ts";

export interface Tallies {
  /** In the kernels' units. */
  readonly radiated: number;
  readonly supplied: number;
  readonly particleSteps: number;
}

/** Where a run takes place. A software adapter runs on the CPU: it proves results, not speed. */
export type Backend =
  | { readonly name: "wasm"; readonly threads: number }
  | { readonly name: "webgpu"; readonly adapter: string; readonly software: boolean };

/** What a backend does for the PIC driver. It takes its uniforms from the run's formulas as they are at each call. */
export interface PicEngine {
  readonly backend: Backend;
  /** What has crossed to and from a device so far, if there is one. */
  readonly traffic?: { readonly dispatches: number; readonly bytesRead: number };
  /** The most steps for one call of `advance`. */
  readonly batchLimit: number;
  /** Puts the initial fields on the grid, and loads the particles. */
  initialize(): Promise<void>;
  advance(firstStep: number, count: number): Promise<void>;
  /** Spreads particles on one of the plan's moments. */
  spread(moment: number): Promise<void>;
  /** For each reduction, its partial sums, to be merged in order. See `Accumulation` for their layout. */
  reduce(reductions: readonly number[]): Promise<Float64Array[][]>;
  tallies(): Promise<Tallies>;
  /** The earliest report of each notice that has been raised. */
  reports(): Promise<Report[]>;
  dispose(): void;
}
