// The blocks of `simulation pic`, and the names that its outputs see.
import * as D from "../units/dimension.ts";
import { ATTRIBUTES, FIELDS, SPACETIME } from "../vocabulary.ts";
import { boundary, DURATION, EXTENT, fieldKeys, INITIAL_FIELD, precision, SEED, step, WINDOW } from "./common.ts";
import type { CoreSchema } from "./keys.ts";
import { LASER } from "./laser.ts";
import { PROCESSES } from "./processes.ts";
import { SPECIES } from "./species.ts";

export const PIC: CoreSchema = {
  blocks: {
    simulation: {
      pic: {
        about: "Particle-in-cell on a grid, or test particles without one",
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
          solver: { type: "choice", words: ["yee", "cowan"], about: "Field solver; default `yee`" },
          smoothing: {
            type: "number",
            dimension: D.PURE,
            bound: "whole",
            about: "Binomial passes over the current; default 0",
          },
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
        keys: { ...EXTENT, boundary: boundary(["periodic", "absorbing", "reflecting"]), ...WINDOW },
      },
    },
    field: {
      prescribed: { about: "Felt by particles, and never evolved", keys: fieldKeys("spacetime") },
      initial: INITIAL_FIELD,
      laser: LASER,
      incoming: {
        about: "A wave that enters through an absorbing side",
        keys: {
          from: {
            type: "choice",
            words: ["x_min", "x_max", "y_min", "y_max", "z_min", "z_max"],
            required: true,
            about: "The side",
          },
          E: { ...fieldKeys("spacetime").E, required: true, about: "Its electric field on that side" },
        },
      },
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
