import { gpuTest } from "../support/backends.ts";
import { assertCaseHolds, CASES, caseScript } from "../support/reference.ts";
import { run } from "../support/run.ts";

// What the examples leave out: positrons, radiative polarization, an elliptical pulse and a slab. The tolerances follow N.
for (
  const [name, samples] of [["uniform_B_electron", 20000], ["uniform_B_positron", 20000], ["fig19_stand_in", 2000], [
    "fig13_Au",
    10000,
  ]]
) {
  gpuTest(`the reference case ${name} holds on webgpu, with N = ${samples}`, async () => {
    assertCaseHolds(
      CASES[name],
      await run(caseScript(CASES[name]), { backend: "webgpu", params: { samples } }),
      samples,
    );
  });
}
