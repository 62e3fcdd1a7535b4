// What a backend does for a driver, in any core.
import type { Communicator } from "./communicator.ts";
import type { Report } from "./notices.ts";
import type { Reals } from "./outputs/dumps.ts";
import type { Piece, Share } from "./ranks/share.ts";

export interface Tallies {
  /** In the kernels' units. */
  readonly radiated: number;
  readonly supplied: number;
  readonly particleSteps: number;
}

/** The particles of one species: all the columns that `Storage` lists for it, by name. */
export type Columns = Readonly<Record<string, Reals | Int32Array>>;

/** What an engine holds between steps, in the kernels' units and precision. */
export interface EngineState {
  /** By the species' name. */
  readonly species: Readonly<Record<string, Columns>>;
  /** By name. In `pic`: `E.x` to `B.z` and each frozen moment, without ghosts and fastest along x. */
  readonly arrays: Readonly<Record<string, Reals>>;
  readonly tallies?: Tallies;
  /** What lets an engine with the same `layout` go on to the bit. Any other ignores it. */
  readonly tiles?: {
    readonly layout: string;
    /** By species, how many of its particles, in order, each tile holds. */
    readonly counts: Readonly<Record<string, Int32Array>>;
    /** Three for each tile: radiated, supplied and particle steps. */
    readonly tallies: Float64Array;
  };
}

/** Where a run takes place. A software adapter runs on the CPU: it proves results, not speed. */
export type Backend =
  | { readonly name: "wasm"; readonly threads: number }
  | { readonly name: "webgpu"; readonly adapter: string; readonly software: boolean };

/** It takes its uniforms from the run's formulas as they are at each call. */
export interface Engine {
  readonly backend: Backend;
  /** What has crossed to and from a device so far, if there is one. */
  readonly traffic?: { readonly dispatches: number; readonly bytesRead: number };
  /** If it is one of several ranks. All of them are then given the same calls. */
  readonly communicator?: Communicator;
  /** If it holds only a part of the state. */
  readonly share?: Share;
  /** The most steps for one call of `advance`. The same on every rank. */
  readonly batchLimit: number;
  /** Sets up the state at the start. */
  initialize(): Promise<void>;
  advance(firstStep: number, count: number): Promise<void>;
  /** Works out one of the program's moments: arrays that follow from the state, and that outputs read. */
  spread(moment: number): Promise<void>;
  /** For each reduction, its partial sums, to be merged in order. See `Accumulation` for their layout. */
  reduce(reductions: readonly number[]): Promise<Float64Array[][]>;
  /**
   * Runs the routine that the program's dump number `recording` has for a species or the grid. Gives its records one
   * after another: those of particles in any order, those of nodes fastest along x. Each value takes 4 bytes, or 8 in
   * f64, of which an integer is the first 4.
   */
  collect(recording: number, set: number | "grid"): Promise<ArrayBuffer>;
  /** A copy of the whole state. */
  save(): Promise<EngineState>;
  /**
   * Takes on what `state` holds, and leaves the rest as it is. It is called once at most, and fills only empty species:
   * in place of `initialize` to restore a run, or after it with the particles of files.
   */
  load(state: EngineState): Promise<void>;
  /** In place of `load`, restores a run from what any number of ranks saved. */
  loadPieces?(pieces: readonly Piece[]): Promise<void>;
  /** The earliest report of each notice that has been raised on this rank. */
  reports(): Promise<Report[]>;
  dispose(): void;
}
