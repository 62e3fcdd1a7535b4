// The species of a `pic` script.
import type { ParticleKind } from "../model/particles.ts";
import * as D from "../units/dimension.ts";
import { boundary } from "./common.ts";
import type { BlockKind, Key } from "./keys.ts";

export const LEPTONS: readonly ParticleKind[] = ["electron", "positron"];

function polarization(what: string): Key {
  return { type: "vector", dimension: D.PURE, of: "source", bound: "polarization", about: `Mean ${what}; default 0` };
}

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
  boundary: {
    ...boundary(["periodic", "absorbing", "reflecting"]),
    about: "What the sides do to it, for all axes or as a list; default the grid's",
  },
  temperature: {
    type: "number",
    dimension: D.ENERGY,
    kelvin: true,
    of: "space",
    bound: "nonnegative",
    about:
      "Of a Maxwell-Jüttner distribution in the frame of the drift; default 0. Photons take it in place of `momentum`",
  },
};

const LEPTON: BlockKind = {
  about: "A bunch, a plasma, or empty until a process fills it",
  keys: { ...PARTICLE_KEYS, spin: polarization("rest-frame spin") },
};

export const SPECIES: Readonly<Record<string, BlockKind>> = {
  electron: LEPTON,
  positron: LEPTON,
  photon: { ...LEPTON, keys: { ...PARTICLE_KEYS, stokes: polarization("Stokes vector (ξ1, ξ2, ξ3)") } },
  ion: {
    about: "A bunch or a plasma of ions",
    keys: {
      ...PARTICLE_KEYS,
      Z: { type: "number", dimension: D.PURE, bound: "positive", about: "Atomic number" },
      mass: { type: "number", dimension: D.MASS, bound: "positive", required: true, about: "Mass of one ion" },
      charge: { type: "number", dimension: D.CHARGE, about: "Charge of one ion; default `Z * q_e`" },
      spin: polarization("rest-frame spin, which needs `g_factor`"),
      g_factor: {
        type: "number",
        dimension: D.PURE,
        about: "Magnetic moment over spin, in units of the ion's own charge/(2 mass): 5.5857 for a proton",
      },
    },
  },
  atom: {
    about: "Still, neutral matter: a target for collisions",
    keys: {
      Z: { type: "number", dimension: D.PURE, bound: "positive", required: true, about: "Atomic number" },
      density: {
        type: "number",
        dimension: D.DENSITY,
        of: "space",
        bound: "nonnegative",
        required: true,
        about: "Atoms per volume",
      },
    },
  },
};
