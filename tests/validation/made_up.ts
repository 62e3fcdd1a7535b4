// Cases with every kind of outcome, and the worker that runs them.
import { jobsOf, on } from "../../validation/case.ts";
import { serve } from "../../validation/worker.ts";

const point = (at) => ({ curve: "</script><b>", axis: "x", at });

const BODIES = {
  good(trial) {
    for (const at of [1, 2]) trial.near("<b>half</b>", at + 0.25, { reference: at, tolerance: 0.5, point: point(at) });
  },
  dies: () => Deno.exit(7),
  misses(trial) {
    trial.near("far", 1.75, { reference: 1, tolerance: 0.5 });
    trial.near("lost", NaN, { reference: 1, tolerance: 0.5 });
    trial.agrees("noisy", { value: 1, error: 0.5 }, { reference: 1, sharp: 0.1 });
  },
  throws: () => Promise.reject(new Error("<i>broken</i>")),
  empty() {},
};

export const JOBS = jobsOf([{
  name: "made_up",
  title: "Made up",
  cases: Object.entries(BODIES).map(([name, run]) => ({
    name,
    title: name,
    source: "Nobody",
    origin: "formula",
    variants: on(["wasm"], run),
  })),
}]);

if (import.meta.main) serve(JOBS);
