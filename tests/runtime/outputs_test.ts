// Reductions over particles and nodes whose values are known exactly.
import assert from "node:assert/strict";
import { assertAllNear, assertRelative } from "../support/compare.ts";
import { assertNear, run } from "../support/run.ts";
import { PRECISIONS } from "../support/scripts.ts";

/** One particle in the middle of each of 10 cells: `id` k lies at k + ½ µm, and stands for (k + ½) 1e6 per m². */
const LADDER = `
  simulation pic { duration = 1e-6 fs; step = 1e-7 fs }
  grid { x = 0..10 um; cells = [10] }
  field ramp: initial { E = [0, 1 MV/m * x / 1 um, 0]; B = [0, 0, 2 mT] }
  field extra: prescribed { E = [0, 0, 5 MV/m * t / 1e-6 fs] }
  species rungs: electron {
    density = 1e12 m^-3 * x / 1 um; per_cell = 1; placement = regular; test = true
    momentum = [0, 0.75 mc, 0]; spin = [0, 0.6, 0.8]
  }
  species light: photon {
    particles = 4; number = 5e7 m^-2; position = [2 um, 3 um, 4 um]; momentum = [0, 0, 3 MeV/c]; stokes = [0.1, 0.2, 0.3]
  }
  species nobody: positron {}
  let k = x / 1 um
  let per = 1e6 m^-2

  output attributes = mean([
    k, y / (c * t), z / 1 um, momentum.y / mc, energy / mc2, kinetic_energy / mc2, gamma, spin.z, helicity, weight / per,
    id, generation, birth_time / 1 fs, E.y / 1 MV/m, E.z / 1 MV/m, B.z / 1 mT, t / 1e-6 fs
  ] of rungs where id == 4)
  output photons = mean([x / 1 um, y / 1 um, z / 1 um, energy / 1 MeV, kinetic_energy / 1 MeV, xi1, xi2, xi3, helicity, id] of light)
  output statistics = [count(rungs) / per, macroparticles(rungs), sum(k of rungs) / per, mean(k of rungs), std(k of rungs), min(k of rungs), max(-k of rungs)]
  output together = mean(energy of [rungs, light]) in MeV
  output nested = [count(rungs where k > mean(k of rungs)) / per, sqrt(mean((k - mean(k of rungs))^2 of rungs))]
  output edges = macroparticles(rungs by bins(id, 1..7, 3))
  output onEdges = macroparticles(rungs by bins(x, 0.5 um..9.5 um, 9))
  output decades = macroparticles(rungs by log_bins(10^id, 1..1e6, 3))
  output plane = macroparticles(rungs by [bins(id, 0..9, 2), bins(mod(id, 3), 0..3, 3)])
  output cube = macroparticles(rungs where id < 8 by [bins(id, 0..8, 2), bins(mod(id, 4), 0..4, 2), bins(id == 6, 0..1, 2)])
  output vectors = max([id, -id] of rungs by bins(x, 0..15 um, 3))
  output complex = mean(id + 2 * i * k of rungs where id < 2 by bins(id, 0..2, 2))
  output ratio = sum(k of rungs by bins(x, 0..2 um, 2)) / count(rungs)
  output swept = macroparticles(rungs where x < limit) for limit in points(0..10 um, 6)
  output sweptBins = macroparticles(rungs where id >= least by bins(x, 0..10 um, 2)) for least in points(0..8, 3)
  output nothing = [mean(k of nobody), std(k of rungs where id > 9), min(k of nobody), max(k of nobody), sum(k of nobody) / per, count(nobody) / per]
  output clock = mean(t of rungs) in as every 3e-7 fs
  output nodes = [count(grid), min(k of grid), max(k of grid), mean(y / 1 um of grid), sum(E.y / 1 MV/m of grid), std(k of grid), mean(B.z / 1 mT of grid), max(E.z / 1 MV/m of grid)]
  output integrated = integral(E.y of grid where x >= 2 um by bins(x, 0..10 um, 2)) in V
  output densities = mean([density(rungs) / 1e12 m^-3, charge_density / 1 C/m^3, norm(J) / 1 A/m^2] of grid where x == 5 um)
  output stored = field_energy
  output broken = mean(sqrt(5 - k) of rungs)
  expect edges < 4
  expect ratio = 0.02 within 0.001
  expect mean(k of nobody) < 1
`;

