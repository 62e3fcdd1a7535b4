// Closed forms, and values from a separate f64 program. Unless a case says more, its tolerance is the run's own, 1e-6.
import assert from "node:assert/strict";
import { codesOf, L_C, MC, valueAt, valuesOf } from "../dirac/support.ts";
import { TARGETS } from "../support/backends.ts";
import { assertAllNear, assertRelative } from "../support/compare.ts";
import { assertNear, example, run, start } from "../support/run.ts";

Deno.test("Zitterbewegung follows the exact free motion", async () => {
  const { centre } = (await run(example("zitterbewegung"))).outputs;
  // The values have twelve digits, and free steps are exact.
  assertAllNear([15, 30, 100].map((k) => centre.series[k]), [-0.942819509862, -0.014852458173, -0.473767707538], 1e-11);
});

Deno.test("a Klein step passes the share that Sauter's formula gives, of a packet and of one wave", async () => {
  // This box has the momenta ±2 mc. The wave that passes has −2.58 mc, six widths away.
  const source = example("klein").replace("-128 l_C..128 l_C", "-40 pi * l_C..40 pi * l_C") +
    "output waves = momentum_spectrum()";
  await using simulation = await start(source);
  const incoming = await simulation.dump("waves");
  assertNear(valuesOf(incoming).reduce((sum, value) => sum + value) * incoming.axes[0].spacing, 1, 1e-12);
  assertRelative(valueAt(incoming, 2) * MC, 10 / Math.sqrt(2 * Math.PI), 1e-12, "the peak of a Gaussian");
  const results = await simulation.run();
  assert.deepEqual(codesOf(results), []);
  assertNear(results.outputs.passed.value, 0.5131676725, 1e-6);
  // That wave's tail has an amplitude of e^{−25 × 0.58²} = 2e-4 there.
  assertNear(1 - valueAt(await simulation.dump("waves"), -2) / valueAt(incoming, 2), 0.5137627525, 2e-4);
});

Deno.test("a Volkov state stays one", async () => {
  const results = await run(`
    simulation dirac { duration = 20 t_C }
    grid { x = 0..8 pi * l_C; cells = [48] }
    let a(phase) = cos(phase / 2)
    field wave: potential { A = [0, -mc / q_e * a(t / t_C - x / l_C), 0] }
    let φ = -x / l_C
    species e: electron { envelope = exp(-i * (φ + sin(φ)) / 4); spinor = [1 - i * a(φ) / 2, -i * a(φ) / 2] }
    # The mean of |ψ|² was 5/4.
    output psi = probe([psi1, psi2, 0], [0]) * sqrt(10 pi * l_C)`);
  assert.deepEqual(codesOf(results), []);
  const parts = results.values.psi.slice(0, 2).flatMap(({ re, im }) => [re, im]);
  assertAllNear(parts, [1.0354465472, 0.3222742707, 0.0400027387, 0.4176242793], 2e-6);
});

Deno.test("a Sauter pulse makes the exact spectrum, in either spin", async () => {
  for (const components of [2, 4]) {
    const source = example("sauter_pulse").replace("24 * τ", `24 * τ; components = ${components}`) +
      "output holes = integral(positron_density of grid) / pairs";
    await using simulation = await start(source);
    const { outputs } = await simulation.run();
    const spectrum = await simulation.dump("momenta");
    const spins = components / 2;
    // An error of 1e-6 in an amplitude √n makes one of 2e-6 √n in n.
    [[0, 5.4881279480e-3], [0.5, 3.0706241614e-3], [1, 4.2023138670e-4]].forEach(([p, n]) =>
      assertNear(valueAt(spectrum, p) / spins, n, 2e-6 * Math.sqrt(n), `n(${p})`)
    );
    assertRelative(outputs.made.value / spins, 9.9398977245e-4, 3e-5);
    assertNear(outputs.holes.value, 1, 1e-12);
  }
});

Deno.test("a constant field makes pairs at Schwinger's rate", async () => {
  const made = async (plateau) =>
    (await run(example("schwinger"), { params: { plateau: `${plateau} t_C` } })).values.made;
  // Switching cancels in the difference, but for the interference of its two edges, which falls with the plateau.
  assertRelative((await made(120) - await made(60)) / 60, 1.4860637085e-4, 2e-3);
});

Deno.test("a supercritical step makes pairs at the rate that its transmission gives", async () => {
  const { outputs: { made } } = await run(`
    simulation dirac { duration = 30 t_C; tolerance = 1e-2 }
    grid { x = -36 l_C..36 l_C; cells = [288] }
    let edge(at) = tanh((x - at) / 0.5 l_C)
    field steps: potential { V = 2 mc2 * (edge(-18 l_C) - edge(18 l_C)) * (1 + tanh(t / t_C - 4)) / 2 }
    process pair_creation {}
    output made = pairs every 15 t_C`);
  // Slow pairs linger at the edges, and their share of the rate falls like a power of the time.
  assertRelative((made.series[2] - made.series[1]) / 15 / 2, 0.11286139, 0.01);
});

const PULSED_WELL = `
  simulation dirac { duration = 10 t_C }
  grid { x = -16 l_C..16 l_C; cells = [128] }
  field well: potential { V = -3 mc2 * sin(pi * t / 10 t_C)^2 / cosh(x / 2 l_C)^2 }
  process pair_creation {}
  output made = [pairs, integral(electron_density of grid), integral(positron_density of grid)]
  output inner = integral(electron_density - positron_density of grid where abs(x) < 2 l_C)`;

