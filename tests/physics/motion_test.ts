// Single particles in prescribed fields, against exact orbits.
import assert from "node:assert/strict";
import { CASES, caseScript } from "../../validation/references/pic.ts";
import { assertAllNear, assertRelative } from "../support/compare.ts";
import { functionTable, REFERENCE } from "../support/reference.ts";
import { assertNear, run } from "../support/run.ts";
import { UNITS } from "../support/scripts.ts";

const SCHWINGER = REFERENCE.constants.alpha / (2 * Math.PI);

const UNIFORM = `${UNITS}
  param e = [0, 0, 0]; param b = [0, 0, 0]; param u = [0, 0, 0]; param start = [0 m, 0 m, 0 m]
  param end = 10; param steps = 1000
  simulation pic { duration = end * τ; step = end * τ / steps }
  field uniform: prescribed { E = e * E1; B = b * B1 }
  species minus: electron { particles = 1; position = start; momentum = u * mc }
  species plus: positron { particles = 1; position = start; momentum = u * mc }
  species heavy: ion { Z = 6; charge = 2 q_e; mass = 8 m_e; particles = 1; position = start; momentum = 8 * u * mc }
  species frozen: electron { particles = 1; position = start; momentum = u * mc; mobile = false }
  species light: photon { particles = 1; position = start; momentum = [3, 0, -4] * mc }
  ${
  ["minus", "plus", "heavy", "frozen", "light"].map((name) => `
    output ${name}_moved = mean(position - start of ${name}) / ℓ
    output ${name}_momentum = mean(momentum of ${name}) / mc
  `).join("")
}
  output history = mean(momentum.x of plus) / mc every end * τ / 4
  output imbalance = energy_error
`;

Deno.test("electrons, positrons and ions gyrate on their helices", async () => {
  const { values } = await run(UNIFORM, { params: { b: [0, 0, 3], u: [2, 0, 2] } });
  for (const [name, ratio, mass] of [["minus", -1, 1], ["plus", 1, 1], ["heavy", 1 / 4, 8]]) {
    // γ = 3, so the frequency is the ratio of charge to mass. The phase lags by 10 × 0.01²/12.
    const [cos, sin, radius] = [Math.cos(10 * ratio), Math.sin(10 * ratio), 2 / 3 / ratio];
    assertAllNear(values[`${name}_momentum`].map((p) => p / mass), [2 * cos, -2 * sin, 2], 2e-4, name);
    assertAllNear(values[`${name}_moved`], [radius * sin, radius * (cos - 1), 20 / 3], 2e-4, name);
  }
  assertAllNear([values.frozen_moved, values.frozen_momentum], [[0, 0, 0], [2, 0, 2]], 1e-6);
  assertAllNear([values.light_moved, values.light_momentum], [[6, 0, -8], [3, 0, -4]], 1e-5);
});

Deno.test("outputs refer to whole time levels, however long the step", async () => {
  const { outputs: { history } } = await run(UNIFORM, { params: { e: [2, 0, 0], u: [1, 0, 0], steps: 4 } });
  assertAllNear(history.series, [1, 6, 11, 16, 21], 1e-5);
});

Deno.test("a uniform E gives hyperbolic motion to second order in the step, and its work is accounted for", async () => {
  const errors = [];
  for (const steps of [50, 100]) {
    const { values } = await run(UNIFORM, { params: { e: [1, 0, 0], steps } });
    errors.push(values.plus_moved[0] - (Math.sqrt(101) - 1));
    assertNear(values.imbalance, 0, 1e-6);
  }
  // The midpoint rule errs by dt²/24 times the change in the acceleration, which is 1.
  assertAllNear(errors, [0.2 ** 2 / 24, 0.1 ** 2 / 24], 2e-5);
});

Deno.test("in crossed fields a particle at the drift velocity flies straight", async () => {
  const { values } = await run(UNIFORM, { params: { e: [0, 0.6, 0], b: [0, 0, 1], u: [0.75, 0, 0] } });
  // The Boris push misses the balance by about (dt E/γ)²/8.
  for (const name of ["minus", "plus", "heavy"]) assertAllNear(values[`${name}_moved`], [6, 0, 0], 1e-4, name);
});

