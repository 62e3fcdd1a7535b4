// What the runtime must know of a particle-in-cell script to plan and drive it.
import { CLOCK, type Formula, type GridAxis, type Measurement, type Place, type Timing } from "./program.ts";
import type { Storage } from "./storage.ts";

/** Variables of the formulas that the driver sets. All are in SI. */
export const PIC_VARIABLES = {
  ...CLOCK,
  /** A length that no particle's coordinate can exceed along an axis without a grid. */
  reach: "reach",
  /** Joins the seed, so that a run which loads another's particles does not repeat its random numbers. */
  salt: "salt",
  /** Tallies, in the kernels' units: energy that left as radiation, and that came from outside the budget. */
  radiated: "tally.radiated",
  supplied: "tally.supplied",
  /** The energy budget at the start, and the largest field-plus-kinetic energy seen. */
  initialBudget: "budget.initial",
  peakEnergy: "budget.peak",
  /** The point at which the planner samples the script's formulas. */
  position: ["sample.x", "sample.y", "sample.z"],
  time: "sample.t",
  velocity: ["sample.vx", "sample.vy", "sample.vz"],
  /** Of a particle from a file, or of one under a `force`. */
  momentum: ["sample.px", "sample.py", "sample.pz"],
  /** What the names of the planner's stand-ins for random draws start with. */
  normal: "sample.normal",
  uniform: "sample.uniform",
} as const;

/** The variable that holds how many regularly placed particles of a species line up along an axis of a cell. */
export function latticeVariable(species: number, axis: number): string {
  return `lattice.${species}.${axis}`;
}

/** The variable that holds the highest density of a species that the planner has seen. */
export function peakDensityVariable(species: number): string {
  return `peak.${species}`;
}

/** The arrays of the grid that last from step to step. */
export const STORED_FIELDS: readonly string[] = ["E.x", "E.y", "E.z", "B.x", "B.y", "B.z"];
/** All of the grid's own arrays. Moments follow them. */
export const FIELD_ARRAYS: readonly string[] = [...STORED_FIELDS, "J.x", "J.y", "J.z"];

export type Source =
  | { readonly kind: "bunch"; readonly particles: Formula; readonly position: readonly Formula[] }
  | {
    readonly kind: "plasma";
    readonly perCell: Formula;
    readonly density: Formula;
    /** The notice that reports a faulty density. */
    readonly densityNotice: number;
    /** The square of the plasma frequency. */
    readonly frequencySquared: Formula;
  };

/** The sum of the script's own forces on a species. */
export interface ForcePlan {
  /** What the species starts with. The others are of the sample's momentum. */
  readonly momentum: readonly Formula[];
  /** Its size, and that of its derivative in time. */
  readonly strength: Formula;
  readonly inTime: Formula;
  /** In 1/s: how fast it makes a particle swing about a point, or turns or damps its momentum. */
  readonly stiffness: Formula;
}

/** The conversions of a species whose rates change along a straight line. */
export interface ConversionPlan extends Pick<ForcePlan, "momentum"> {
  /** At the sample, in 1/s, and the size of its derivative along the sample's path. */
  readonly rates: readonly { readonly value: Formula; readonly change: Formula }[];
}

export interface SpeciesPlan {
  readonly name: string;
  readonly place: Place;
  /** Formulas here and in `velocity` and `response` are of the sample point. */
  readonly source?: Source;
  readonly velocity: readonly Formula[];
  /** How fast a field of 1 V/m can turn a particle's momentum or spin, in rad/s. */
  readonly response: Formula;
  /** The kinetic energy, and whether anything can raise it. That of a warm species counts as unbounded. */
  readonly energy: Formula;
  readonly canGainEnergy: boolean;
  readonly force?: ForcePlan;
  readonly conversion?: ConversionPlan;
  /** Numbers stored for each particle. */
  readonly columns: number;
  readonly merging?: {
    readonly place: Place;
    readonly maxParticles?: Formula;
    /** What a weight of 1 in a cell adds to the charge density, in the kernels' units. */
    readonly chargeDensity: Formula;
  };
}

