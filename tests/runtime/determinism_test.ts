// A run is a pure function of its script, its params and its seed.
import assert from "node:assert/strict";
import { run, start } from "../support/run.ts";
import { box, cellParams, UNITS } from "../support/scripts.ts";

/** The sums of many rounded terms would show any change in any particle, and in the order of summing. */
const CASCADE = `
  param seeded = 1
  simulation pic { duration = 6 * τ; step = 0.1 * τ; seed = seeded }
  field magnet: prescribed { B = [300, -500, 800] * B1 }
  species positrons: positron {}
  species light: photon {}
  process compton { min_energy = 50 mc2 }
  process breit_wheeler {}
  let all = [electrons, positrons, light]
  output numbers = [macroparticles(positrons), macroparticles(light)]
  output sums = sum([x / ℓ, energy / mc2, helicity, id] of all) every 2.5 * τ
  output spread = std(momentum of all by bins(generation, 0..4, 4))
  output budget = [energy_error, radiated_energy / sum(energy of all)]
`;

const RUNS = {
  "on a grid": {
    params: cellParams([70, 37]),
    script: `${UNITS} ${box(2)} ${CASCADE}
      species electrons: electron { density = n1; per_cell = 2; temperature = 300 mc2 }
      output fields = std([E.x / E1, B.z / B1, J.y / (q_e * n1 * c), gauss_error / (q_e * n1)] of grid)
    `,
  },
  "without a grid": {
    script: `${UNITS} ${CASCADE}
      species electrons: electron { particles = 5003; position = [normal(0, ℓ), 0, 0]; temperature = 300 mc2 }
    `,
  },
};

/** A run starts without waiting for its workers, and a short one could be over before they join. */
const WORKERS_START_MS = 400;

for (const [where, { script, params }] of Object.entries(RUNS)) {
  let known;
  const plain = () => known ??= run(script, { params });

  Deno.test(`a cascade ${where} is the same to the bit on 1, 2 and 3 threads`, async () => {
    const { outputs, values } = await plain();
    assert.ok(values.numbers[0] > 100);
    for (const threads of [2, 3]) {
      await using simulation = await start(script, { params, threads });
      assert.equal(simulation.backend.threads, threads);
      await new Promise((resolve) => setTimeout(resolve, WORKERS_START_MS));
      assert.deepEqual((await simulation.run()).outputs, outputs);
    }
  });

  Deno.test(`neither the batching of steps nor asking for outputs changes a cascade ${where}`, async () => {
    await using simulation = await start(script, { params });
    for (const count of [0, 1, 1, 7, 2, 13, 1, 20]) {
      await simulation.step(count);
      await (count % 2 ? simulation.results() : simulation.output("spread"));
    }
    assert.equal(simulation.progress.step, 45);
    assert.deepEqual((await simulation.run()).outputs, (await plain()).outputs);
  });

  Deno.test(`another seed gives another cascade ${where}`, async () => {
    const sums = [(await plain()).values.sums[1]];
    for (const seeded of [2, 2 ** 32 + 1]) {
      sums.push((await run(script, { params: { ...params, seeded } })).values.sums[1]);
    }
    assert.equal(new Set(sums).size, 3);
  });
}

Deno.test("storage grows to hold 20000 times the starting particles", async () => {
  const script = `
    let γ = 1e6
    simulation pic { duration = 2e4 * γ * t_C / (alpha * 1e-5 * 5 / (2 * sqrt(3))); step = 1e5 * γ * t_C / alpha * 100 }
    field magnet: prescribed { B = [0, 0, 1e-5 / γ * B_S] }
    species beam: electron { particles = 20; momentum = [γ * mc, 0, 0] }
    species light: photon {}
    process compton {}
    output yield = count(light) / count(beam)
    output lost = 1 - (sum(energy of [beam, light]) + radiated_energy) / (20 * γ * mc2)
  `;
  const { values } = await run(script);
  // The classical rate does not depend on the energy. Four standard errors, and the tables' 2e-4.
  assert.ok(Math.abs(values.yield / 2e4 - 1) < 4 / Math.sqrt(4e5) + 2e-4, `${values.yield}`);
  // One photon in six is softer than half the rounding of the electron's momentum, 6e-8, and leaves it unchanged.
  assert.ok(Math.abs(values.lost) < 2e4 / 6 * 3e-8, `${values.lost}`);
});
