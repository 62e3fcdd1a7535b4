// What the runtime must know of a program to make dumps of its records, and to fill its species from files.
import type { Formula, GridAxis, Place } from "./program.ts";

/** One number of a particle or of a record. */
export interface Column {
  readonly name: string;
  readonly type: "real" | "int";
}

export interface StoredSpecies {
  readonly kind: "electron" | "positron" | "photon" | "ion";
  /** Of one real particle. */
  readonly charge: Formula;
  readonly mass: Formula;
  /** The momentum for a `u` of 1. */
  readonly momentumUnit: Formula;
  readonly columns: readonly Column[];
  readonly file?: {
    readonly path: string;
    readonly place: Place;
    /** The script's `spin` or `stokes`, as formulas of the sample point. */
    readonly polarization?: { readonly value: readonly Formula[]; readonly place: Place };
  };
}

/** How the columns of particles turn into SI. */
export interface Storage {
  /** A coordinate is origin + spacing (cell + offset), along all three axes. */
  readonly axes: readonly { readonly origin: Formula; readonly spacing: Formula }[];
  readonly weightUnit: Formula;
  readonly species: readonly StoredSpecies[];
}

/** A starting particle's id has its species above this many bits. Its top bit marks one that was born in a run. */
export const SERIAL_BITS = 52;
/** Those of them in the high word, where a kernel keeps the rank of a plasma's particle in its cell. */
export const RANK_BITS: number = SERIAL_BITS - 32;

/** An output that is handed over as a dump. Its place in the program's list is the number of its recording. */
export interface DumpOutput {
  readonly name: string;
  readonly place: Place;
  readonly kind: "mesh" | "spectrum" | "particles" | "tracks";
  readonly set: readonly number[] | "grid";
  /** The values of one record, in order. */
  readonly columns: readonly Column[];
  /** Of a mesh, for each column: what turns it into SI, and where it lies in a cell along each axis. */
  readonly components: readonly { readonly scale: Formula; readonly position: readonly number[] }[];
  /** Columns alternate between real and imaginary parts. */
  readonly complex: boolean;
  readonly dimension: readonly number[];
  readonly unit: string;
  readonly unitSize: Formula;
  readonly every?: Formula;
  /** The script does not declare it, and only `grid` or `particles` of a simulation takes it. */
  readonly onRequest?: boolean;
  /** Of a spectrum whose records are already waves: their axes, in wave numbers or in momenta. */
  readonly waves?: { readonly symbol: "k" | "p"; readonly axes: readonly GridAxis[] };
  /** Of tracks: how many, and the variable that holds the highest `lot` worth recording. */
  readonly tracks?: { readonly count: Formula; readonly highestLot: string };
  /** What must be worked out before it is recorded. */
  readonly reductions: readonly number[];
  readonly moments: readonly number[];
}

export function declaredDumps({ dumps }: { readonly dumps: readonly DumpOutput[] }): DumpOutput[] {
  return dumps.filter(({ onRequest }) => !onRequest);
}
