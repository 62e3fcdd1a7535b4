import assert from "node:assert/strict";
import { TARGETS } from "../support/backends.ts";
import { assertAllNear } from "../support/compare.ts";
import { assertNear, run } from "../support/run.ts";

/** Each total is rounded once in each particle, so it keeps a few units of the last place. */
const ROUNDING = { f32: 5e-7, f64: 1e-13 };

function totals(name, polarization) {
  return `
    output ${name}_simulated = macroparticles(${name}) every 1 s
    output ${name}_totals = [count(${name}) / 1e6, mean(kinetic_energy of ${name}) / 10 mc2, mean(x of ${name}) / 1 mm] every 1 s
    output ${name}_momentum = mean(momentum of ${name}) / 10 mc every 1 s
    output ${name}_polarization = mean(${polarization} of ${name}) every 1 s`;
}

const BUNCHES = `
  param most = 1000
  param width = 1
  simulation pic { duration = 1e-24 s; step = 0.25e-24 s }
  species beam: electron {
    particles = 8000; number = 1e6; position = [1 mm + width * normal(0, 0.1 mm), 0, 0]
    momentum = 10 mc * [1 + width * normal(0, 0.5), width * normal(0, 0.3), 0]; spin = [0.5, width * uniform(-0.2, 0.6), 0]
  }
  species light: photon {
    particles = 8000; number = 1e6; position = [1 mm, 0, 0]; stokes = [width * uniform(0, 0.5), 0.3, -0.4]
    momentum = 10 mc * [1 + width * normal(0, 2), width * normal(0, 2), width * normal(0, 2)]
  }
  process merging { max_particles = most }
  ${totals("beam", "spin")}
  ${totals("light", "[xi1, xi2, xi3]")}
  output out_of_plane = max(abs(momentum.z) of beam)
  output spreads = [std(gamma of beam), std(energy of light) / mc2, std(x of beam) / 10 um] every 1 s`;

function assertConserved({ outputs }, tolerance) {
  for (const name of ["beam", "light"]) {
    for (const part of ["totals", "momentum", "polarization"]) {
      const [before, after] = outputs[`${name}_${part}`].series;
      assertAllNear(after, before, 4 * tolerance, `${name}_${part}`);
    }
  }
}

for (const { name, backend, precision, test } of TARGETS) {
  test(`merging keeps weight, momentum, energy and polarization, and nearly the spreads, on ${name}`, async () => {
    const results = await run(BUNCHES, { backend, precision });
    const { values, outputs, diagnostics } = results;
    assert.deepEqual(diagnostics, []);
    for (const count of [values.beam_simulated, values.light_simulated]) {
      assert.ok(count > 500 && count <= 1000, `${count}`);
    }
    assertConserved(results, ROUNDING[precision]);
    assert.equal(values.out_of_plane, 0);
    // Energy is cut into 16 boxes or more over its range. A box as wide as σ would take σ²/12 from the variance.
    const [before, after] = outputs.spreads.series;
    assertAllNear([0, 1].map((k) => after[k] / before[k]), [0.98, 0.98], 0.02, "spread of energy");
    assertNear(after[2] / before[2], 1, 20 * ROUNDING[precision], "width");
  });

  test(`merging leaves identical particles as they are, but for their weight, on ${name}`, async () => {
    const results = await run(BUNCHES, { backend, precision, params: { width: 0 } });
    assert.ok(results.values.light_simulated > 500 && results.values.light_simulated <= 1000);
    assertConserved(results, ROUNDING[precision]);
    assertAllNear(results.values.spreads, [0, 0, 0], 1e-6);
  });
}

/** A warm slab in an otherwise empty box, whose ions are at rest. */
function slab(axes, settings = "", boundary = "periodic") {
  return `
    param most = 1500
    let n = 1e19 cm^-3
    simulation pic { duration = 12 fs; ${settings} }
    grid {
      ${[..."xyz"].slice(0, axes).map((axis) => `${axis} = 0..4 um`).join("; ")}
      cells = ${["[64]", "[12, 8]", "[6, 4, 4]"][axes - 1]}; boundary = ${boundary}
    }
    species minus: electron { density = n * (x < 2 um); per_cell = 128; temperature = 5 keV; spin = [0, 0, 0.5] }
    species plus: ion { Z = 1; mass = m_p; density = n * (x < 2 um); per_cell = 128 }
    process merging { max_particles = most }
    output gauss = max(abs(gauss_error) of grid) / (q_e * n)
    output drift = energy_error
    output simulated = [macroparticles(minus), macroparticles(plus)]
    output number = count(minus) every 1 s`;
}

const PLASMAS = [
  [1, "wasm f64", "", "periodic"],
  [2, "webgpu", "", "periodic"],
  [2, "wasm f64", "smoothing = 2", "reflecting"],
  [3, "wasm f32", "smoothing = 1", "[absorbing, reflecting, periodic]"],
];

for (const [axes, target, smoothing, sides] of PLASMAS) {
  const { name, backend, precision, test } = TARGETS.find(({ name }) => name === target);
  test(`merging a plasma keeps Gauss's law and the energy in ${axes}D, ${sides}, on ${name}`, async () => {
    const { values, outputs, diagnostics } = await run(slab(axes, smoothing, sides), { backend, precision });
    assert.deepEqual(diagnostics, []);
    assert.ok(values.simulated.every((count) => count > 750 && count <= 1500), `${values.simulated}`);
    // Without the correction of E it is above 1e-2. Each step rounds E again.
    assertNear(values.gauss, 0, 100 * ROUNDING[precision], "Gauss's law");
    assertNear(values.drift, 0, 0.01, "energy");
    if (sides.includes("absorbing")) return;
    assertNear(values.number / outputs.number.series[0], 1, ROUNDING[precision], "number");
  });
}

Deno.test("a limit that cannot be met is reported once, with figures", async () => {
  const { values, diagnostics } = await run(slab(1), { precision: "f64", params: { most: 10 } });
  assert.deepEqual(diagnostics.map(({ code }) => code), ["cannot-merge"]);
  assert.match(diagnostics[0].message, /`minus` with \d+ particles after step 1, above its `max_particles` of 10/);
  // Two in each of the 32 cells that the ions fill.
  assert.equal(values.simulated[1], 64);
});
