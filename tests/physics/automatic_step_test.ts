import { assertNear, run } from "../support/run.ts";

Deno.test("the automatic step follows a conversion's rate in time, and along a particle's path", async () => {
  // Bursts at whole periods of a thousandth of the run, where the middles of 1000 steps would find a rate of 0.
  for (const phase of ["t / 1 fs", "x / (c * 1 fs)"]) {
    const { values } = await run(`simulation pic { duration = 1000 fs }
      species light: photon { particles = 400; momentum = [1 MeV/c, 0, 0] }
      process conversion { rate = (1 + cos(2 pi * ${phase})) / 1000 fs }
      output share = count(light) / 400`);
    // The rate's integral is 1. Four standard deviations of the binomial share are 0.1.
    assertNear(values.share, Math.exp(-1), 0.1, phase);
  }
});
