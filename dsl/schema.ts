// The one table of blocks and keys. It drives the checker, its suggestions, and the key reference in the docs.
import type { ParticleKind } from "./model.ts";
import type { BlockFamily } from "./syntax/ast.ts";
import * as D from "./units/dimension.ts";

/**
 * What a formula may use besides params and constants. A `source` formula is one of position, which may also draw
 * random numbers; a `draw` formula may only draw.
 */
export type Dependence = "space" | "spacetime" | "source" | "draw";

export type Bound = "positive" | "nonnegative" | "count" | "whole" | "nonzero";

export type KeyType =
  | {
    readonly type: "number" | "vector";
    /** `"count"` is a number of real particles: per area on a 1D grid, per length on a 2D one. */
    readonly dimension: D.Dimension | "count";
    readonly of?: Dependence;
    /** For a vector, `"polarization"` limits the length to 1. */
    readonly bound?: Bound | "polarization";
    /** A temperature in kelvin serves for an energy. */
    readonly kelvin?: boolean;
  }
  | { readonly type: "interval" | "counts" | "flag" | "text" }
  | {
    readonly type: "choice";
    readonly words?: readonly string[];
    readonly plannedWords?: readonly string[];
    /** Species of these kinds are choices too. */
    readonly kinds?: readonly ParticleKind[];
    readonly many?: boolean;
  };

export type Key = KeyType & { readonly about: string; readonly required?: boolean };

export interface BlockKind {
  readonly about: string;
  readonly keys: Readonly<Record<string, Key>>;
  /** Keys of the language that this version cannot honour yet. */
  readonly plannedKeys?: readonly string[];
}

export interface Family {
  readonly kinds: Readonly<Record<string, BlockKind>>;
  readonly plannedKinds: readonly string[];
}

const LEPTONS: readonly ParticleKind[] = ["electron", "positron"];

function extent(axis: string): Key {
  return { type: "interval", required: axis === "x", about: `Extent along ${axis}` };
}

function fieldKeys(of: Dependence): Record<string, Key> {
  return {
    E: { type: "vector", dimension: D.ELECTRIC_FIELD, of, about: "Electric field; default 0" },
    B: { type: "vector", dimension: D.MAGNETIC_FIELD, of, about: "Magnetic field; default 0" },
  };
}

function polarization(what: string): Key {
  return { type: "vector", dimension: D.PURE, of: "source", bound: "polarization", about: `Mean ${what}; default 0` };
}

function actsOn(kinds: readonly ParticleKind[]): Key {
  return { type: "choice", kinds, many: true, about: "Species that it acts on; default all that fit" };
}

function product(kind: ParticleKind): Key {
  return { type: "choice", kinds: [kind], about: `Receives the ${kind}s; default the only species of that kind` };
}

const PERIODIC: Key = {
  type: "choice",
  words: ["periodic"],
  plannedWords: ["absorbing", "reflecting"],
  many: true,
  about: "What the sides do, for all axes or as a list with one for each",
};

const PARTICLE_KEYS: Record<string, Key> = {
  particles: { type: "number", dimension: D.PURE, bound: "count", about: "Bunch: simulated particles" },
  number: { type: "number", dimension: "count", bound: "positive", about: "Bunch: real particles; default one each" },
  position: { type: "vector", dimension: D.LENGTH, of: "draw", about: "Bunch: position; default the origin" },
  density: { type: "number", dimension: D.DENSITY, of: "space", bound: "nonnegative", about: "Plasma: number density" },
  per_cell: { type: "number", dimension: D.PURE, bound: "count", about: "Plasma: simulated particles in a cell" },
  placement: {
    type: "choice",
    words: ["random", "regular"],
    kinds: [...LEPTONS, "photon", "ion"],
    about: "Plasma: where in a cell they start; default `random`. A species' name copies its positions",
  },
  momentum: { type: "vector", dimension: D.MOMENTUM, of: "source", about: "Momentum, or a plasma's drift; default 0" },
  file: { type: "text", about: "An openPMD or CSV file that holds the starting particles" },
  test: { type: "flag", about: "Deposits no charge or current; default `false`" },
  mobile: { type: "flag", about: "`false` freezes the particles as they start; default `true`" },
  boundary: PERIODIC,
};

const MASSIVE_KEYS: Record<string, Key> = {
  ...PARTICLE_KEYS,
  temperature: {
    type: "number",
    dimension: D.ENERGY,
    kelvin: true,
    of: "space",
    bound: "nonnegative",
    about: "Of a Maxwell-Jüttner distribution in the frame of the drift; default 0",
  },
};

