// WebGPU against WebAssembly in f32, against itself, and against itself under lowered limits.
import assert from "node:assert/strict";
import { gpuTest } from "../support/backends.ts";
import { assertNear, run, start } from "../support/run.ts";
import { assertAgree, cascade, CRAMPED, GPU, plasma } from "../backends/scripts.ts";

for (const cells of [[700], [7, 150], [5, 6, 38]]) {
  gpuTest(`a ${cells.length}D plasma agrees with WebAssembly, and is the same to the bit when split`, async () => {
    const source = plasma(cells);
    const [gpu, wasm] = [await run(source, GPU), await run(source)];
    // The backends sum in different orders, so each step may differ by a few roundings of 6e-8; there are 20 steps.
    assertAgree(gpu, wasm, 1e-5, Object.keys(wasm.outputs).filter((name) => name !== "gauss" && name !== "drift"));
    // These two are small differences of quantities near 1, and have that rounding.
    assertNear(gpu.values.drift, wasm.values.drift, 1e-6, "drift");
    assertNear(gpu.values.gauss, 0, 2e-5, "gauss");
    assert.equal(gpu.timing.particle_steps, 20 * gpu.values.simulated);

    const split = await run(source, CRAMPED);
    assert.ok(split.timing.dispatches > 4 * gpu.timing.dispatches, "the lowered limits split nothing");
    assert.deepEqual(split.outputs, gpu.outputs);
  });
}

gpuTest("a grid of one or two cells along an axis wraps as on WebAssembly", async () => {
  const [source, params] = [plasma([5, 6, 38]), { nx: 4, ny: 1, nz: 2, crowd: 200 }];
  assertAgree(await run(source, { ...GPU, params }), await run(source, { params }), 1e-5, [
    "spins",
    "stored",
    "fields",
    "flow",
  ]);
});

for (const hasGrid of [false, true]) {
  gpuTest(
    `a cascade ${hasGrid ? "on" : "without"} a grid has the events of WebAssembly, however it is stored`,
    async () => {
      const source = cascade(hasGrid);
      const [gpu, wasm] = [await run(source, GPU), await run(source)];
      assert.ok(gpu.values.positrons > 30 && gpu.values.deepest >= 3, "the cascade is too short to show anything");
      assert.equal(gpu.values.electrons, 300 + gpu.values.positrons);
      // The random numbers are the same, so the events are too, but for the odd draw that rounding puts on the other
      // side of a threshold. Independent runs would differ by 2% in photons and 15% in positrons.
      assertAgree(gpu, wasm, 2e-3, ["photons", "energy_left", "linear"]);
      assertNear(gpu.values.positrons, wasm.values.positrons, 1, "positrons");
      assertNear(gpu.values.drift, wasm.values.drift, 1e-6, "drift");
      if (hasGrid) assertNear(gpu.values.gauss, 0, 2e-5, "gauss");

      // Storage starts far too small here, and the histogram is larger than a binding.
      await using stepped = await start(source, CRAMPED);
      for (const count of [1, 5, 2, 16]) await stepped.step(count);
      assert.deepEqual((await stepped.results()).outputs, gpu.outputs);
    },
  );
}

gpuTest("one step that bears more than a binding holds loses no particle", async () => {
  const [source, params] = [cascade(false), { steps: 1 }];
  const [cramped, roomy] = [await run(source, { ...CRAMPED, params }), await run(source, { ...GPU, params })];
  // A binding of 16 KiB holds 240 photons of 68 bytes.
  assert.ok(roomy.values.photons > 4 * 240);
  assert.deepEqual(cramped.outputs, roomy.outputs);
});

gpuTest("currents that all add up on a few points do not overflow", async () => {
  // 20000 equal particles in one cell would overflow 32 bits a thousand times over.
  const { values } = await run(
    `
    simulation pic { duration = 0.5 um/c }
    grid { x = 0..8 um; cells = [8] }
    species beam: electron { particles = 20000; number = 1e15 m^-2; position = [4.3 um, 0, 0]; momentum = [0, 1e4 mc, 0] }
    output impulse = integral(E.y of grid) * eps0 / (q_e * 1e15 m^-2 * 0.5 um)
  `,
    GPU,
  );
  // In one step, ε0 ∫E dx = −∫J dx dt = e N c dt.
  assertNear(values.impulse, 1, 1e-6);
});

gpuTest("steps read back only a few counters for each batch", async () => {
  await using simulation = await start(cascade(false).replace(" every 0.8 / ω", "").replace(/output drift.*/, ""), {
    ...GPU,
    params: { steps: 600, seeds: 50 },
  });
  const { timing } = await simulation.run();
  assert.ok(timing.bytes_read / timing.steps < 400, `${timing.bytes_read} bytes in ${timing.steps} steps`);
});

gpuTest("f32 keeps a position and a wave's phase far from the origin", async () => {
  const source = `
    param far = 0 m
    let k = 2 pi / 1 um
    simulation pic { duration = 10 fs; step = 0.02 fs }
    field wave: prescribed { E = [0, 1e12 V/m * cos(k * (x + c * t)), 0]; B = [0, 0, -1e12 V/m / c * cos(k * (x + c * t))] }
    species beam: electron { particles = 100; position = [far + uniform(0, 0.2 um), 0, 0]; momentum = [2 mc, 0, 0] }
    output place = mean(x of beam) - far
    output width = std(x of beam)
    output sideways = mean(momentum.y of beam)
  `;
  // 1 m is a whole number of wavelengths; a plain f32 there would be coarser than a 16th of one.
  assertAgree(await run(source, { ...GPU, params: { far: "1 m" } }), await run(source, { precision: "f64" }), 1e-4);
});
