// The blocks of `simulation pic`, and the names that its outputs see.
import * as D from "../units/dimension.ts";
import { ATTRIBUTES, FIELDS, SPACETIME } from "../vocabulary.ts";
import { boundary, DURATION, EXTENT, fieldKeys, INITIAL_FIELD, precision, SEED, step } from "./common.ts";
import type { CoreSchema, Key } from "./keys.ts";
import { PROCESSES } from "./processes.ts";
import { SPECIES } from "./species.ts";

export const PIC: CoreSchema = {
  plannedKinds: ["incoming", "laser"],
  blocks: {
    simulation: {
      pic: {
        about: "Particle-in-cell on a grid, or test particles without one",
        plannedKeys: ["smoothing"],
        keys: {
          duration: DURATION,
          step: step("0.95 of the grid's stability limit, or what resolves the fields"),
          seed: SEED,
          precision: precision("f32"),
          pusher: {
            type: "choice",
            words: ["boris", "vay", "higuera_cary"],
            about: "Particle pusher; default `boris`",
          },
          solver: { type: "choice", words: ["yee"], plannedWords: ["cowan"], about: "Field solver" },
          anomaly: {
            type: "choice",
            words: ["field_dependent", "constant", "none"],
            about: "A lepton's anomalous magnetic moment: a(χ) (default), α/2π, or 0",
          },
        },
      },
    },
    grid: {
      "": {
        about: "A Yee grid in one, two or three dimensions",
        plannedKeys: ["window_speed", "window_start"],
        keys: { ...EXTENT, boundary: { ...boundary(["periodic"]), plannedWords: ["absorbing", "reflecting"] } as Key },
      },
    },
    field: {
      prescribed: { about: "Felt by particles, and never evolved", keys: fieldKeys("spacetime") },
      initial: INITIAL_FIELD,
    },
    species: SPECIES,
    process: PROCESSES,
  },
  attributes: ATTRIBUTES,
  // `density(SET)` is a grid value too, but a function.
  gridValues: {
    ...SPACETIME,
    ...FIELDS,
    J: { dimension: D.CURRENT_DENSITY, vector: true },
    charge_density: { dimension: D.CHARGE_DENSITY },
    gauss_error: { dimension: D.CHARGE_DENSITY },
  },
  totals: {
    field_energy: { dimension: D.ENERGY, extensive: true },
    radiated_energy: { dimension: D.ENERGY, extensive: true },
    energy_error: { dimension: D.PURE },
  },
};
