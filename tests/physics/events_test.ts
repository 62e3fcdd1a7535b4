// Compton scattering and pair creation, against conservation laws and closed forms.
import assert from "node:assert/strict";
import { assertAllNear, assertRelative } from "../support/compare.ts";
import { functionTable } from "../support/reference.ts";
import { assertNear, run } from "../support/run.ts";
import { EPSILON, PRECISIONS } from "../support/scripts.ts";

const AT_ONE = {
  ...functionTable("compton_totals").rows.find(({ chi }) => chi === 1),
  ...functionTable("compton_mean_polarization").rows.find(({ chi }) => chi === 1),
  ...functionTable("pair_totals").rows.find(({ chi }) => chi === 1),
};

/** χ = 1 for a particle of energy `γ` along `n`, and `τ` is the time in which a rate of C0/(ξ γ) gives one event. */
const MAGNET = `
  param samples = 20000; param end = 1; param steps = 1; param γ = 1e6
  param n = [1, 0, 0]; param b = [0, 0, 1]; param s = [0, 0, 0]
  let τ = sqrt(3) * pi * γ * t_C / alpha
  simulation pic { duration = end * τ; step = end * τ / steps }
  field magnet: prescribed { B = b / norm(b) / γ * B_S }
  let p = n / norm(n) * γ * mc
`;

const DECAY = `${MAGNET}
  species light: photon { particles = samples; momentum = p; stokes = s }
  species minus: electron {}
  species plus: positron {}
  process breit_wheeler {}
  output left = count(light) / samples
  output stokes = mean([xi1, xi2, xi3] of light)
  output spread = std(energy of plus) / (γ * mc2)
  output spins = [mean(dot(spin, b / norm(b)) of plus), mean(dot(spin, b / norm(b)) of minus)]
  output numbers = [count(light), count(plus), count(minus)]
  output imbalance = energy_error
`;

/** Each linear polarization decays at its own rate. The Stokes vector refers to the force's axis. */
function survivor([xi1, xi2, xi3], time) {
  const [along, across] = [1, -1].map((sign) => Math.exp(-(AT_ONE.B0 - sign * AT_ONE.B3) * time));
  const left = (along * (1 + xi3) + across * (1 - xi3)) / 2;
  const coherence = Math.sqrt(along * across) / left;
  return { left, stokes: [xi1 * coherence, xi2 * coherence, (along * (1 + xi3) - across * (1 - xi3)) / 2 / left] };
}

Deno.test("photons survive and polarize as the closed form says, for any step", async () => {
  for (const s of [[0, 0, 0], [0.48, 0.6, -0.64], [0, 0, 1], [0, 0, -1]]) {
    for (const steps of [1, 50]) {
      const { values } = await run(DECAY, { params: { s, steps, end: 15 } });
      const { left, stokes } = survivor(s, 15);
      assertNear(values.left, left, 4 * Math.sqrt(left * (1 - left) / 20000), `survivors of ${s} in ${steps} steps`);
      // Survivors are all alike, so only the tables' 2e-4 is left.
      assertAllNear(values.stokes, stokes, 2e-4);
      const [photons, positrons, electrons] = values.numbers;
      assert.deepEqual([photons + positrons, electrons], [20000, positrons]);
    }
  }
});

Deno.test("pairs from unpolarized photons have the reference's spread and spin, and keep the energy", async () => {
  const { values } = await run(DECAY, { params: { end: 0.3, steps: 10, samples: 4e5 } });
  const error = 4 / Math.sqrt(values.numbers[1]);
  assertRelative(values.spread, AT_ONE.std_delta, error / Math.SQRT2);
  // The axis b of the reference is n × (n × B), which is against B. Spins scatter by 0.25.
  assertAllNear(values.spins, [-AT_ONE.positron_Sb, AT_ONE.positron_Sb], 0.25 * error);
  assertNear(values.imbalance, 0, 1e-6);
});

