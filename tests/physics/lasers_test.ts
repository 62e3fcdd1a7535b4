// Lasers as formulas and on a grid, and waves that enter and leave through open sides.
import assert from "node:assert/strict";
import { assertRelative } from "../support/compare.ts";
import { assertNear, run } from "../support/run.ts";
import { assertPairReachesA0, assertWaveLeaves } from "../support/waves.ts";

Deno.test("an electron in a plane pulse follows its potential, at the automatic step", async () => {
  const source = `
    param turn = 0
    simulation pic { duration = 150 fs }
    field pulse: laser {
      intensity = 1e18 W/cm^2; wavelength = 0.8 um; duration = 20 fs; envelope = flat_top; peak_time = 30 fs
      direction = [0, 3, 4]; polarization = [1, 0, 0]; ellipticity = turn
    }
    species one: electron { particles = 1 }
    output across = mean(abs(momentum.x) of one) in mc every 0.11 fs
    output along = mean(dot(momentum, [0, 0.6, 0.8]) of one) in mc every 0.11 fs`;
  for (const turn of [0, 1]) {
    const { outputs: { across, along }, diagnostics } = await run(source, { params: { turn } });
    // a0 = 0.85493 √(I λ²) for linear light, in 1e18 W/cm² and µm. Steps of 0.05 rad or less err by 3e-4 at most.
    const a0 = 0.85493 * 0.8 / Math.sqrt(1 + turn);
    assertRelative(Math.max(...across.series), a0, 1e-3, "the transverse momentum");
    assertRelative(Math.max(...along.series), a0 ** 2 / 2, 2e-3, "the forward momentum");
    assertNear(Math.hypot(across.value, along.value), 0, 1e-3, "the momentum that is left");
    assert.deepEqual(diagnostics, []);
  }
});

Deno.test("two focused lasers of different wavelength each reach their a0 on a 2D grid", async () => {
  await assertPairReachesA0({ angle: 2.5, arrival: 15 });
});

Deno.test("a wave enters as it is given, and leaves with an echo below 1e-3 up to 60°", async () => {
  for (const degrees of [0.5, 30, 60]) await assertWaveLeaves(degrees);
});

Deno.test("at a step of one cell, Cowan's solver carries a sharp pulse along x unchanged", async () => {
  const { values } = await run(`
    simulation pic { duration = 150 um/c; step = 1 um/c; solver = cowan }
    grid { x = 0..200 um; y = 0..3 um; z = 0..4 um; cells = [200, 3, 2]; boundary = [absorbing, periodic, periodic] }
    let pulse = exp(-((c * t - x - 20 um) / 3 um)^2) * 1 V/m
    field light: incoming { from = x_min; E = [0, pulse, 2 * pulse] }
    output miss = max(abs(E.y - pulse) + abs(E.z - 2 * pulse) of grid)`);
  // What is left is the layer's echo, below 1e-3. Yee's solver, at its own limit, would have torn the pulse apart.
  assertNear(values.miss, 0, 1e-3);
});
