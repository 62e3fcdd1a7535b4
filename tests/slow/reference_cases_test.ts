import { assertCaseHolds, CASES, caseScript } from "../support/reference.ts";
import { run } from "../support/run.ts";

for (const [name, setup] of Object.entries(CASES)) {
  for (const precision of ["f32", "f64"]) {
    // Stepping the photons of this one costs more than all other cases together.
    const samples = name === "fig12" && precision === "f64" ? setup.N / 4 : setup.N;
    Deno.test(`the reference case ${name} holds in ${precision}, with N = ${samples}`, async () => {
      assertCaseHolds(setup, await run(caseScript(setup), { precision, params: { samples } }), samples);
    });
  }
}