const EMISSION = `${MAGNET}
  param least = 0
  species beam: electron { particles = samples; momentum = p; spin = s }
  species light: photon {}
  process compton { min_energy = least * γ * mc2 }
  output yield = count(light) / samples
  output kept = [mean(gamma of beam) / γ, std(gamma of beam) / γ, mean(spin.z of beam), mean(helicity of beam)]
  output stokes = mean([xi1, xi2, xi3] of light)
  output shares = [sum(energy of light), radiated_energy] / (samples * γ * mc2)
  output softest = min(energy of light) / (γ * mc2)
  output imbalance = energy_error
`;

const cross = (a, b) => a.map((_, k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const dot = (a, b) => a.reduce((sum, part, k) => sum + part * b[k], 0);

/** Directions, fields across them, and the axis e1 that the language defines. */
const BASES = [
  [[1, 0, 0], [0, 1, 1], [0, 1, 0]],
  [[-1, 0, 0], [0, 1, 2], [0, 1, 0]],
  [[0, 0, 1], [1, -2, 0], [0, 1, 0]],
  [[2, 3, 6], [3, 0, -1], [-6, 40, -18]],
  [[0, 1, 0], [1, 0, 2], [0, 0, 1]],
  [[0, -1, 0], [1, 0, 2], [0, 0, 1]],
  [[Math.cos(Math.PI / 2), 1, 0], [1, 0, 2], [0, 0, 1]],
];

/** The Stokes vector of light along `n` that is polarized along n × b. */
function alongForce([n, b, e1]) {
  const angle = Math.atan2(dot(cross(n, e1), cross(n, b)) / Math.hypot(...n), dot(e1, cross(n, b)));
  return [Math.sin(2 * angle), 0, Math.cos(2 * angle)];
}

for (const precision of PRECISIONS) {
  Deno.test(`Stokes vectors refer to e1 for photons in any direction in ${precision}`, async () => {
    for (const basis of BASES) {
      const { values } = await run(DECAY, { precision, params: { n: basis[0], b: basis[1], end: 15, samples: 100 } });
      const degree = survivor([0, 0, 0], 15).stokes[2];
      assertAllNear(values.stokes, alongForce(basis).map((part) => part * degree), 2e-4, `along ${basis[0]}`);
    }
  });
}

Deno.test("emitted photons are polarized along the force, in the basis of their own direction", async () => {
  for (const basis of BASES.slice(0, 4)) {
    const { values } = await run(EMISSION, { params: { n: basis[0], b: basis[1], end: 0.004, samples: 1e5 } });
    // 2000 photons, whose ξ3 scatters by 0.1.
    assertAllNear(values.stokes, alongForce(basis).map((part) => part * AT_ONE.xi3_by_number), 0.01);
  }
});

Deno.test("the emission rate depends on the spin as the reference says", async () => {
  for (const sign of [1, -1]) {
    const { values } = await run(EMISSION, { params: { s: [0, 0, sign], end: 0.01, samples: 5e5 } });
    const expected = 0.01 * (AT_ONE.A0 - sign * AT_ONE.As);
    // Four standard errors are half of the spin's effect. Recoil changes the rate by 0.2% in so short a time.
    assertRelative(values.yield, expected, 4 / Math.sqrt(5e5 * expected));
  }
});

Deno.test("six emissions in one step give what they give over many steps", async () => {
  const [one, many] = await Promise.all(
    [1, 200].map((steps) => run(EMISSION, { params: { steps, s: [0.6, 0, 0.8], γ: 1e8 } })),
  );
  assert.ok(one.values.yield > 5);
  // Four standard errors of a difference, for quantities that scatter by 3, and by 0.5 at most.
  const error = 4 * Math.sqrt(2 / 20000);
  assertNear(one.values.yield, many.values.yield, 3 * error);
  assertAllNear(one.values.kept.slice(0, 3), many.values.kept.slice(0, 3), 0.5 * error);
  assertAllNear(one.values.stokes, many.values.stokes, 0.2 * error);
});

Deno.test("min_energy changes no recoil, and what it drops is radiated_energy", async () => {
  const [all, hard] = await Promise.all([0, 0.1].map((least) => run(EMISSION, { params: { steps: 20, least } })));
  assertAllNear(hard.values.kept, all.values.kept, 0);
  assertNear(hard.values.softest, 0.1, 1e-3);
  assert.ok(hard.values.softest > 0.1 - 1e-7 && hard.values.yield < all.values.yield / 2);
  assertNear(all.values.shares[1], 0, 1e-12);
  assertRelative(hard.values.shares[0] + hard.values.shares[1], all.values.shares[0], 1e-6);
  for (const { values } of [all, hard]) assertNear(values.imbalance, 0, 1e-6);
});

for (const precision of PRECISIONS) {
  Deno.test(`a cascade conserves each event's momentum, and weights, in ${precision}`, async () => {
    // The field's whole impulse is 15000 mc, which at these energies is far below the momentum's rounding.
    const γ = { f32: 1e12, f64: 1e20 }[precision];
    const script = `${MAGNET}
      species minus: electron { particles = samples; number = 7.5 * samples; momentum = 30 * p; spin = s }
      species plus: positron {}
      species light: photon {}
      process compton {}
      process breit_wheeler {}
      output total = sum(momentum of [minus, plus, light]) / (30 * 7.5 * samples * γ * mc) every τ
      output charge = (count(plus) - count(minus)) / samples
      output weights = [min(weight of [minus, plus, light]), max(weight of [minus, plus, light])]
      output generations = [min(generation of light), min(generation of plus), max(generation of plus)]
      output odd = count(plus where mod(generation, 2) > 0) + count(light where mod(generation, 2) < 1)
      output births = [min(birth_time of light), max(birth_time of light)] / τ
      output reach = [min(dot(position, n / norm(n)) of [minus, plus, light]), max(norm(position) of [minus, plus, light])] / (c * t)
    `;
    // A single primary, so that no errors of opposite sign can hide in a mean.
    for (const samples of [1, 50]) {
      const params = { γ, n: [2, 3, 6], b: [3, 0, -1], s: [0, 1, 0], samples, end: 20, steps: 20 };
      const { values, outputs } = await run(script, { precision, params });
      // Each event and each term of the sum rounds once, and the roundings add at random.
      const rounding = 8 * Math.sqrt(samples) * EPSILON[precision];
      for (const total of outputs.total.series) assertAllNear(total, [2 / 7, 3 / 7, 6 / 7], rounding);
      assert.deepEqual([values.charge, values.weights, values.odd], [-7.5, [7.5, 7.5], 0]);
      assert.deepEqual(values.generations.slice(0, 2), [1, 2]);
      if (samples === 1) continue;
      assert.ok(values.generations[2] >= 4, "the newborn undergo their species' processes");
      assertAllNear(values.births, [1, 20], 1e-9);
      assertAllNear(values.reach, [1, 1], 1e-5);
    }
  });
}

for (const model of ["classical", "quantum"]) {
  Deno.test(`${model} radiation reaction radiates at Larmor's rate, and the budget closes beside a driving field`, async () => {
    const script = `${MAGNET}
      param drive = 0
      field gap: prescribed { E = [drive / γ * E_S, 0, 0] }
      species beam: positron { particles = 1; number = 3; momentum = p }
      process radiation_reaction { model = ${model} }
      output radiated = radiated_energy / (3 * γ * mc2)
      output imbalance = energy_error every end * τ / 10
    `;
    const loss = 2 / 3 * Math.sqrt(3) * Math.PI * (model === "quantum" ? AT_ONE.q : 1);
    const [end, expected] = model === "quantum" ? [1e-3, 1e-3 * loss] : [1, loss / (1 + loss)];
    const { values } = await run(script, { params: { end, steps: 1000 } });
    assertRelative(values.radiated, expected, 1e-3);
    const driven = await run(script, { params: { γ: 1000, drive: 1, steps: 1000 } });
    // Each step rounds the momentum in f32.
    for (const error of driven.outputs.imbalance.series) assertNear(error, 0, 1e-5);
  });
}

Deno.test("χ above the tables is warned of once, with its value", async () => {
  const { diagnostics } = await run(`
    simulation pic { duration = 10 t_C; step = 1 t_C }
    field magnet: prescribed { B = [0, 0, B_S] }
    species beam: electron { particles = 100; momentum = [5000 mc, 0, 0] }
    process radiative_polarization {}
  `);
  assert.deepEqual(diagnostics.map(({ code }) => code), ["chi-beyond-tables"]);
  assert.match(diagnostics[0].message, /`beam` reached χ = 5000/);
});
