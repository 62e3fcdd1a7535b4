import { gpuTest } from "../support/backends.ts";
import { assertRelative } from "../support/compare.ts";
import { testExample } from "../support/examples.ts";
import { assertExpectationsHold, assertNear, example, run } from "../support/run.ts";

testExample("vacuum_slowdown", { "wasm f64": {}, "wasm f32": {}, "webgpu": ["200 um", "20 um"] });
testExample("vacuum_flip", { "wasm f64": {} });
testExample("vacuum_mixing", { "wasm f64": {} });
testExample("vacuum_x_ray", { "wasm f64": {} });

// In f32 these need only be within 0.1%. A software GPU is slow, so their grids are coarser.
for (
  const [name, params] of [["vacuum_flip", { probe_wavelength: "800 nm", nodes: 800 }], ["vacuum_mixing", {
    nodes: 16,
  }]]
) {
  gpuTest(`${name}.qed is within 0.1% on webgpu`, async () => {
    const source = example(name).replace(/within [\d.]+ %/g, "within 0.1 %").replace(
      "duration =",
      "tolerance = 1e-3; duration =",
    );
    // A probe's envelope adds (λ/2πτ)² to its mean k², which is 0.1% at this wavelength.
    const widened = source.replace("expect flipped =", "expect flipped / (1 + (probe_wavelength / (2 pi * 4 um))^2) =");
    assertExpectationsHold(await run(widened, { backend: "webgpu", params }));
  });
}

const spectral = (name) => example(name).replace("order = 13", "order = spectral");

// On these grids the harmonics alias, but onto no wave that could travel.
for (const [angle, nodes] of [["180 deg", 140], ["135 deg", 168], ["90 deg", 140]]) {
  Deno.test(`vacuum_angles.qed meets its expectations at ${angle}, on a small spectral grid`, async () => {
    const params = { angle, approach: "10 um", nodes, accuracy: 1e-2 };
    assertExpectationsHold(await run(spectral("vacuum_angles"), { params }));
  });
}

Deno.test("what the theory of vacuum_angles.qed leaves out falls as the square of the waist", async () => {
  const [narrow, wide] = await Promise.all(["1.6 um", "2.3 um"].map(async (radius) => {
    const params = { angle: "90 deg", radius, approach: "12 um", nodes: 168, accuracy: 1e-2 };
    return (await run(spectral("vacuum_angles"), { params })).expectations[0].value - 1;
  }));
  // The pulses' length adds a part that does not fall, of the order of (λ/2π length)² = 0.1%.
  assertNear((wide * 2.3 ** 2 - narrow * 1.6 ** 2) / (2.3 ** 2 - 1.6 ** 2), 0, 0.01, "the excess of a plane wave");
});

Deno.test("vacuum_3d.qed meets its expectations, on a small spectral grid", async () => {
  let photons = 0;
  const onDump = ({ name, components: [{ data, unitSI }] }) => {
    if (name === "by_mode") photons = data.reduce((a, b) => a + b) * unitSI;
  };
  const results = await run(spectral("vacuum_3d"), { params: { nodes_per_wavelength: 3.5, accuracy: 1e-2 }, onDump });
  assertExpectationsHold(results);
  assertRelative(photons, results.values.photons, 1e-5, "the sum of the spectrum, in f32");
});