for (const precision of PRECISIONS) {
  let known;
  const test = (name, check) =>
    Deno.test(`${name} in ${precision}`, async () => check(await (known ??= run(LADDER, { precision }))));
  // In 1e-6 fs light crosses 3e-7 of a cell, and the field changes by ten times that where it wraps round.
  const near = (actual, expected) => assertAllNear(actual, expected, 2e-5);
  const [mean, deviation] = [6.65, Math.sqrt(49.75 - 6.65 ** 2)];

  test("particles have every attribute", ({ values }) => {
    near(values.attributes, [4.5, 0.6, 0, 0.75, 1.25, 0.25, 1.25, 0.8, 0.6, 4.5, 4, 0, 0, 4.5, 5, 2, 1]);
    near(values.photons, [2, 3, 4, 3, 3, 0.1, 0.2, 0.3, 0.2, 1.5]);
  });

  test("statistics are weighted, over one species or several, and may be nested", ({ values, outputs }) => {
    assertAllNear(values.statistics, [50, 10, 332.5, mean, deviation, 0.5, -0.5], 1e-4);
    near(values.together, (1.25 * 0.51099895 + 3) / 2);
    assert.equal(outputs.together.unit, "MeV");
    near(values.nested, [25.5, deviation]);
  });

  test("a bin holds its lower edge, and the last its upper edge too", ({ values, outputs }) => {
    assert.deepEqual([values.edges, values.decades], [[2, 2, 3], [2, 2, 3]]);
    assert.deepEqual(values.onEdges, [1, 1, 1, 1, 1, 1, 1, 1, 2]);
    assertAllNear(outputs.edges.axes[0].edges, [1, 3, 5, 7], 1e-14);
    assertAllNear(outputs.decades.axes[0].values, [10, 1e3, 1e5], 1e-9);
  });

  test("bins nest in their order, and hold vectors and complex numbers", ({ values }) => {
    assert.deepEqual(values.plane, [[2, 2, 1], [2, 1, 2]]);
    assert.deepEqual(values.cube, [[[2, 0], [2, 0]], [[2, 0], [1, 1]]]);
    assert.deepEqual(values.vectors, [[4, 0], [9, -5], [null, null]]);
    near(values.complex.map(({ re, im }) => [re, im]), [[0, 1], [1, 3]]);
    near(values.ratio, [0.005, 0.045]);
  });

  test("`for` sweeps a reduction, binned too", ({ values }) => {
    assert.deepEqual([values.swept, values.sweptBins], [[0, 2, 4, 6, 8, 10], [[5, 5], [1, 5], [0, 2]]]);
  });

  test("a mean over nothing is null, and only a real NaN is warned of", ({ values, diagnostics }) => {
    assert.deepEqual([values.nothing, values.broken], [[null, null, null, null, 0, 0], null]);
    assert.deepEqual(diagnostics.map(({ code }) => code), ["non-finite-output"]);
    assert.match(diagnostics[0].message, /`broken`/);
  });

  test("`every` starts at 0 and includes the end", ({ outputs: { clock } }) => {
    assertAllNear(clock.times, [0, 3e-22, 6e-22, 9e-22, 1e-21], 1e-35);
    assertAllNear(clock.series, [0, 3e-4, 6e-4, 9e-4, 1e-3], 1e-10);
  });

  test("grid values lie on the nodes, and leave out prescribed fields and test particles", ({ values }) => {
    near(values.nodes, [10, 0, 9, 0, 45, Math.sqrt(8.25), 2, 0]);
    near([values.integrated, values.densities], [[9, 35], [5, 0, 0]]);
    assertRelative(values.stored, 8.8541878128e-12 / 2 * 1e6 * (285 + 10 * (2e-9 * 299792458) ** 2), 1e-6);
  });

  test("an expectation must hold in every bin, and fails over nothing", ({ expectations }) => {
    assert.deepEqual(expectations.map(({ passed }) => passed), [true, false, false]);
    assertNear(expectations[1].value, 0.045, 1e-6);
  });
}
