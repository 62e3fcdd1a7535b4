// What the PIC core hands to a target: routines for one particle or one grid point. Moving data is the target's job.
//
// Routines of one list run in order, and read as inputs what earlier ones stored. A name that is a column is the
// particle's own; any other lasts until the list ends. On a grid, the target supplies `grid.E.x`... at the particle,
// and `moment.K@1,0,0`: a target's density on a node, counted from the particle's cell.
// Channels: `birth.K` (the columns of a new particle of species K), `gone`, `tally.radiated` and `tally.supplied`
// (`amount`), `notice.N` (`figure.0`...), `sample` (see script/reduction.ts), and `record`.
import type { Accumulation, Precision } from "../../runtime/program/program.ts";
import type { Int, Real, Type } from "../ir/expr.ts";
import { inputsOf, type Routine, statementsOf } from "../ir/routine.ts";
import type { Sweep } from "./physics/shape.ts";

export interface Column {
  readonly name: string;
  readonly type: Exclude<Type, "mask">;
}

/** The current of one move, from what the step's routines stored. */
export interface Current {
  /** For each axis of the grid. `first` is a node's index, and `crossing` a current density. */
  readonly sweeps: readonly Sweep[];
  /** The current density along each absent axis, by axis. */
  readonly drifts: readonly (Real | undefined)[];
}

export interface SpeciesKernels {
  readonly columns: readonly Column[];
  /** One particle's charge, and the density of a weight of 1 in a cell. They bound what a particle deposits. */
  readonly charge: Real;
  readonly densityPerWeight: Real;
  /**
   * Emits the starting particles. A bunch reads `serial`, its number. A plasma reads `cell.x`..., the cell's number as
   * `serial`, and `rank`, the particle's number within the cell.
   */
  readonly load?: { readonly kind: "bunch" | "plasma"; readonly routine: Routine };
  /**
   * Present if a window takes in more of it. In each step the target then runs `load`, with a `serial` of −1, on the cells
   * of `band`. `heaviest` is the largest weight that is expected.
   */
  readonly refill?: { readonly band: Band; readonly perCell: Int; readonly heaviest: Real };
  /** Empty for a species that need not be stepped. */
  readonly step: readonly Routine[];
  readonly current?: Current;
  /** Brings particles to the whole time level, without changing them. Reductions and moments read what it stores. */
  readonly observe: readonly Routine[];
}

/** The stored points from `first` on along one axis, round the end if need be. The host knows both numbers. */
export interface Band {
  readonly axis: number;
  readonly first: Int;
  readonly count: Int;
}

/**
 * A grid routine reads `E.x@1,0,0` (an array, and a shift of 2 points at most) and the point's `cell.x`..., and stores
 * `E.x`.... One with a band changes nothing outside it, but may be run a little beyond it.
 */
export interface GridPart {
  readonly title: string;
  readonly routine: Routine;
  readonly band?: Band;
}

/** Parts that run in order at each point. None reads a neighbour's value that the pass changes, or any neighbour's J. */
export type GridPass = readonly GridPart[];

export interface GridKernels {
  /** The first `stepPasses` of them make up a step. The very first needs nothing of this step's particles but J. */
  readonly passes: readonly GridPass[];
  readonly stepPasses: number;
  /** The arrays that follow E, B, J and the moments. */
  readonly extraArrays: readonly string[];
}

export function arraysStoredBy(parts: readonly GridPart[]): string[] {
  const statements = parts.flatMap(({ routine }) => statementsOf(routine));
  return [...new Set(statements.flatMap((statement) => statement.kind === "store" ? [statement.name] : []))];
}

export interface ReductionKernels {
  readonly accumulation: Accumulation;
  readonly values: number;
  readonly routines: ReadonlyMap<number | "grid", Routine>;
}

/**
 * The records of one dump. Each routine emits `record` once at most, with the values of `columns` in order; the grid's
 * does so at every node. Like a reduction's, a species' routine reads its columns and what `observe` stores.
 */
export interface RecordingKernels {
  readonly columns: readonly Column[];
  readonly routines: ReadonlyMap<number | "grid", Routine>;
}

export interface PicKernels {
  readonly precision: Precision;
  /** Axes of the grid; 0 without one. */
  readonly dimensions: number;
  readonly species: readonly SpeciesKernels[];
  readonly grid?: GridKernels;
  readonly reductions: readonly ReductionKernels[];
  readonly recordings: readonly RecordingKernels[];
  /** For the array `moment.K`, by species: stores the `amount` that a particle spreads on the nodes. */
  readonly moments: readonly ReadonlyMap<number, Routine>[];
}

/** The number of the moment that an array such as `moment.2` holds. */
function momentOf(array: string): number | undefined {
  return array.startsWith("moment.") ? parseInt(array.slice("moment.".length)) : undefined;
}

/** The moments that grid routines read. */
export function momentsReadBy(routines: Iterable<Routine>): number[] {
  return [
    ...new Set(
      [...routines].flatMap((routine) => [...inputsOf(routine).keys()].flatMap((name) => momentOf(name) ?? [])),
    ),
  ];
}

/** Where an array lies, if the moments and then the extra arrays follow `arrays`. */
export function arrayIndex({ moments, grid }: PicKernels, array: string, arrays: readonly string[]): number {
  return [...arrays, ...moments.map((_, k) => `moment.${k}`), ...grid!.extraArrays].indexOf(array);
}

export function gridInputName(array: string, shift: readonly number[] = [0, 0, 0]): string {
  return `${array}@${shift}`;
}

export function parseGridInput(name: string): { array: string; shift: number[] } {
  const [array, shift = "0,0,0"] = name.split("@");
  return { array, shift: shift.split(",").map(Number) };
}
