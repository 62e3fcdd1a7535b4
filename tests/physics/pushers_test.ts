// The pushers, the script's own forces, and the slow motion of spins.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { encodeIteration } from "../../io/openpmd/write.ts";
import { assertAllNear, assertRelative } from "../support/compare.ts";
import { assertNear, run, start } from "../support/run.ts";

const PROTON_G = 5.5857;

function drifting(pusher) {
  return `
    param turns = 0
    let B0 = 1 kT
    let cyclotron = q_e * B0 / m_e
    let speed = sqrt(1 - 1 / 100^2)
    simulation pic { duration = 200 pi / cyclotron; step = 0.5 / cyclotron; pusher = ${pusher}; precision = f64 }
    field crossed: prescribed { E = [0, (1 - turns) * speed * c * B0, 0]; B = [0, 0, B0] }
    species probe: electron { particles = 1; momentum = [100 * speed * mc, 0, 0] }
    output u = mean(momentum of probe) in mc
    output state = particles(probe)
    output drift = energy_error`;
}

for (const pusher of ["boris", "vay", "higuera_cary"]) {
  Deno.test(`the ${pusher} pusher turns a particle once in a period, and keeps its energy`, async () => {
    const { values: { u } } = await run(drifting(pusher), { params: { turns: 1 } });
    assertNear(Math.hypot(...u), Math.sqrt(9999), 1e-11, "|u|");
    // The angle errs by less than 2π (ω dt)²/6, with ω dt = 0.005.
    assertNear(Math.atan2(u[1], u[0]), 0, 3e-5, "angle");
  });

  Deno.test(`the ${pusher} pusher ${pusher === "boris" ? "misses" : "keeps"} the balance E + v × B = 0`, async () => {
    const { values: { u, drift } } = await run(drifting(pusher));
    // Boris rotates at a γ that is too large by the share h²/2γ², with h = 0.25. So the force errs by as much.
    if (pusher === "boris") assertRelative(Math.abs(u[1]), 200 * Math.PI * 0.25 ** 2 / 2e4, 0.02, "u across");
    else assertAllNear(u, [Math.sqrt(9999), 0, 0], 1e-9, "u");
    assertNear(drift, 0, 1e-12, "budget");
  });
}

Deno.test("an openPMD file names the pusher", async () => {
  const names = { boris: "Boris", vay: "Vay", higuera_cary: "Higuera-Cary" };
  for (const [pusher, own] of Object.entries(names)) {
    await using simulation = await start(drifting(pusher));
    const series = { name: "state", pattern: "state_%T.h5", author: "", softwareVersion: "0" };
    const file = Buffer.from(encodeIteration(await simulation.dump("state"), series));
    assert.deepEqual(Object.values(names).filter((name) => file.includes(name)), [own]);
  }
});

Deno.test("forces add up, work on the budget, and are right to second order", async () => {
  const script = `
    param steps = 50
    let τ = 1 fs
    simulation pic { duration = 2 * τ; step = 2 * τ / steps; precision = f64 }
    species heavy: ion { Z = 1; mass = m_p; particles = 1; momentum = [m_p * c, 0, 0] }
    species light: photon { particles = 1; momentum = [m_p * c, 0, 0] }
    species trapped: electron { particles = 1; position = [1e-13 m, 0, 0] }
    process force { on = [heavy, light]; force = -momentum / τ }
    process force { on = [heavy, light]; force = [0, m_p * c * t / τ^2, 0] }
    process force { on = trapped; force = -m_e * position / τ^2 }
    output u = [mean(momentum.x of heavy), mean(momentum.y of heavy), mean(momentum.y of light)] / (m_p * c)
    output swing = mean(x of trapped) / 1e-13 m
    output drift = energy_error`;
  const exact = [Math.exp(-2), 1 + Math.exp(-2), 1 + Math.exp(-2), Math.cos(2)];
  for (const steps of [50, 500]) {
    const { values: { u, swing, drift } } = await run(script, { params: { steps } });
    assertAllNear([...u, swing], exact, (2 / steps) ** 2 / 2, `with ${steps} steps`);
    assertNear(drift, 0, 1e-12, "budget");
  }
});

Deno.test("an ion's spin runs ahead of its momentum by γ(g − 2)/2 turns in each", async () => {
  const { values } = await run(`
    simulation pic { duration = 2 pi * sqrt(2) * m_p / (q_e * 1 T); step = 0.002 * m_p / (q_e * 1 T) }
    field magnet: prescribed { B = [0, 0, 1 T] }
    species protons: ion { Z = 1; mass = m_p; g_factor = ${PROTON_G}; particles = 1; momentum = [m_p * c, 0, 0]; spin = [0.8, 0, 0.6] }
    output turned = mean(spin of protons)`);
  const angle = -2 * Math.PI * Math.SQRT2 * (PROTON_G / 2 - 1);
  // Rounding in f32, over 4400 steps.
  assertAllNear(values.turned, [0.8 * Math.cos(angle), 0.8 * Math.sin(angle), 0.6], 5e-5, "spin");
});

Deno.test("radiative polarization tends to 8/(5√3), in the time of Sokolov and Ternov", async () => {
  const { outputs } = await run(`
    let χ = 1e-4
    let γ = 1e12
    let τ = 8 / (5 * sqrt(3)) * γ * t_C / (alpha * χ^3)
    simulation pic { duration = 12 * τ; step = τ / 50; precision = f64 }
    field magnet: prescribed { B = [0, 0, χ / γ * B_S] }
    species minus: electron { particles = 1; momentum = [γ * mc, 0, 0] }
    species plus: positron { particles = 1; momentum = [γ * mc, 0, 0] }
    process radiative_polarization {}
    output along = [mean(spin.z of minus), mean(spin.z of plus)] every τ`);
  const limit = 8 / (5 * Math.sqrt(3));
  // The rate is lower by about 10χ than its limit at χ = 0, and the tables give the ratio to 1e-4.
  assertAllNear(outputs.along.series[1], [-1, 1].map((sign) => sign * limit * (1 - Math.exp(-1))), 1e-3, "after τ");
  assertAllNear(outputs.along.value, [-limit, limit], 1e-4, "in the end");
});

Deno.test("birefringence turns the Stokes vector about the field's own axis, at the weak-field rate", async () => {
  const { values } = await run(`
    let strength = 1e-3
    simulation pic { duration = 1 / (3 * alpha / (90 pi) * strength^2 * 2) * t_C }
    field magnet: prescribed { B = strength * B_S * [0, 1, 1] / sqrt(2) }
    species light: photon { particles = 1; momentum = [2 mc, 0, 0]; stokes = [0.6, 0, 0.8] }
    process birefringence {}
    output turned = mean([xi1, xi2, xi3] of light)`);
  // The force lies along (−1, 1)/√2 in (e1, e2), so light along e1 has ξ1 = 1 in its basis.
  assertAllNear(values.turned, [0.6, 0.8 * Math.sin(1), 0.8 * Math.cos(1)], 2e-4);
});
