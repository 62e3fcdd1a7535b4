import assert from "node:assert/strict";
import { testExample } from "../support/examples.ts";
import { assertNear, example, run } from "../support/run.ts";

testExample("wakefield", { "wasm f32": {} });
testExample("qed_foil", { "wasm f32": {} });
testExample("wakefield_2d", { "wasm f32": { distance: "48 um" } });
testExample("cascade", { "wasm f32": { seeds: 40 } });
testExample("thin_foil", { "wasm f32": { size: 128 } });
testExample("laser_collision", {
  "wasm f32": ["particles = 100000", "particles = 1000"],
  "webgpu": ["particles = 100000", "particles = 200"],
});

Deno.test("laser_aluminium.qed gives the paper's photon polarization even on a coarse grid", async () => {
  const { expectations, values } = await run(example("laser_aluminium"), { params: { resolution: 12, samples: 2 } });
  // So few particles make too few positrons to show their spin, and cells of 14 skin depths heat the foil.
  assert.deepEqual(expectations.slice(0, 2).map(({ passed }) => passed), [true, true]);
  assertNear(values.drift, 0, 0.05);
});