const LEPTON: BlockKind = {
  about: "A bunch, a plasma, or empty until a process fills it",
  keys: { ...MASSIVE_KEYS, spin: polarization("rest-frame spin") },
};

/** A grid block has no kind of its own, so it is filed under the empty one. */
export const SCHEMA: Readonly<Record<BlockFamily, Family>> = {
  simulation: {
    plannedKinds: ["vacuum", "dirac", "worldline"],
    kinds: {
      pic: {
        about: "Particle-in-cell on a grid, or test particles without one",
        plannedKeys: ["smoothing"],
        keys: {
          duration: { type: "number", dimension: D.TIME, bound: "positive", required: true, about: "Time to simulate" },
          step: {
            type: "number",
            dimension: D.TIME,
            bound: "positive",
            about: "Longest time step; default 0.95 of the grid's stability limit, or what resolves the fields",
          },
          seed: { type: "number", dimension: D.PURE, bound: "whole", about: "Of all random numbers; default 1" },
          precision: { type: "choice", words: ["f32", "f64"], about: "Of the kernels; default `f32`" },
          pusher: { type: "choice", words: ["boris"], plannedWords: ["vay", "higuera_cary"], about: "Particle pusher" },
          solver: { type: "choice", words: ["yee"], plannedWords: ["cowan"], about: "Field solver" },
          anomaly: {
            type: "choice",
            words: ["field_dependent", "constant", "none"],
            about: "The anomalous magnetic moment: a(χ) (default), α/2π, or 0",
          },
        },
      },
    },
  },
  grid: {
    plannedKinds: [],
    kinds: {
      "": {
        about: "A Yee grid in one, two or three dimensions",
        plannedKeys: ["window_speed", "window_start"],
        keys: {
          x: extent("x"),
          y: extent("y"),
          z: extent("z"),
          cells: { type: "counts", required: true, about: "Cells along each axis" },
          boundary: PERIODIC,
        },
      },
    },
  },
  field: {
    plannedKinds: ["incoming", "laser", "potential"],
    kinds: {
      prescribed: { about: "Felt by particles, and never evolved", keys: fieldKeys("spacetime") },
      initial: { about: "Put on the grid at t = 0", keys: fieldKeys("space") },
    },
  },
  species: {
    plannedKinds: ["atom"],
    kinds: {
      electron: LEPTON,
      positron: LEPTON,
      photon: { ...LEPTON, keys: { ...PARTICLE_KEYS, stokes: polarization("Stokes vector (ξ1, ξ2, ξ3)") } },
      ion: {
        about: "A bunch or a plasma of ions",
        plannedKeys: ["spin", "g_factor"],
        keys: {
          ...MASSIVE_KEYS,
          Z: { type: "number", dimension: D.PURE, bound: "positive", about: "Atomic number" },
          mass: { type: "number", dimension: D.MASS, bound: "positive", required: true, about: "Mass of one ion" },
          charge: { type: "number", dimension: D.CHARGE, about: "Charge of one ion; default `Z * q_e`" },
        },
      },
    },
  },
  process: {
    // deno-fmt-ignore
    plannedKinds: [
      "birefringence", "bremsstrahlung", "bethe_heitler", "merging", "force", "conversion", "heisenberg_euler",
      "pair_creation",
    ],
    kinds: {
      compton: {
        about: "Polarized nonlinear Compton scattering",
        plannedKeys: ["collapse"],
        keys: {
          on: actsOn(LEPTONS),
          photons: product("photon"),
          min_energy: {
            type: "number",
            dimension: D.ENERGY,
            bound: "nonnegative",
            about: "Softer photons recoil and count in `radiated_energy`, but are not kept; default 0",
          },
        },
      },
      breit_wheeler: {
        about: "Polarized nonlinear Breit-Wheeler pair creation",
        plannedKeys: ["boost", "collapse"],
        keys: { on: actsOn(["photon"]), electrons: product("electron"), positrons: product("positron") },
      },
      radiation_reaction: {
        about: "The continuous Landau-Lifshitz force",
        keys: {
          on: actsOn(LEPTONS),
          model: {
            type: "choice",
            words: ["classical", "quantum"],
            about: "`quantum` weakens the force by q(χ); default `classical`",
          },
        },
      },
      radiative_polarization: { about: "The mean effect of radiation on spin", keys: { on: actsOn(LEPTONS) } },
    },
  },
};

/** Every word that some key takes, such as `periodic`. */
export const WORDS: ReadonlySet<string> = new Set(
  Object.values(SCHEMA)
    .flatMap((family) => Object.values(family.kinds))
    .flatMap((kind) => Object.values(kind.keys))
    .flatMap((key) => key.type === "choice" ? [...key.words ?? [], ...key.plannedWords ?? []] : []),
);
