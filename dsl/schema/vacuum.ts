// The blocks of `simulation vacuum`, and the names that its outputs see.
import * as D from "../units/dimension.ts";
import { FIELDS, SPACETIME } from "../vocabulary.ts";
import { boundary, DURATION, EXTENT, INITIAL_FIELD, precision, SEED, step, WINDOW } from "./common.ts";
import type { CoreSchema } from "./keys.ts";
import { LASER } from "./laser.ts";

export const VACUUM: CoreSchema = {
  blocks: {
    simulation: {
      vacuum: {
        about: "Light in the nonlinear quantum vacuum",
        keys: {
          duration: DURATION,
          order: {
            type: "number",
            dimension: D.PURE,
            bound: "whole",
            words: ["spectral"],
            about: "Of the stencils, from 1 to 13 (default); `spectral` takes derivatives by FFT, on a periodic grid",
          },
          step: step("one that meets `tolerance`"),
          tolerance: {
            type: "number",
            dimension: D.PURE,
            bound: "positive",
            about: "The error that stepping in time may leave, relative to the nonlinear signal; default 1e-6",
          },
          seed: SEED,
          precision: precision("f64"),
        },
      },
    },
    grid: {
      "": {
        about: "Nodes in one, two or three dimensions",
        keys: { ...EXTENT, boundary: boundary(["periodic", "absorbing", "reflecting"]), ...WINDOW },
      },
    },
    field: { initial: INITIAL_FIELD, laser: LASER },
    species: {},
    process: {
      heisenberg_euler: {
        about: "The weak-field expansion of the Heisenberg-Euler Lagrangian. Without it the vacuum is linear",
        keys: { photons: { type: "counts", about: "Which terms act, out of 4, 6 and 8; default `[4, 6]`" } },
      },
    },
  },
  attributes: {},
  gridValues: { ...SPACETIME, ...FIELDS, E_nl: FIELDS.E, B_nl: FIELDS.B },
  totals: {
    field_energy: { dimension: D.ENERGY, extensive: true },
    signal_photons: { dimension: D.PURE, extensive: true },
  },
};
