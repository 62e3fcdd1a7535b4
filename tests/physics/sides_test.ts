// What the grid's sides, its window and its filters do to plasmas, bunches and single particles.
import assert from "node:assert/strict";
import { compile, Simulation } from "../../mod.ts";
import { diskCache } from "../../cli/cache.ts";
import { assertAllNear, assertRelative } from "../support/compare.ts";
import { assertBoxConserves, crowdedBox } from "../support/open_grid.ts";
import { assertNear, run, start } from "../support/run.ts";
import { UNITS } from "../support/scripts.ts";

const MIXED = { sides: ["absorbing", "reflecting"], smoothing: 1, window: 0.7, ions: "boundary = absorbing" };

Deno.test("Gauss's law and the energy budget hold with a laser, a window, conductors and smoothing", async () => {
  await assertBoxConserves(MIXED, { precision: "f64" });
});

Deno.test("such a run gives the same bits on any number of threads, and across a checkpoint", async () => {
  const [source, precision] = [crowdedBox(MIXED), "f64"];
  const { outputs } = await run(source, { precision });
  await using first = await start(source, { precision, threads: 3 });
  await first.step(53);
  const program = await compile(source, { precision, cache: diskCache });
  await using second = await Simulation.restore(program, await first.checkpoint(), { threads: 2 });
  assert.deepEqual((await second.run()).outputs, outputs);
});

Deno.test("sides remove or reflect each species as it asks, and a conductor turns a pulse round", async () => {
  const { values, outputs, diagnostics } = await run(`${UNITS}
    simulation pic { duration = 30 * τ; step = 0.05 * τ }
    grid { x = 0..20 * ℓ; cells = [400]; boundary = reflecting }
    let pulse(at) = exp(-((x / ℓ - at) / 2)^2)
    field light: initial { E = [0, pulse(10), 0] * 1e-9 * E1; B = [0.1, 0, 1e-9 * pulse(10)] * B1 }
    species back: electron { particles = 1; position = [5 * ℓ, 0, 0]; momentum = [-0.75 mc, 0, 0]; test = true }
    species lost: photon { particles = 1; position = [7.51 * ℓ, 0, 0]; momentum = [mc, 0, 0]; boundary = absorbing }
    species wide: photon { particles = 1000; position = [uniform(-20, 20) * ℓ, 0, 0]; momentum = [mc, 0, 0] }
    species once: photon { particles = 1; position = [5 * ℓ, 0, 0]; momentum = [mc, 0, 0]; stokes = [0.6, 0.48, 0.64] }
    output mirrored = mean([xi1, xi2, xi3] of once)
    output bounced = mean([x / ℓ, momentum.x / mc] of back)
    output left = count(lost) / (1 m^-2) every 0.05 * τ
    output kept = macroparticles(wide) every 10 * τ
    output echo = probe([c * B.x, 1e9 * E.y, 1e9 * c * B.z] / E1, s * ℓ) for s in points(0..4, 3)
    output budget = energy_error`);
  // A path of 18 in f32, folded once.
  assertAllNear(values.bounced, [13, 0.75], 1e-4);
  // Its plane of polarization and its spin stay, while e2 = n × e1 and the motion turn round.
  assertAllNear(values.mirrored, [-0.6, -0.48, 0.64], 1e-7);
  assert.equal(outputs.left.series.indexOf(0), 250, "it crosses after 12.49");
  assert.equal(new Set(outputs.kept.series).size, 1);
  assertNear(values.kept, 500, 4 * Math.sqrt(250), "the half that starts inside");
  assert.deepEqual(diagnostics.map(({ code }) => code), ["beyond-sides"]);
  // The pulse is half way through its second reflection, where E cancels and B doubles. B errs by (dx/2)² of its curvature.
  assertAllNear(values.echo, [0, 1, 2].map((k) => [0.1, 0, 2 * Math.exp(-k * k)]), 2e-3);
  assertNear(values.budget, 0, 1e-6);
});

