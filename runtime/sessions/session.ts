// What a `Simulation` is a front for: one run, on this thread or in a worker.
import type { BackendOptions } from "../backends.ts";
import type { PieceStore } from "../checkpoint/pieces.ts";
import type { Sampling } from "../driver.ts";
import type { Backend } from "../engine.ts";
import type { MemorySize } from "../memory.ts";
import type { Dump, MeshDump, ParticleReader, ParticleRecords } from "../outputs/dumps.ts";
import type { ExpectationResult, OutputResult } from "../outputs/results.ts";
import type { BoundParam, ParamValue } from "../params.ts";
import type { RunPlan } from "../plan.ts";
import type { BackendName, Diagnostic, Program } from "../program/program.ts";

export interface SimulationOptions extends BackendOptions {
  readonly params?: Readonly<Record<string, ParamValue>>;
  /**
   * Gets each mesh, spectrum, set of particles and sample of tracks when it is due; those of t = 0 during `create`.
   * The run waits for it, so it must not wait for a call to the simulation. If it throws, the run fails.
   */
  readonly onDump?: (dump: Dump) => void | Promise<void>;
  /** Reads the `file` of a species. */
  readonly readParticles?: ParticleReader;
  /** For the fields and particles. A run that would outgrow it merges if it may, or else throws a `MemoryLimitError`. */
  readonly maxMemory?: MemorySize;
  /** On rank 0 of an MPI job: opens the run on all of its ranks. */
  readonly lead?: (program: Program, options: SimulationOptions, from?: Start) => Promise<Session>;
}

/** A checkpoint to go on from. */
export interface Start {
  readonly bytes: Uint8Array;
  readonly pieces?: PieceStore;
}

export interface Progress extends Partial<Sampling> {
  readonly step: number;
  /** In a run that aims at an accuracy, a forecast until that is reached. */
  readonly steps: number;
  /** Simulated, in seconds. */
  readonly time: number;
}

export interface Results {
  readonly outputs: Readonly<Record<string, OutputResult>>;
  readonly expectations: readonly ExpectationResult[];
  readonly backend: BackendName;
  /** On WebGPU. */
  readonly adapter?: { readonly name: string; readonly software: boolean };
  /** The warnings so far. */
  readonly diagnostics: readonly Diagnostic[];
  /** Seconds of wall time. The loop includes outputs taken with `every`; photons that need no stepping are not counted. */
  readonly timing: {
    readonly setup_s: number;
    readonly loop_s: number;
    readonly steps: number;
    readonly particle_steps: number;
    /** In a `worldline` run. */
    readonly loops?: number;
    /** On WebGPU, in the loop. */
    readonly dispatches?: number;
    readonly bytes_read?: number;
    /** On several ranks: their number, and what they have sent in the loop, in all. */
    readonly ranks?: number;
    readonly bytes_sent?: number;
    readonly messages?: number;
  };
}

/** What is known of a run without asking it. */
export interface Status {
  readonly params: Readonly<Record<string, BoundParam>>;
  readonly seed: number;
  readonly plan: RunPlan;
  readonly backend: Backend;
  readonly progress: Progress;
  readonly warnings: readonly Diagnostic[];
}

/** Calls must not overlap. */
export interface Session {
  readonly status: Status;
  /** Takes steps for about a tenth of a second, and at least one, but none past `last`. */
  advance(last: number): Promise<void>;
  output(name: string): Promise<OutputResult>;
  grid(formula: string): Promise<MeshDump>;
  particles(species: string): Promise<ParticleRecords>;
  results(): Promise<Results>;
  checkpoint(pieces?: PieceStore): Promise<Uint8Array<ArrayBuffer>>;
  dispose(): Promise<void>;
}
