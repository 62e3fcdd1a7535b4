// The blocks of `simulation worldline`.
import * as D from "../units/dimension.ts";
import { precision, SEED } from "./common.ts";
import type { CoreSchema } from "./keys.ts";

const NO_ELECTRIC_FIELD = {
  reason: "a real electric field makes pairs, and its weight on a Euclidean loop grows without bound",
  help: "Give a magnetic field through `A`, or use a `dirac` simulation",
};

export const WORLDLINE: CoreSchema = {
  timeless: "its loops are Euclidean, which needs a static field",
  blocks: {
    simulation: {
      worldline: {
        about: "One-loop vacuum polarization in a static magnetic field, by Monte Carlo",
        keys: {
          matter: { type: "choice", words: ["spinor", "scalar"], about: "What runs in the loop; default `spinor`" },
          loops: {
            type: "number",
            dimension: D.PURE,
            bound: "count",
            about: "How many to draw, in place of `accuracy`; rounded up to a multiple of 256",
          },
          accuracy: {
            type: "number",
            dimension: D.PURE,
            bound: "positive",
            about: "Relative standard error of the outputs to stop at; default 1 %",
          },
          points: {
            type: "number",
            dimension: D.PURE,
            bound: "count",
            about: "On each loop, from 16 to 4096; rounded up to a multiple of 8; default 64",
          },
          coupling: { type: "number", dimension: D.PURE, bound: "positive", about: "e²/4π; default `alpha`" },
          method: {
            type: "choice",
            words: ["automatic", "general"],
            about: "`general` samples coordinates that could be integrated out; default `automatic`",
          },
          control_variate: {
            type: "flag",
            about: "Lets the general path lean on the closed forms of a uniform field; default `true`",
          },
          seed: SEED,
          precision: precision("f64"),
        },
      },
    },
    grid: {},
    field: {
      potential: {
        about: "A static magnetic field",
        keys: {
          A: {
            type: "vector",
            dimension: D.times(D.MAGNETIC_FIELD, D.LENGTH),
            of: "space",
            required: true,
            about: "Vector potential, in any gauge",
          },
        },
        refusedKeys: {
          phi: NO_ELECTRIC_FIELD,
          V: { reason: "its loops couple to a vector potential only", help: NO_ELECTRIC_FIELD.help },
        },
      },
    },
    species: {},
    process: {},
  },
  attributes: {},
  gridValues: {},
  totals: {},
};