Deno.test("a window keeps to the laboratory, and takes in plasma as its formulas give it", async () => {
  const dumps = [];
  const { values, outputs } = await run(
    `${UNITS}
    simulation pic { duration = 50.1 * τ }
    grid { x = 0..20 * ℓ; cells = [100]; boundary = absorbing; window_speed = 0.9 * c; window_start = 10 * τ }
    field bias: initial { E = [x / ℓ * 1e-9 * E1, 0, 0] }
    species rock: ion { Z = 1; mass = m_p; density = n1 * (1 + x / ℓ); per_cell = 3; placement = regular; mobile = false }
    species light: photon { particles = 1; position = [2 * ℓ, 0, 0]; momentum = [mc, 0, 0] }
    output nodes = [min(x of grid), max(x of grid)] / ℓ
    output flight = mean(x of light) / ℓ
    output still = probe(density(rock) / n1, 40.05 * ℓ) every 12.5 * τ
    output ahead = probe(1e9 * E.x / E1, 56 * ℓ)
    output rocks = [macroparticles(rock), min(x of rock) / ℓ, max(id of rock)]
    output map = mesh(x)
    output each = particles(light)`,
    { onDump: (dump) => void dumps.push(dump) },
  );
  // It has moved 0.9 × 40.1, which is 180 whole cells.
  assertAllNear(values.nodes, [36, 55.8], 1e-5);
  assertNear(values.flight, 52.1, 1e-4);
  assert.deepEqual(outputs.still.series.map((value) => value === null), [true, true, true, false, false, false]);
  assertNear(values.still, 41.05, 1e-3, "the density");
  assertNear(values.ahead, 56, 1e-4, "the initial field in a fresh cell");
  assertAllNear(values.rocks, [300, 36 + 0.2 / 6, 3 * 280 - 1], 1e-5);
  const ℓ = 1e-6 / (2 * Math.PI);
  const [{ axes: [{ low, count }], components: [{ data, unitSI }] }, { species: [{ position }] }] = dumps;
  assertAllNear([low / ℓ, count, data[99] * unitSI / ℓ, position[0][0] / ℓ], [36, 100, 55.8, 52.1], 1e-4);
});

Deno.test("a fast bunch starts with its flattened field, which then moves with it", async () => {
  const source = `${UNITS}
    param u = 0
    param end = 0.01
    let γ = sqrt(1 + u^2)
    simulation pic { duration = end * τ }
    grid { x = -16 * ℓ..16 * ℓ; y = -16 * ℓ..16 * ℓ; cells = [160, 128]; boundary = absorbing }
    species bunch: ion {
      Z = 1; mass = 1e9 * m_e; particles = 100000; number = n1 * ℓ^2; momentum = [1e9 * u * mc, 0, 0]
      position = [normal(-3, 1.5), normal(1, 1.5), 0] * ℓ
    }
    output beside = probe([E.y, c * B.z] / E1, [u / γ * c * t - 3 * ℓ, 7 * ℓ])
    output gauss = max(abs(gauss_error) of grid) / (q_e * n1)`;
  // The field of a line charge; and that of a sheet, whose density is that of the bunch's middle.
  const still = await run(source);
  assertRelative(still.values.beside[0], 1 / (2 * Math.PI * 6), 0.01, "at rest");
  for (const end of [0.01, 6]) {
    const { values } = await run(source, { params: { u: 200, end } });
    // The slice holds 5000 particles, and smoothing by their shape and the probe lowers the peak by under 1%.
    for (const field of values.beside) assertRelative(field, 0.5 / (1.5 * Math.sqrt(2 * Math.PI)), 0.04, `at ${end}`);
    assertNear(values.gauss, 0, 1e-6, "Gauss's law, to the rounding of fields of 0.1");
  }
});

Deno.test("each pass of smoothing lowers a wave of current by cos²(k dx/2)", async () => {
  const { values } = await run(`${UNITS}
    simulation pic { duration = 0.01 * τ; smoothing = 3 }
    grid { x = 0..8 * ℓ; cells = [8] }
    let wave = sin(2 pi * x / (8 * ℓ))
    species flow: positron { density = n1; per_cell = 32; placement = regular; momentum = [0, 0, 1e-3 * wave * mc] }
    output field = 2 * mean(E.z * wave of grid) / (-0.01 * 1e-3 * E1)`);
  // The particles' shape lowers it by the cube of sinc(k dx/2). Their own motion changes it by (ωp dt)² = 1e-4.
  const half = Math.PI / 8;
  assertRelative(values.field, Math.cos(half) ** 6 * (Math.sin(half) / half) ** 3, 1e-4);
});