Deno.test("f32 follows the same orbit far from the origin", async () => {
  const params = { b: [0, 0, 1], u: [0.01, 0, 0.001] };
  const near = await run(UNIFORM, { params });
  for (const start of [["1 mm", "-2 mm", "3 mm"], ["10 m", "-20 m", "30 m"]]) {
    const far = await run(UNIFORM, { params: { ...params, start } });
    // A thousandth of the orbit's radius.
    assertAllNear(far.values.minus_moved, near.values.minus_moved, 1e-5);
  }
});

Deno.test("in f32 a plane wave keeps its phase 100000 wavelengths out, and after as many periods", async () => {
  const { values } = await run(`${UNITS}
    let wave = cos(t / τ - x / ℓ)
    simulation pic { duration = 1e5 um / c; step = 1e3 um / c }
    field plane: prescribed { E = [0, wave * E1, 0] }
    species still: electron { particles = 1; position = [100000.125 um, 0, 0]; mobile = false }
    output felt = mean(E.y of still) / E1
  `);
  assertNear(values.felt, Math.SQRT1_2, 1e-5);
});

Deno.test("an electron in a plane wave keeps γ − u_x, and has u_y = A", async () => {
  const { outputs: { invariants } } = await run(`${UNITS}
    let φ = t / τ - x / ℓ
    simulation pic { duration = 60 * τ }
    field plane: prescribed { E = [0, 3 * cos(φ) * E1, 0]; B = [0, 0, 3 * cos(φ) * B1] }
    species one: electron { particles = 1 }
    output invariants = mean([gamma - momentum.x / mc, momentum.y / mc + 3 * sin(φ)] of one) every 5 * τ
  `);
  // The automatic step turns a particle by 0.02 at most, and errors go as its square.
  for (const found of invariants.series) assertAllNear(found, [1, 0], 0.02 ** 2);
});

for (const anomaly of ["none", "constant", "field_dependent"]) {
  Deno.test(`with anomaly = ${anomaly}, spin gains a e B/m on the momentum`, async () => {
    const script = `
      param χ = 1
      let γ = 1000
      let strength = χ / γ * B_S
      simulation pic { duration = 2000 * m_e / (q_e * strength); step = m_e / (q_e * strength); anomaly = ${anomaly} }
      field magnet: prescribed { B = [0, 0, strength] }
      species minus: electron { particles = 1; momentum = [γ * mc, 0, 0]; spin = [0.6, 0, 0.8] }
      species plus: positron { particles = 1; momentum = [γ * mc, 0, 0]; spin = [0.6, 0, 0.8] }
      let lead = atan2(cross(momentum, spin).z, dot(momentum, spin))
      output leads = [mean(lead of minus), -mean(lead of plus)]
      output kept = mean([norm(spin), spin.z, chi / χ] of [minus, plus])
    `;
    for (const { chi, "a/(alpha/2pi)": ratio } of functionTable("anomalous_moment").rows.slice(0, 7)) {
      const { values } = await run(script, { params: { χ: chi } });
      const angle = 2000 * SCHWINGER * { none: 0, constant: 1, field_dependent: ratio }[anomaly];
      // The table's 2e-4, and 2000 roundings in f32.
      assertAllNear(values.leads, [angle, angle], 2e-4 * angle + 1e-5, `at χ = ${chi}`);
      assertAllNear(values.kept, [1, 0.8, 1], 1e-5);
    }
  });
}

Deno.test("spin precesses by the whole T-BMT equation in oblique E and B", async () => {
  const [E, B, u0, S0] = [[0.3, -0.5, 0.2], [0.4, 0.7, -1], [20, -30, 10], [0.48, 0.6, 0.64]];
  const { values } = await run(`${UNITS}
    simulation pic { duration = 200 * τ; step = 0.05 * τ; anomaly = constant; precision = f64 }
    field oblique: prescribed { E = [${E}] * E1; B = [${B}] * B1 }
    species one: electron { particles = 1; momentum = [${u0}] * mc; spin = [${S0}] }
    output state = [mean(momentum of one) / mc, mean(spin of one)]
  `);
  // The covariant equations, for the four-vectors u and s, share nothing with the kernels' form.
  const dot = (a, b) => a.reduce((sum, part, k) => sum + part * b[k], 0);
  const add = (a, b, factor) => a.map((part, k) => part + factor * b[k]);
  const force = (
    [t, ...r],
  ) => [dot(E, r), ...E.map((part, k) => t * part + r[(k + 1) % 3] * B[(k + 2) % 3] - r[(k + 2) % 3] * B[(k + 1) % 3])];
  const slope = (state) => {
    const [u, s] = [state.slice(0, 4), state.slice(4)];
    const uFs = dot([u[0], -u[1], -u[2], -u[3]], force(s));
    return [...force(u), ...add(force(s).map((part) => part * (1 + SCHWINGER)), u, -SCHWINGER * uFs)].map((part) =>
      -part / u[0]
    );
  };
  const gamma = Math.hypot(1, ...u0);
  let state = [gamma, ...u0, dot(u0, S0), ...add(S0, u0, dot(u0, S0) / (gamma + 1))];
  for (let k = 0, h = 0.05; k < 4000; k++) {
    const slopes = [slope(state)];
    for (const share of [0.5, 0.5, 1]) slopes.push(slope(add(state, slopes.at(-1), share * h)));
    state = slopes.reduce((sum, rate, j) => add(sum, rate, [1, 2, 2, 1][j] * h / 6), state);
  }
  const u = state.slice(1, 4);
  // A step turns the particle by 0.002, and the run by some radians: errors are about 0.002² of each.
  assertAllNear(values.state[0], u, 1e-5 * state[0]);
  assertAllNear(values.state[1], add(state.slice(5), u, -state[4] / (state[0] + 1)), 1e-5);
});

