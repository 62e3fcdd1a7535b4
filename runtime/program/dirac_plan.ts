// What a program of the Dirac core holds beyond its kernels, and what those kernels and the runtime must agree on.
// Kernels work in units where ħ = m = c = 1. The mean of |ψ|² over the nodes is a state's norm.
import type { ArrayProgram } from "./array_abi.ts";
import { type FourierPlan, LinePlan } from "./fourier_plan.ts";
import type { Formula, Place, Timing } from "./program.ts";

export type Splitting = "strang" | "compact" | "blanes_moan";
/** In a uniform field each wave evolves alone: `exact` if the field is static, else by `magnus` steps. */
export type Scheme = Splitting | "exact" | "magnus";

/** States that feel the potentials alike: the species' one, or those of the sea. Their kernels' names start with `name`. */
export interface Fleet {
  readonly name: "particle" | "sea";
  readonly place: Place;
  /** For each node in a table of the potential factor; 0 if it has none. */
  readonly kickWords: number;
  /** Along the axes that the grid lacks, in mc. */
  readonly crossMomentum: Formula;
}

export interface ParticleFleet extends Fleet {
  readonly species: string;
  readonly start: "packet" | "raw" | "bound";
  /** Of a packet, along each axis of the grid, in mc. */
  readonly momentum: readonly Formula[];
  readonly level?: { readonly value: Formula; readonly place: Place };
}

export interface DiracPlan {
  readonly timing: Timing;
  readonly tolerance?: { readonly value: Formula; readonly place: Place };
  readonly scheme: Scheme;
  /** A potential has a jump or a kink in time, so steps may converge more slowly than their scheme promises. */
  readonly isRough: boolean;
  /** The parts of U and a that change with time, at the sample, in mc² and mc. */
  readonly driven?: readonly Formula[];
  readonly absorbing: readonly boolean[];
  readonly gridPlace: Place;
  readonly potentialPlace?: Place;
  /** ħ/(m c), in SI. */
  readonly comptonLength: number;
  readonly fourier: FourierPlan;
  readonly particle?: ParticleFleet;
  readonly sea?: Fleet;
  /** The reductions that the engine takes itself, by their numbers. */
  readonly totals: Readonly<Record<number, Total>>;
}

export interface DiracProgram extends ArrayProgram {
  readonly core: "dirac";
  readonly dirac: DiracPlan;
}

/** What outputs read: the species' state over nodes or over waves, the sea's spectrum, and the sea's densities. */
export const MOMENTS = { nodes: 0, waves: 1, spectrum: 2, densities: 3 } as const;

/** Variables that the runtime sets. The last four are addresses. */
export const VARIABLES = {
  cells: (axis: number): string => `dirac.cells.${axis}`,
  /** Where the host looks at a potential: `x`, `y`, `z` or `t`, in SI. */
  sample: (name: string): string => `sample.${name}`,
  pairs: "dirac.pairs",
  /** The sum of the norms of the sea's states. */
  states: "dirac.states",
  view: "dirac.view",
  spectrum: "dirac.spectrum",
  electrons: "dirac.electrons",
  sea: "dirac.sea",
} as const;

/** Kernels that sum over all elements: how many sums each gives, and then how many maxima. */
export const SUMS = {
  /** The mean of a. On the outer faces: U, −U, and the potentials' jump across each. */
  survey: [3, 5],
  /** Over nodes: the norm, its part outside absorbing layers, and its part near the sides of each axis. */
  census: [5, 0],
  /** Over waves: the norm, and its part near the highest momenta of each axis. */
  summit: [4, 0],
  /** The same for the pairs; then the weight that the sea keeps at negative energies, if its densities are at hand. */
  pairs: [5, 0],
  /** A random projection, which keeps the distance between two states. */
  sketch: [2, 0],
  /** The norm, the free energy, the canonical momentum, the negative-energy weight, and the spin. */
  wave_totals: [9, 0],
  /** The energy of interaction, and a. */
  node_totals: [4, 0],
  bound_project: [1, 0],
  bound_subtract: [1, 0],
} as const;

export type Sum = keyof typeof SUMS;
export type Total = Extract<Sum, "census" | "pairs" | "wave_totals" | "node_totals">;

/** The width that an absorbing layer aims for, in ħ/(m c). */
const LAYER_WIDTH = 20;

/**
 * The cells along an axis with both of its absorbing layers: a count that transforms fast.
 *
 * @param spacing In ħ/(m c).
 */
export function cellsWithLayers(cells: number, spacing: number, dimensions: number): number {
  // A layer must span several of the longest waves, and in 2D and 3D should not dwarf the grid.
  const [least, most] = [dimensions === 3 ? 16 : 32, dimensions === 1 ? Math.max(1024, cells) : cells / 2];
  let total = cells + 2 * Math.ceil(Math.max(least, Math.min(most, LAYER_WIDTH / spacing - 1e-6)));
  total = 4 * Math.ceil(total / 4);
  while (total < 2 ** 31 && !new LinePlan(total, false).isDirect) total += 4;
  return total;
}
