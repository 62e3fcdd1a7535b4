import assert from "node:assert/strict";
import { gpuTest, TARGETS } from "../support/backends.ts";
import { assertRelative } from "../support/compare.ts";
import { assertBoxConserves } from "../support/open_grid.ts";
import { assertNear, run } from "../support/run.ts";
import { UNITS } from "../support/scripts.ts";
import { amplitudeOf, assertPairReachesA0, assertWaveLeaves } from "../support/waves.ts";

const [SINGLE, DOUBLE] = TARGETS;
const QED = `
  field magnet: prescribed { B = [0, 0, 300] * B1 }
  species fast: electron { density = 1e-4 * n1; per_cell = 1; temperature = 1000 mc2 }
  species light: photon {}
  process compton { on = fast; min_energy = 10 mc2 }
  process breit_wheeler { electrons = fast; positrons = bunch }`;

for (
  const [{ name, test, backend, precision }, setup] of [
    [SINGLE, { sides: ["absorbing"], window: 1, ions: "mobile = false", more: QED }],
    [DOUBLE, { sides: ["absorbing", "absorbing"], solver: "cowan", smoothing: 2 }],
    [DOUBLE, { sides: ["reflecting", "reflecting"], ions: "boundary = [absorbing, reflecting]" }],
    [SINGLE, { sides: ["absorbing", "periodic", "reflecting"], window: 1 }],
  ]
) {
  const { more, ...shown } = setup;
  test(`charge and energy are conserved on ${name} with ${Object.values(shown).join(", ")}${more ? ", QED" : ""}`, async () => {
    await assertBoxConserves(setup, { backend, precision });
  });
}

gpuTest("a window between conductors conserves charge and energy on WebGPU, also when its grid is split", async () => {
  const setup = { sides: ["absorbing", "reflecting"], smoothing: 1, window: 0.7 };
  const target = { backend: "webgpu", precision: "f32" };
  const whole = await assertBoxConserves(setup, target);
  assert.deepEqual(await assertBoxConserves(setup, { ...target, gpu: { limits: { bindingBytes: 150_000 } } }), whole);
});

gpuTest("an oblique wave enters and leaves on WebGPU", () => assertWaveLeaves(60, "webgpu"));

Deno.test("lasers reach their a0 along an axis, and from where they are put at the start", async () => {
  await assertPairReachesA0({ angle: 0, arrival: 14 });
  await assertPairReachesA0({ angle: -0.9, arrival: 3 });
});

Deno.test("a laser with a waist of two wavelengths reaches its a0 in 3D, with its longitudinal field", async () => {
  const { outputs, timing } = await run(`
    simulation pic { duration = 11 um/c }
    grid { x = -3 um..0.5 um; y = -5 um..5 um; z = -5 um..5 um; cells = [70, 30, 30]; boundary = absorbing }
    field pulse: laser { a0 = 2; wavelength = 1 um; duration = 15 fs; envelope = sin2; waist = 2 um; peak_time = 9 um/c }
    output seen = [probe(E.y, [0, 0, 0]), probe(E.x, [0, 4 um / 3, 0])] / unit_field(1 um) every 1 as`);
  const [across, along] = [0, 1].map((k) =>
    amplitudeOf(outputs.seen.series.map((value) => value[k]), 2 * Math.PI * 11 / timing.steps)
  );
  assertRelative(across, 2, 0.02, "a0");
  // div E = 0 gives a0 2y/(k w²) exp(−y²/w²). Differences and means over cells of w/6 and λ/20 lower it by 3%.
  assertRelative(along, 2 * (8 / 3) / (8 * Math.PI) * Math.exp(-4 / 9), 0.04, "the longitudinal field");
});

