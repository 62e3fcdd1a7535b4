// The cases of Lindner, Ölmez and Ruhl, each to 0.01%. Where there is no closed form, the values are from a separate
// solver in f64, with Dormand and Prince's steps.
import assert from "node:assert/strict";
import { gpuTest } from "../support/backends.ts";
import { assertRelative } from "../support/compare.ts";
import { assertExpectationsHold, assertNear, example, run, start } from "../support/run.ts";
import { ALPHA, biasedWeights } from "../vacuum/theory.ts";

const SHARE = 1e-4;

// The probe's two polarizations do not mix. The phase is that of E + cB: of the linear wave, plus what the signal adds.
const SLOWDOWN = `
  param background = 1
  param path = 200 um
  let k = 2 pi / 2 um
  let weak = 1e-6 E_S * cos(k * x)
  simulation vacuum { duration = path / c; tolerance = 1e-5 }
  grid { x = 0..2 um; cells = [20] }
  field pump: initial { E = [0, background * E_S, 0]; B = [0, 0, -background * B_S] }
  field wave: initial { E = [0, weak, weak]; B = [0, -weak / c, weak / c] }
  process heisenberg_euler { photons = [4] }
  let along(e, b) = [e.y + c * b.z, e.z - c * b.y, 0] * exp(-i * k * x)
  let signal = mean(along(E_nl, B_nl) of grid)
  let linear = mean(along(E - E_nl, B - B_nl) of grid)
  let speed(w) = -atan2(im(w), 1 + re(w)) / (k * path)
  output change = [speed(signal.x / linear.x), speed(signal.y / linear.y)]`;

Deno.test("Table 1: the phase velocity in a crossed field, in both polarizations", async () => {
  for (const background of [6e-5, 5e-4, 1.5]) {
    const { values } = await run(SLOWDOWN, { params: { background } });
    [8, 14].forEach((factor, k) => {
      const shift = factor * ALPHA * background ** 2 / (45 * Math.PI);
      assertRelative(values.change[k], -shift / (1 + shift / 2), SHARE, `v − 1 at ${background} E_S`);
    });
  }
});

/** The peak of the envelope of the waves within half a probe wave number of a harmonic: 75 periods of the box. */
function peakEnvelope(values, harmonic) {
  const { length } = values;
  const [cos, sin] = [Math.cos, Math.sin].map((wave) => values.map((_, j) => wave(2 * Math.PI * j / length)));
  const [x, y] = [0, 1].map(() => new Float64Array(length));
  for (let mode = 150 * harmonic - 74 + length; mode < 150 * harmonic + 75 + length; mode++) {
    const [re, im] = [cos, sin].map((wave) =>
      values.reduce((sum, value, j) => sum + value * wave[mode * j % length], 0)
    );
    for (let j = 0; j < length; j++) {
      x[j] += re * cos[mode * j % length] + im * sin[mode * j % length];
      y[j] += re * sin[mode * j % length] - im * cos[mode * j % length];
    }
  }
  return (harmonic === 0 ? 1 : 2) * Math.max(...x.map((re, j) => Math.hypot(re, y[j]))) / length;
}

const HARMONICS = example("vacuum_harmonics");
const CONVERGED = HARMONICS.replace("duration =", "order = spectral; tolerance = 1e-7; duration =");

for (
  const [kind, source, path, peaks] of [
    // The values of first-order theory. The default tolerance asks for one sweep of E ← D − P, which keeps to them.
    ["to first order", HARMONICS, "50 um", { 1: 1.305295e-8, 2: 5.177102e-11, 3: 8.8488e-15 }],
    ["to first order", HARMONICS, "100 um", { 0: 4.335315e-11, 1: 2.081182e-8, 2: 5.82606e-12 }],
    // Two four-photon scatterings in a row lower the six-photon harmonics by 0.027% and 0.018%.
    ["in full", CONVERGED, "50 um", { 1: 1.305295e-8, 2: 5.177098e-11, 3: 8.846429e-15 }],
    ["in full", CONVERGED, "100 um", { 0: 4.335315e-11, 1: 2.081182e-8, 2: 5.825005e-12 }],
  ]
) {
  Deno.test(`Table 4: the harmonics at ct = ${path}, ${kind}`, async () => {
    await using simulation = await start(source, { params: { path } });
    const results = await simulation.run();
    if (source === HARMONICS && path === "100 um") assertExpectationsHold(results);
    const { unitSize, components: [{ data, unitSI }] } = await simulation.dump("signal");
    const values = Array.from(data, (value) => value * unitSI / unitSize);
    for (const [harmonic, peak] of Object.entries(peaks)) {
      assertRelative(peakEnvelope(values, Number(harmonic)), peak, SHARE, `harmonic ${harmonic}`);
    }
  });
}

const SPECTRAL_MIXING = example("vacuum_mixing").replace("duration =", "order = spectral; duration =")
  .replace("[nodes, nodes, nodes]", "[14, 14, 14]");
for (const [backend, test] of [["wasm", Deno.test], ["webgpu", gpuTest]]) {
  test(`four-wave mixing in 3D needs only 14³ nodes with spectral derivatives, on ${backend}`, async () => {
    assertExpectationsHold(await run(SPECTRAL_MIXING, { backend }));
  });
}

const wave = (order) => `
  param nodes = 1
  simulation vacuum { duration = 1 um/c; order = ${order}; tolerance = 1e-13 }
  grid { x = 0..1 um; cells = [nodes] }
  let f = 1 V/m * cos(2 pi * x / 1 um)
  field both: initial { E = [0, f, f]; B = [0, f / c, f / c] }
  output waves = 2 * mean([E.y, E.z] * exp(-i * 2 pi * x / 1 um) of grid) in V/m`;

for (let order = 1; order <= 13; order++) {
  Deno.test(`the stencil of order ${order} has its dispersion relation, and converges at that order`, async () => {
    const errors = [];
    // Fine enough for the leading error to rule, and coarse enough for it to stand above the tolerance.
    const coarse = order <= 4 ? 160 : order <= 8 ? 32 : 12;
    for (const nodes of [5, coarse, 1.5 * coarse]) {
      const { values: { waves } } = await run(wave(order), { params: { nodes } });
      const [damping, turn] = [Math.cos, Math.sin].map((part) =>
        nodes * biasedWeights(order).reduce((sum, [k, weight]) => sum + weight * part(2 * Math.PI * k / nodes), 0)
      );
      // E.y runs forwards, and E.z backwards.
      waves.forEach(({ re, im }, k) => {
        assertNear(re, Math.exp(-damping) * Math.cos(turn), 1e-12, `the real part on ${nodes} nodes`);
        assertNear(
          im,
          Math.exp(-damping) * Math.sin(turn) * (k ? 1 : -1),
          1e-12,
          `the imaginary part on ${nodes} nodes`,
        );
      });
      errors.push(Math.hypot(waves[0].re - 1, waves[0].im));
    }
    const measured = Math.log(errors[1] / errors[2]) / Math.log(1.5);
    assert.ok(Math.abs(measured - order) < 0.25, `the error falls at order ${measured}`);
  });
}