Deno.test("a pulsed well makes its pairs, and holds the electrons", async () => {
  const results = await run(PULSED_WELL);
  assert.deepEqual(codesOf(results), []);
  assertAllNear(results.values.made, Array(3).fill(0.027423341), 1e-6);
  assert.ok(results.values.inner > 0);
});

for (const { name, backend, precision, test } of TARGETS.filter(({ precision }) => precision === "f32")) {
  test(`a pulsed well makes its pairs to 0.1% on ${name}`, async () => {
    const { values } = await run(PULSED_WELL.replace("[128]", "[64]"), { backend, precision });
    assertAllNear(values.made, Array(3).fill(0.027423341), 2.7e-5);
  });
}

Deno.test("a potential that jumps in time gets a warning, with the error that is left", async () => {
  const { diagnostics } = await run(`
    simulation dirac { duration = 10 t_C }
    grid { x = -24 l_C..24 l_C; cells = [128] }
    field well: potential { V = if(t < 3.3 t_C, -0.5 mc2, 0) / cosh(x / 2 l_C)^2 }
    species e: electron { width = 1.5 l_C }`);
  assert.deepEqual(codesOf({ diagnostics }), ["tolerance-not-met"]);
  assert.match(diagnostics[0].message, /gain too little, and leave an error of about \de-[56]/);
});

Deno.test("a soft Coulomb well has its levels, and no more than the gap holds", async () => {
  const source = `param n = 0; param charge = 0.5
    simulation dirac { duration = 1 t_C }
    grid { x = -40 l_C..40 l_C; cells = [320] }
    field well: potential { V = -charge * mc2 / sqrt(1 + (x / l_C)^2) }
    species e: electron { level = n }
    output level = mean_energy in mc2
    output size = integral(x^2 * density of grid) in l_C^2 every 1 t_C`;
  for (const [n, energy] of [0.7071067812, 0.9029703830, 0.9507421737].entries()) {
    const { outputs: { level, size }, diagnostics } = await run(source, { params: { n } });
    assert.deepEqual(diagnostics, []);
    // The values belong to this box, which lowers the last one by 1.5e-8.
    assertNear(level.value, energy, 1e-9, `level ${n}`);
    assertRelative(size.series[1], size.series[0], 1e-6, "the size of a stationary state");
  }
  await assert.rejects(
    run(source, { params: { n: 90 } }),
    /There is no level 90: .* holds only \d+, at 0.707107, 0.90297/,
  );
  await assert.rejects(run(source, { params: { charge: 0 } }), /There is no level 0: .* no bound state/);
});

Deno.test("a magnetic field turns the spin of a packet in 2D", async () => {
  const { values } = await run(`
    simulation dirac { duration = 4 t_C; components = 4 }
    grid { x = -12 l_C..12 l_C; y = -12 l_C..12 l_C; cells = [48, 48] }
    field magnet: potential { A = [0, 0, -0.2 * B_S * y] }
    species e: electron { width = 1.5 l_C; momentum = [0.5 mc, 0, 0]; spin = [0, 0, 1] }
    output half = mean_spin / 2`);
  assertAllNear(values.half, [-0.003355427, 0.273246931, 0.397311180], 1e-6);
});

Deno.test("a free spinor in 3D gains lower components in one exact step, and keeps its share of negative energy", async () => {
  const { outputs, timing } = await run(`
    simulation dirac { duration = 3 t_C }
    grid { x = -12 l_C..12 l_C; y = -12 l_C..12 l_C; z = -12 l_C..12 l_C; cells = [36, 35, 32] }
    species e: electron { envelope = exp(-(x^2 + y^2 + z^2) / (2 l_C)^2); spinor = [1, 0, 0, 0] }
    output lower = integral(abs(psi3)^2 + abs(psi4)^2 of grid)
    output negative = negative_share`);
  assert.equal(timing.steps, 1);
  assertNear(outputs.lower.value, 0.205798998328, 1e-9);
  // The mean of (1 − 1/E)/2 over the momenta, whose weight is p² exp(−2p²).
  const momenta = Array.from({ length: 100 }, (_, k) => k / 20);
  const mean = (f) => momenta.reduce((sum, p) => sum + p * p * Math.exp(-2 * p * p) * f(p), 0);
  assertNear(outputs.negative.value, mean((p) => (1 - 1 / Math.hypot(1, p)) / 2) / mean(() => 1), 1e-7);
});

Deno.test("absorbing sides swallow a packet, on a grid whose size is a param", async () => {
  const source = `param n = 160; param p = 1
    simulation dirac { duration = 250 t_C; tolerance = 1e-4 }
    grid { x = -40 l_C..40 l_C; cells = [n]; boundary = absorbing }
    species e: positron { width = 6 l_C; momentum = [p * mc, 0, 0] }
    output centre = integral(x * density of grid) every 10 t_C
    output left = 1 - absorbed`;
  for (const params of [{}, { n: 211, p: -2 }]) {
    const { outputs, diagnostics } = await run(source, { params });
    const p = params.p ?? 1;
    assert.deepEqual(diagnostics, []);
    // The spread of momenta, 1/12, lowers the mean speed by 0.3% at most.
    assertRelative(outputs.centre.series[1] / L_C, 10 * p / Math.hypot(1, p), 4e-3);
    assert.ok(Math.abs(outputs.left.value) < 1e-7, `${outputs.left.value} is left`);
  }
});
