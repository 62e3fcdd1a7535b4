// The time steps: their order, their tolerance, and what they must conserve.
import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { compile, Simulation } from "../../mod.ts";
import { assertAllNear } from "../support/compare.ts";
import { assertNear, start } from "../support/run.ts";
import { L_C, valuesOf } from "./support.ts";

const WELL = "V = -depth * mc2 * (1 + 0.5 * sin(t / t_C)) * exp(-(x / 2 l_C)^2)";
const WAVE = "A = [0, 0.7 mc / q_e * cos(2 pi * x / 24 l_C - t / t_C), 0]";
const UNIFORM = "A = [0.7 mc / q_e * sin(t / t_C), 0, 0]; V = depth * mc2 * cos(t / t_C)";

function script(settings, potential) {
  return `param steps = 16; param depth = 1; param wanted = 1e-6
    simulation dirac { duration = 2 t_C; ${settings} }
    grid { x = -12 l_C..12 l_C; cells = [64] }
    field f: potential { ${potential} }
    species e: electron { width = 1 l_C; momentum = [0.5 mc, 0, 0] }
    output state = mesh([psi1, psi2, 0]); output total = integral(density of grid)`;
}

async function finalState(source, params) {
  await using simulation = await start(source, { params });
  const { outputs } = await simulation.run();
  // Each factor is unitary, so only rounding changes the norm.
  assertNear(outputs.total.value, 1, 1e-12, "the norm");
  const dump = await simulation.dump("state");
  return [0, 1, 2, 3].flatMap((k) => valuesOf(dump, k)).map((value) => value * Math.sqrt(24 * L_C / 64));
}

const distance = (a, b) => Math.hypot(...a.map((value, k) => value - b[k]));
const FIXED = "step = 2 t_C / steps";

const ORDERS = [
  ["Strang splitting", `${FIXED}; scheme = strang`, WELL, 2],
  ["compact splitting", FIXED, WELL, 4],
  ["Blanes-Moan splitting", FIXED, `${WELL}; ${WAVE}`, 4],
  ["Magnus steps", FIXED, UNIFORM, 4],
];

for (const [name, settings, potential, order] of ORDERS) {
  Deno.test(`the error of ${name} has order ${order}, and the norm stays 1`, async () => {
    const source = script(settings, potential);
    const states = [];
    for (const steps of [16, 32, 64]) states.push(await finalState(source, { steps }));
    // The next term of the error is smaller by the step's square, about 1/50.
    assertNear(Math.log2(distance(states[0], states[1]) / distance(states[1], states[2])), order, 0.05, "the order");
    await using simulation = await start(source);
    assert.match(simulation.plan.facts[0][1], new RegExp(name));
  });
}

Deno.test("the chosen step meets the tolerance, and is not wastefully short", async () => {
  for (const [depth, wanted] of [[1, 1e-4], [1, 1e-9], [6, 1e-6]]) {
    const exact = await finalState(script(FIXED, WELL), { steps: 2048, depth });
    const error = distance(await finalState(script("tolerance = wanted", WELL), { wanted, depth }), exact);
    // It aims at half the tolerance. Twice the steps would give a sixteenth of that.
    assert.ok(error < wanted && error > wanted / 32, `${error} for a tolerance of ${wanted}`);
  }
});

Deno.test("the tolerance is met even where momenta wrap round the grid, which lowers the order", async () => {
  const fast = (settings) => script(settings, WELL).replace("0.5 mc, 0, 0", "7 mc, 0, 0");
  const exact = await finalState(fast(FIXED), { steps: 2048 });
  for (const wanted of [1e-4, 1e-5]) {
    assert.ok(distance(await finalState(fast("tolerance = wanted"), { wanted }), exact) < wanted);
  }
});

Deno.test("a pulse far shorter than the first trials' steps is resolved, or a given step is warned of", async () => {
  // A uniform V only turns the phase, by its integral: here π/2.
  const flash = (settings) =>
    script(settings, "V = depth * sqrt(pi) / 2 * mc2 / 5e-4 * exp(-((t / t_C - 0.79) / 5e-4)^2)");
  const [free, turned] = [await finalState(flash(""), { depth: 0 }), await finalState(flash(""))];
  const [re1, im1, re2, im2] = [0, 1, 2, 3].map((k) => free.slice(64 * k, 64 * (k + 1)));
  const negated = (values) => values.map((value) => -value);
  assertNear(distance(turned, [...im1, ...negated(re1), ...im2, ...negated(re2)]), 0, 1e-6, "the distance");

  await using stepped = await start(flash(`${FIXED}; tolerance = wanted`));
  assert.deepEqual(stepped.warnings.map(({ code }) => code), ["tolerance-not-met"]);
});

Deno.test("a change of gauge changes no density, current or kinetic momentum", async () => {
  // A gains ∇Λ and φ loses ∂Λ/∂t, with Λ = g (ħ/q_e) sin(k x) cos(t/t_C). An electron's phase changes by −q_e Λ/ħ.
  const source = `param g = 0
    let k = 2 pi / 12 l_C
    simulation dirac { duration = 2 t_C; step = t_C / 64 }
    grid { x = -12 l_C..12 l_C; cells = [64] }
    field own: potential { phi = 0.5 mc2 / q_e * cos(k * x) }
    field gauge: potential {
      A = [g * hbar / q_e * k * cos(k * x) * cos(t / t_C), 0, 0]
      phi = g * hbar / q_e / t_C * sin(k * x) * sin(t / t_C)
    }
    species e: electron { envelope = exp(-(x / 2 l_C)^2 - i * g * sin(k * x)); spinor = [1, 0.5 * i] }
    output seen = [integral(x * density of grid) / l_C, integral(current.x of grid) / c, mean_momentum.x / mc]
    output phase = probe(psi1, [3 l_C]) * sqrt(l_C)`;
  const results = [];
  for (const g of [0, 1]) {
    await using simulation = await start(source, { params: { g } });
    results.push((await simulation.run()).outputs);
  }
  // The steps leave an error of about 1e-10.
  assertAllNear(results[1].seen.value, results[0].seen.value, 1e-8);
  const [before, after] = results.map(({ phase: { value } }) => Math.atan2(value.im, value.re));
  assertNear(Math.sin(after - before), Math.sin(-Math.cos(2)), 1e-7, "the change of phase");
});

Deno.test("threads, outputs and checkpoints change no bit of a Dirac run", async () => {
  const source = `simulation dirac { duration = 3 t_C; tolerance = 1e-3 }
    grid { x = -24 l_C..24 l_C; cells = [128] }
    field f: potential { V = -2 mc2 * sin(t / t_C)^2 * sech(x / 2 l_C)^2 }
    species e: positron { width = 1 l_C }
    process pair_creation {}
    output made = pairs every 1 t_C
    output spread = integral(x^2 * (density + electron_density + positron_density) of grid)`;
  const program = await compile(source, { backends: ["wasm"], cache: diskCache });
  await using plain = await Simulation.create(program, { threads: 1 });
  const { outputs } = await plain.run();

  await using first = await Simulation.create(program, { threads: 3 });
  assert.equal(first.backend.threads, 3);
  await first.step(7);
  await first.output("spread");
  await first.step(2);
  await using second = await Simulation.restore(program, await first.checkpoint(), { threads: 2 });
  assert.deepEqual((await second.run()).outputs, outputs);

  await using streamed = await Simulation.create(program, { threads: 1, maxMemory: 1e6 });
  assert.match(String(streamed.plan.facts), /streamed/);
  assert.deepEqual((await streamed.run()).outputs, outputs);
});
