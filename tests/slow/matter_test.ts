// Collisions and conversions on a grid, all at once.
import assert from "node:assert/strict";
import { TARGETS } from "../support/backends.ts";
import { assertAllNear } from "../support/compare.ts";
import { functionTable } from "../support/reference.ts";
import { assertNear, run } from "../support/run.ts";

const SAMPLES = 10000;
const ofGold = (table, key) => functionTable(table).rows.find((row) => row.Z === 79 && row[key] === 2000);

/** A slab of ions that slides sideways into the beams' path before they arrive. It takes e-fold from the photons. */
const SLIDING = `
  let n = 1 / (${ofGold("bethe_heitler_totals", "omega").sigma} barn * 2 mm)
  simulation pic { duration = 13 mm/c }
  grid { x = 0..16 mm; y = 0..16 mm; cells = [32, 32] }
  species gold: ion {
    Z = 79; mass = 197 m_u; test = true; per_cell = 4; placement = regular; momentum = [0, 0.5 * 197 m_u * c, 0]
    density = n * (x > 9 mm and x < 11 mm and y < 6 mm)
  }
  species light: photon { particles = ${SAMPLES}; number = 1 m^-1; position = [0, 7.5 mm, 0]; momentum = [2000 mc, 0, 0]; stokes = [0, 1, 0] }
  species minus: electron { test = true }
  species plus: positron { test = true }
  process bethe_heitler {}
  output left = count(light) * 1 m
  output lost = mean(energy of [minus, plus]) in mc2
  output hard = mean(helicity of plus where energy > 1780 mc2 and energy < 1820 mc2)
  output drift = energy_error`;

/** Leptons and photons each bear three species, and every charge is on the grid. */
const EVERYTHING = `
  param size = 48
  param each = 8
  let n = 1e18 cm^-3
  simulation pic { duration = 8 fs * 48 / size; pusher = higuera_cary }
  grid { x = 0..4 um; cells = [size] }
  field magnet: prescribed { B = [0, 0, 5e-4 B_S] }
  species minus: electron { density = n * (x < 2 um); per_cell = each; momentum = [4000 mc, 0, 0]; spin = [1, 0, 0] }
  species nuclei: ion { Z = 79; charge = q_e; mass = 197 m_u; density = n * (x < 2 um); per_cell = each }
  species muons: ion { charge = -q_e; mass = 207 m_e; g_factor = 2 }
  species dense: atom { Z = 79; density = 1e26 cm^-3 * (x > 1 um) }
  species plus: positron {}
  species struck: positron {}
  species light: photon {}
  species braked: photon {}
  process compton { photons = light; min_energy = 20 mc2 }
  process bremsstrahlung { on = minus; target = dense; photons = braked; min_energy = 20 mc2 }
  process bremsstrahlung { on = minus; target = nuclei; photons = braked }
  process breit_wheeler { on = light; positrons = plus; boost = 30 }
  process bethe_heitler { on = light; target = dense; positrons = struck }
  process birefringence {}
  process force { on = minus; force = -momentum / 50 fs }
  process conversion { on = minus; into = muons; rate = gamma / 4000 / 5 fs }
  output born = [macroparticles(muons), macroparticles(light), macroparticles(braked)]
  output pairs = [macroparticles(plus), macroparticles(struck)]
  output charge = (count([plus, struck, nuclei]) - count([minus, muons])) / count(nuclei)
  output atoms = integral(density(dense) of grid) / (1e26 cm^-3 * 3 um)
  output gauss = max(abs(gauss_error) of grid) / (q_e * n)
  output drift = energy_error`;

for (const { name, backend, precision, test } of TARGETS) {
  test(`ions that move are a target where they are now, on ${name}`, async () => {
    const { values } = await run(SLIDING, { backend, precision });
    assertNear(values.left, Math.exp(-1), 4 * Math.sqrt(0.23 / SAMPLES), "survivors");
    assertNear(values.lost, 1000, 1e-3, "energy of a lepton");
    const { "Sn/xi2": helicity } = functionTable("bethe_heitler_points").rows.at(-1);
    assertNear(values.hard, helicity, 1e-3, "helicity at x = 0.9");
    assertNear(values.drift, 0, 1e-6, "budget");
  });

  test(`all processes together keep charge, Gauss's law and the budget, on ${name}`, async () => {
    const { values } = await run(EVERYTHING, { backend, precision });
    assert.ok([...values.born, ...values.pairs].every((count) => count >= 5), `${values.born} ${values.pairs}`);
    const rounding = precision === "f32" ? 1e-5 : 1e-12;
    assertAllNear([values.charge, values.gauss], [0, 0], rounding, "charge and Gauss's law");
    // The node on the edge may count or not.
    assertNear(values.atoms, 1, 1.01 / 36, "atoms");
    // Events in a field err by mc²/γ each.
    assertNear(values.drift, 0, 1e-4, "budget");
  });
}

TARGETS.at(-1).test("a step in rounds gives the same bits when the grid and the species are split", async () => {
  const options = { backend: "webgpu", params: { size: 1024, each: 3 } };
  const whole = await run(EVERYTHING, options);
  const split = await run(EVERYTHING, { ...options, gpu: { limits: { bindingBytes: 2 ** 14 } } });
  assert.ok(whole.values.born.every((count) => count >= 5), `${whole.values.born}`);
  assert.deepEqual(split.values, whole.values);
});
