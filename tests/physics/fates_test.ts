// Processes that end a particle, and the options that change only the noise.
import { assertAllNear } from "../support/compare.ts";
import { functionTable } from "../support/reference.ts";
import { assertNear, run } from "../support/run.ts";
import assert from "node:assert/strict";

const SAMPLES = 100000;
const C0 = 0.0072973525693 / (Math.sqrt(3) * Math.PI);
const PAIRS = functionTable("pair_totals").rows.find(({ chi }) => chi === 1);
const SIGMA = (Z) => functionTable("bethe_heitler_totals").rows.find((row) => row.Z === Z && row.omega === 2000).sigma;

/** Four standard errors of a share. */
const noiseOf = (share) => 4 * Math.sqrt(share * (1 - share) / SAMPLES);

/** Photons at χ = 1, for as long as an unpolarized one takes to decay. */
const DECAYING = `
  param steps = 1
  let τ = 2000 * t_C / ${C0 * PAIRS.B0}
  simulation pic { duration = τ; step = τ / steps }
  field magnet: prescribed { B = [0, 0, B_S / 2000] }
  species light: photon { particles = ${SAMPLES}; momentum = [2000 mc, 0, 0]; stokes = [0, 0.6, 0] }
  species minus: electron {}
  species plus: positron {}
  output left = count(light) / ${SAMPLES}
  output linear = mean(xi3 of light)
  output drift = energy_error`;

/** The mean of `f` over the rates, in 1/τ, of the two linear states. */
function overStates(f) {
  return (f(1 - PAIRS.B3 / PAIRS.B0, 1) + f(1 + PAIRS.B3 / PAIRS.B0, -1)) / 2;
}

Deno.test("processes that compete for a photon get their true shares in one long step", async () => {
  const { values } = await run(`${DECAYING}
    species gold: atom { Z = 79; density = 0.5 / (${SIGMA(79)} barn * c * τ) }
    species gas: atom { Z = 1; density = 0.25 / (${SIGMA(1)} barn * c * τ) }
    species in_gold: positron {}
    species in_gas: positron {}
    species shifted: photon {}
    process breit_wheeler { on = light; positrons = plus }
    process bethe_heitler { on = light; target = gold; positrons = in_gold }
    process bethe_heitler { on = light; target = gas; positrons = in_gas }
    process conversion { on = light; rate = 0.125 / τ; into = shifted }
    process conversion { on = light; rate = 0.125 / τ }
    output shares = [count(in_gold), count(in_gas), count(shifted)] / ${SAMPLES}
    output in_field = count(plus) / ${SAMPLES}`);
  const exposure = (rate) => (1 - Math.exp(-rate - 1)) / (rate + 1);
  const expected = [
    ...[0.5, 0.25, 0.125].map((own) => own * overStates(exposure)),
    overStates((rate) => rate * exposure(rate)),
  ];
  [...values.shares, values.in_field].forEach((share, k) =>
    assertNear(share, expected[k], noiseOf(expected[k]), `share ${k}`)
  );
  assertNear(values.left, overStates((rate) => Math.exp(-rate - 1)), noiseOf(0.14), "survivors");
});

Deno.test("`boost` makes more and lighter pairs, and changes no weighted result", async () => {
  const script = `${DECAYING}
    param bias = 1
    process breit_wheeler { boost = bias }
    output made = count(plus) / ${SAMPLES}
    output simulated = macroparticles(plus) / ${SAMPLES}`;
  const left = overStates((rate) => Math.exp(-rate));
  for (const [bias, steps, simulated] of [[1, 20, 1 - left], [4, 20, 3.9], [100, 2, 2]]) {
    const { values } = await run(script, { params: { bias, steps } });
    assertNear(values.left, left, noiseOf(left), `survivors at ${bias}`);
    assertNear(values.left + values.made, 1, 1e-6, "weight");
    assertNear(values.linear, overStates((rate, sign) => sign * Math.exp(-rate)) / left, 1e-3, "ξ3");
    // One pair in a step at most, and else `bias` times the chance of a step, which the survivors' ξ3 lowers by 4%.
    assertNear(values.simulated, simulated, 0.06 * simulated, "simulated pairs");
    // Each decay errs by a few mc²/γ, of 2000 mc².
    assertNear(values.drift, 0, 1e-5, "budget");
  }
});

Deno.test("`collapse` gives pure states, with the means of mixed ones", async () => {
  const script = (collapse) => `
    simulation pic { duration = 3e5 t_C; step = 1e4 t_C }
    field magnet: prescribed { B = [0, 0, 1e-3 B_S] }
    species beam: electron { particles = ${SAMPLES / 2}; momentum = [4000 mc, 0, 0]; spin = [0, 0, 0.6] }
    species light: photon {}
    species minus: electron {}
    species plus: positron {}
    process compton { collapse = ${collapse} }
    process breit_wheeler { electrons = minus; collapse = ${collapse} }
    output means = [mean(spin.z of beam), mean(xi3 of light), mean(spin.z of plus)]
    output counts = [count(beam), count(light), count(plus)]
    output least = [min(norm(spin) of beam), min(norm([xi1, xi2, xi3]) of light), min(norm(spin) of [minus, plus])]`;
  const [{ values: mixed }, { values: pure }] = [await run(script(false)), await run(script(true))];
  assertAllNear(pure.least, [1, 1, 1], 1e-4, "least degree");
  assert.ok(mixed.least.every((degree) => degree < 0.9));
  mixed.means.forEach((mean, k) => assertNear(pure.means[k], mean, 4 * Math.sqrt(2 / pure.counts[k]), `mean ${k}`));
});