/** What a process needs in order to act. */
export interface ProcessPlan {
  readonly kind: string;
  readonly place: Place;
  readonly on: readonly number[];
  readonly products: readonly number[];
  /** A species of ions. */
  readonly target?: number;
  /** What rules it out for any params. */
  readonly obstacle?: string;
  /** A constant that its rate is proportional to. */
  readonly factor?: { readonly name: string; readonly value: Formula };
  readonly leastEnergy?: Formula;
  readonly leastChi?: number;
}

/** At the sample: the size of (E, cB), and of its derivatives in time, in space, and along the sample's velocity. */
export type FieldPlan = Readonly<Record<"strength" | "inTime" | "inSpace" | "alongPath", Formula>>;

/** Particles spread on the grid's nodes. */
export interface Moment {
  readonly name: string;
  readonly species: readonly number[];
  /** Taken once, at the start. */
  readonly frozen: boolean;
  /** The density of a target, which each step reads. */
  readonly isTarget?: boolean;
}

export type Pusher = "boris" | "vay" | "higuera_cary";

export type Side = "periodic" | "absorbing" | "reflecting";

/** Steps between the times at which the background is fixed in the cells that a window has taken in. */
export const SETTLING_STEPS = 16;

/** A species that starts with its own field: the moment that holds its charge, and its mean momentum over its mass and c. */
export interface BunchPlan {
  readonly moment: number;
  readonly momentum: Measurement;
}

export interface GridPlan {
  readonly place: Place;
  /** As they are at the start. `margin` is the cells that are stored beyond each side; all of them follow the last cell. */
  readonly axes: readonly (GridAxis & { readonly side: Side; readonly margin: number })[];
  readonly solver: "yee" | "cowan";
  readonly smoothing: number;
  readonly stabilityLimit: Formula;
  readonly window?: { readonly speed: Formula; readonly start: Formula; readonly place: Place };
  /** The numbers of the kernels' passes for each purpose. */
  readonly passes: {
    readonly step: readonly number[];
    readonly start: readonly number[];
    /** After each moment is spread. */
    readonly moments: readonly (readonly number[])[];
    /** See `SETTLING_STEPS`. They read the moment called `charge`. */
    readonly settling: readonly number[];
  };
  /** Those that follow the moments. One that does not last from step to step is left out of a state. */
  readonly extraArrays: readonly { readonly name: string; readonly lasts: boolean }[];
  readonly bunches: readonly BunchPlan[];
}

export interface LaserPlan {
  readonly name: string;
  readonly place: Place;
  readonly a0: Formula;
  /** The fewest cells or steps in a wavelength. */
  readonly points: Formula;
  /** The script has a process whose rate assumes a locally constant field. */
  readonly drivesEvents: boolean;
  /** 1 if part of the pulse is outside the grid at the start, and no side lets it in. */
  readonly isShutOut: Formula;
  /** 1 if it is a plane wave that does not join up with itself across the periodic sides. */
  readonly isTorn?: Formula;
  /** 0, unless the pulse is never on the grid during the run: then when its peak left, or when it would enter. */
  readonly missedAt?: Formula;
}

/** For each array that follows E, B and J, its name if it belongs in a state. */
export function laterArrays({ moments, grid }: PicPlan): (string | undefined)[] {
  return [
    ...moments.map(({ name, frozen }) => frozen ? name : undefined),
    ...grid?.extraArrays.map(({ name, lasts }) => lasts ? name : undefined) ?? [],
  ];
}

export interface PicPlan extends Timing {
  readonly pusher: Pusher;
  readonly grid?: GridPlan;
  readonly lasers: readonly LaserPlan[];
  readonly species: readonly SpeciesPlan[];
  readonly processes: readonly ProcessPlan[];
  readonly storage: Storage;
  readonly prescribed: readonly FieldPlan[];
  readonly moments: readonly Moment[];
  /** Present if the script uses `energy_error`. Its components are the whole budget, and field plus kinetic energy. */
  readonly budget?: Measurement & { readonly hasSources: boolean };
}