Deno.test("a laser meets a window head on, at the amplitude that it was given", async () => {
  for (const speed of [0.3, 1]) {
    const { values } = await run(
      `
      param speed = 1
      simulation pic { duration = 30 um/c }
      grid { x = 0..30 um; cells = [1200]; boundary = absorbing; window_speed = speed * c; window_start = 2 um/c }
      field pulse: laser {
        amplitude = 1 V/m; wavelength = 1 um; duration = 10 fs; ellipticity = 1; direction = [-1, 0, 0]
        focus = [15 um + speed * 28 um, 0, 0]; peak_time = 30 um/c
      }
      output peak = max(norm(E) of grid)
      output where_to = sum(x * norm(E)^2 of grid) / sum(norm(E)^2 of grid) in um
      output wrong_way = max(abs(E.y + c * B.z) / 2 of grid)
      output budget = energy_error`,
      { params: { speed } },
    );
    assertRelative(values.peak, 1, 0.01);
    // The grid's group velocity is 3e-4 below c.
    assertNear(values.where_to, 15 + speed * 28, 0.02);
    // B on the nodes is a mean over half a cell and half a step each way, which lowers it by 0.6%.
    assertNear(values.wrong_way, 0, 0.004);
    assertNear(values.budget, 0, 1e-5);
  }
});

Deno.test("a slow window keeps a magnet's field, and lets light out at both ends", async () => {
  const { values } = await run(`
    simulation pic { duration = 30 um/c }
    grid { x = 0..20 um; cells = [400]; boundary = absorbing; window_speed = 0.5 * c }
    let pulse = exp(-((x - 12 um) / 1.5 um)^2) * cos(2 pi * x / 1 um)
    field start: initial { E = [0, pulse * c * 1 T, 0]; B = [1 T, 2 T, 3 T] }
    output left = max(norm(E) / c + norm(B - [1 T, 2 T, 3 T]) of grid)`);
  assertNear(values.left, 0, 1e-3 / 2, "the echoes of two pulses of half a tesla");
});

Deno.test("a plane wave at an angle fills an open grid, corners and all", async () => {
  const { values } = await run(`
    simulation pic { duration = 12 um/c }
    grid { x = 0..3 um; y = 0..3 um; cells = [96, 96]; boundary = absorbing }
    field wave: laser { amplitude = 1 V/m; wavelength = 1 um; direction = [-4, 3, 0]; polarization = [0, 0, 1]; focus = [3 um, 0, 0]; phase = 1 }
    output miss = max(abs(E.z - cos(2 pi * (c * t + 0.8 * (x - 3 um) - 0.6 * y) / 1 um + 1) * 1 V/m) of grid) every 1 um/c`);
  // The grid's wave lags by 1.4e-4 of the 24 rad that it runs through, and as much again is lost at the corners.
  assertNear(values.miss, 0, 0.01);
});

for (
  const [solver, sides] of [
    ["yee", ["absorbing"]],
    ["yee", ["absorbing", "reflecting"]],
    ["yee", ["absorbing", "absorbing", "periodic"]],
    ["cowan", ["reflecting"]],
    ["cowan", ["absorbing", "absorbing"]],
    ["cowan", ["absorbing", "reflecting", "periodic"]],
  ]
) {
  Deno.test(`every wave of the grid stays bounded for 5000 default steps of ${solver}, with ${sides.join(", ")} sides`, async () => {
    const cells = [7, 6, 4].slice(0, sides.length);
    const limit = solver === "cowan" ? 1 : 1 / Math.hypot(...cells.map((_, k) => 1 / (1 + k / 10)));
    const { outputs, timing } = await run(`${UNITS}
      simulation pic { duration = ${5000 * 0.95 * limit} * τ; solver = ${solver} }
      grid { ${
      cells.map((count, k) => `${"xyz"[k]} = 0..${count * (1 + k / 10)} * ℓ`).join("; ")
    }; cells = [${cells}]; boundary = [${sides}] }
      let spike = exp(-4 * norm([x - 3.2 * ℓ, y - ${cells[1] ? 2.3 : 0} * ℓ, z])^2 / ℓ^2)
      field noise: initial { E = [1, 2, 3] * spike * E1; B = [0, 2, -1] * spike * B1 }
      output energy = field_energy every ${250 * limit} * τ`);
    assert.equal(timing.steps, 5000);
    const [start, ...later] = outputs.energy.series;
    // At whole steps, the shortest waves hold up to 1/(1 − 0.95²) times the energy that the leapfrog conserves.
    assert.ok(Math.max(...later) < 10.3 * start, `${later}`);
  });
}