Deno.test("χ keeps its digits in f32 along E, and is (γ + u) E/E_S against a wave", async () => {
  const { values, diagnostics } = await run(`
    simulation pic { duration = 1e-12 t_C; step = 1e-12 t_C }
    field wave: prescribed { E = [0, 1e-3 E_S, 0]; B = [0, 0, if(z > 0, -1e-3 B_S, 0)] }
    species along: electron { particles = 1; momentum = [0, 1e5 mc, 0] }
    species against: electron { particles = 1; momentum = [2000 mc, 0, 0]; position = [0, 0, 1 pm] }
    species heavy: ion { Z = 2; mass = 10 m_e; particles = 1 }
    species light: photon { particles = 1; momentum = [500 mc, 0, 0]; position = [0, 0, 1 pm] }
    output found = [mean(chi of along), mean(chi of against), mean(chi of heavy), mean(chi of light)]
  `);
  [1e-3, 4, 2e-5, 1].forEach((expected, k) => assertRelative(values.found[k], expected, 1e-6));
  assert.deepEqual(diagnostics, []);
});

Deno.test("classical radiation reaction follows Di Piazza's exact solution in a plane wave", async () => {
  const { outputs: { state: { series } } } = await run(`
    ${caseScript({ ...CASES.fig5_LL_fig6_C, expect: {}, largest_along_the_way: undefined })}
    output state = mean([φ, gamma + momentum.x / mc, momentum.y / mc] of primaries) every dt / ω
  `);
  const { rows, tolerance } = functionTable("exact_landau_lifshitz");
  for (const { phi, lightfront, py } of rows) {
    const next = series.findIndex(([phase]) => phase > phi);
    const [before, after] = series.slice(next - 1);
    const found = before.map((value, k) => value + (after[k] - value) * (phi - before[0]) / (after[0] - before[0]));
    assertRelative(found[1], lightfront, tolerance.relative, `γ + u_x at φ = ${phi}`);
    assertAllNear(found[2], py, tolerance.absolute_for_py, `u_y at φ = ${phi}`);
  }
});

Deno.test("radiative polarization settles at the reference's equilibrium, opposite for the two charges", async () => {
  const script = `
    param χ = 1; param lifetimes = 1
    let γ = 1e5
    simulation pic { duration = lifetimes * sqrt(3) * pi * γ * t_C / alpha; step = lifetimes * 100 * γ * t_C / alpha / 1e4 }
    field magnet: prescribed { B = [0, 0, χ / γ * B_S] }
    species minus: electron { particles = 1; momentum = [γ * mc, 0, 0] }
    species plus: positron { particles = 1; momentum = [γ * mc, 0, 0] }
    process radiative_polarization {}
    output spins = [mean(spin.z of minus), mean(spin.z of plus)]
  `;
  for (const { chi, psi1, equilibrium } of functionTable("radiative_spin").rows.slice(3, 7)) {
    for (const times of [1, 20]) {
      const { values: { spins } } = await run(script, { params: { χ: chi, lifetimes: times / psi1 } });
      // The tables' 1e-3.
      assertNear(spins[0], equilibrium * -Math.expm1(-times), 1e-3, `at χ = ${chi}`);
      assertNear(spins[1], -spins[0], 1e-6);
    }
  }
});
