// The blocks of `simulation dirac`, and the names that its outputs see.
import * as D from "../units/dimension.ts";
import { SPACETIME, type Variable } from "../vocabulary.ts";
import { boundary, DURATION, EXTENT, precision, SEED, step } from "./common.ts";
import type { BlockKind, CoreSchema } from "./keys.ts";

const WAVE_FUNCTION: BlockKind = {
  about: "One wave function of norm 1: a packet, a raw spinor or a bound state",
  keys: {
    position: { type: "vector", dimension: D.LENGTH, about: "Packet: its centre; default the origin" },
    width: { type: "number", dimension: D.LENGTH, bound: "positive", about: "Packet: rms width of its density" },
    momentum: { type: "vector", dimension: D.MOMENTUM, about: "Packet: mean canonical momentum; default 0" },
    spin: { type: "vector", dimension: D.PURE, about: "Packet or bound state: direction of the spin; default along z" },
    envelope: { type: "complex", of: "space", about: "Raw: multiplies every component; default 1" },
    spinor: { type: "complex", of: "space", many: true, about: "Raw: two or four components; default only the first" },
    level: { type: "number", dimension: D.PURE, bound: "whole", about: "Bound: 0 is the lowest energy in the gap" },
  },
};

const DENSITY: Variable = { dimension: D.PURE, perExtent: 1 };
const AMPLITUDE: Variable = { dimension: D.PURE, perExtent: 0.5, complex: true };

export const DIRAC: CoreSchema = {
  blocks: {
    simulation: {
      dirac: {
        about: "The Dirac equation, for one wave function or for the whole sea",
        keys: {
          duration: DURATION,
          step: step("what meets `tolerance`"),
          tolerance: {
            type: "number",
            dimension: D.PURE,
            bound: "positive",
            about: "Of the error that time steps leave in a state of norm 1; default 1e-6",
          },
          components: {
            type: "number",
            dimension: D.PURE,
            bound: "count",
            about: "2 or 4; default the spinor's length, else 2 in 1D and 2D, and 4 in 3D",
          },
          scheme: {
            type: "choice",
            words: ["strang", "compact", "blanes_moan"],
            about: "Splitting of a step; by default it follows from the potentials",
          },
          seed: SEED,
          precision: precision("f64"),
        },
      },
    },
    grid: {
      "": {
        about: "A spectral grid in one, two or three dimensions",
        keys: { ...EXTENT, boundary: boundary(["periodic", "absorbing"]) },
      },
    },
    field: {
      potential: {
        about: "Felt by the wave function and the sea",
        keys: {
          phi: { type: "number", dimension: D.VOLTAGE, of: "spacetime", about: "Electric potential; default 0" },
          A: {
            type: "vector",
            dimension: D.over(D.MOMENTUM, D.CHARGE),
            of: "spacetime",
            about: "Vector potential; default 0",
          },
          V: { type: "number", dimension: D.ENERGY, of: "spacetime", about: "Further potential energy; default 0" },
        },
      },
    },
    species: { electron: WAVE_FUNCTION, positron: WAVE_FUNCTION },
    process: { pair_creation: { about: "Evolves every negative-energy wave of the grid", keys: {} } },
  },
  attributes: {},
  gridValues: {
    ...SPACETIME,
    density: DENSITY,
    current: { ...DENSITY, dimension: D.SPEED, vector: true },
    spin_density: { ...DENSITY, vector: true },
    psi1: AMPLITUDE,
    psi2: AMPLITUDE,
    psi3: AMPLITUDE,
    psi4: AMPLITUDE,
    electron_density: DENSITY,
    positron_density: DENSITY,
  },
  totals: {
    mean_energy: { dimension: D.ENERGY },
    mean_momentum: { dimension: D.MOMENTUM, vector: true },
    mean_spin: { dimension: D.PURE, vector: true },
    negative_share: { dimension: D.PURE },
    absorbed: { dimension: D.PURE },
    pairs: { dimension: D.PURE },
  },
};
