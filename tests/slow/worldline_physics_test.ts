// The worldline core's methods against each other, and its errors. validation/ has the reference values.
import assert from "node:assert/strict";
import { TARGETS } from "../support/backends.ts";
import { assertNear, run } from "../support/run.ts";
import { assertAgrees, HELIX, RIPPLE, THREE, UNIFORM, worldline } from "../support/worldline.ts";

const OBLIQUE = "output oblique = velocity_shift(0, [0.6, 0.8, 0] * mc, [0.8, -0.6, 0.5]) / (κ * b^2)";
const f32 = (params) => ({ precision: "f32", params });

const runs = new Map();

/** A run in f32 that several tests compare with. */
function once(script, params) {
  const key = JSON.stringify([script, params]);
  if (!runs.has(key)) runs.set(key, run(script, f32(params)));
  return runs.get(key);
}

function assertAllAgree({ outputs }, reference, sharp) {
  for (const [name, { value, error }] of Object.entries(reference.outputs)) {
    assertAgrees(outputs[name], value, sharp, name, error);
  }
}

for (const matter of ["scalar", "spinor"]) {
  Deno.test(`4D loops without a control variate give the closed forms for ${matter}s`, async () => {
    const outputs = `${THREE}\n${OBLIQUE}
      output tensor = polarization_tensor(0, [1, 1, 1, 1] * mc, [1, 0, 0, 0], [1, 0, 0, 1]) / κ`;
    const symmetric = "[0, -z, y] * b * B_S / 2";
    const [loops, exact] = await Promise.all(
      ["false", "true"].map((flag) =>
        run(worldline(`matter = ${matter}; control_variate = ${flag}`, symmetric, outputs), f32({ b: 0.5, n: 65536 }))
      ),
    );
    assertAllAgree(loops, exact, 0.1);
  });

  Deno.test(`the fast path gives the closed forms for oblique and hard photons, for ${matter}s`, async () => {
    const params = matter === "scalar" ? { b: 1, w: 1.9, n: 16384 } : { b: 0.5, w: 1.5, n: 16384 };
    const [loops, exact] = await Promise.all(
      ["automatic", "general"].map((method) =>
        run(worldline(`matter = ${matter}; method = ${method}`, UNIFORM, THREE + OBLIQUE), f32(params))
      ),
    );
    assertAllAgree(loops, exact, 0.005);
  });

  for (const { name, test, ...target } of TARGETS.slice(1)) {
    test(`the general path agrees with the fast one in a ripple, for ${matter}s on ${name}`, async () => {
      const script = (method) => worldline(`matter = ${matter}; method = ${method}`, RIPPLE, THREE + OBLIQUE);
      const n = target.backend === "wasm" ? 16384 : 2048;
      const general = await run(script("general"), { ...target, params: { n } });
      assertAllAgree(general, await once(script("automatic"), { n: 8192 }), 4 / Math.sqrt(n));
    });
  }
}

Deno.test("any change of gauge changes nothing within the errors", async () => {
  const gauged = `${RIPPLE} + [0, cos(y / l_C) * sin(z / l_C), sin(y / l_C) * cos(z / l_C)] * 0.1 B_S * l_C`;
  assertAllAgree(await run(worldline("", gauged), f32({ n: 16384 })), await once(worldline("", RIPPLE), {}), 0.03);
});

Deno.test("ordered products of spin matrices agree with the fast path where the field only seems to turn", async () => {
  const outputs = `
    output par = velocity_shift(0, [-0.8, 0.6, 0] * w * mc, [0.6, 0.8, 0]) / (κ * b^2)
    output perp = velocity_shift(0, [-0.8, 0.6, 0] * w * mc, [0, 0, 1]) / (κ * b^2)
    output L = lagrangian(0) / m4`;
  const tilted = await run(worldline("", `[-0.8, 0.6, 0] * ${RIPPLE}.y`, outputs), f32({ n: 8192 }));
  assertAllAgree(tilted, await once(worldline("", RIPPLE), {}), 0.03);
});

Deno.test("in a strong helical field, a soft photon feels the curvature of the Lagrangian", async () => {
  // A uniform field b along z adds −Π b²/2e²k² to L. On the same loops, ±b cancel most of the noise.
  const [params, b, k] = [{ b1: 0.5, q: 2, n: 8192, N: 32 }, 0.05, 0.05];
  const script = worldline(
    "control_variate = false",
    `${HELIX} + [0, b * B_S * x, 0]`,
    "output L = lagrangian(0) / m4",
  );
  const curvatures = [];
  for (let draw = 1; draw <= 8; draw++) {
    const [low, middle, high] = await Promise.all(
      [-b, 0, b].map((b) => run(script, { params: { ...params, n: 4096, b, draw } })),
    );
    curvatures.push((low.values.L - 2 * middle.values.L + high.values.L) / b ** 2 * (4 * Math.PI) ** 2);
  }
  const mean = curvatures.reduce((a, b) => a + b) / 8;
  const error = Math.hypot(...curvatures.map((own) => own - mean)) / Math.sqrt(56);
  const tensor = `output a = -polarization_tensor(0, [${k} * mc, 0, 0, 0], [0, 1, 0, 0], [0, 1, 0, 0]) / (κ * ${k}^2)`;
  const { outputs } = await run(worldline("", HELIX, tensor), f32({ ...params, n: 32768 }));
  // Both differences add their own term of the next order: Π0 = −2k⁴/15, and L = 2b⁴/45.
  assertAgrees(outputs.a, mean + 2 * k ** 2 / 15 - 4 * b ** 2 / 45, 0.05, "the response", error);
  assert.ok(error < 0.1 * mean);
});

for (const [method, n] of [["automatic", 1024], ["general", 2048]]) {
  Deno.test(`about 68% of seeds fall within one error, with the method ${method}`, async () => {
    const outputs = "output a = velocity_shift(0, [0, w * mc, 0], [1, 0, 0])";
    const script = worldline(`matter = scalar; coupling = 1 / 4 pi; method = ${method}`, RIPPLE, outputs);
    const [seeds, misses] = [200, []];
    for (let draw = 1; draw <= seeds; draw++) {
      const { value, error } = (await run(script, f32({ n, draw }))).outputs.a;
      // The sum of the reference's harmonics, which is known far better than these errors.
      misses.push(Math.abs(value - 3.6064e-6) / error);
    }
    // Three standard deviations of a binomial share.
    for (const [width, share] of [[1, 0.68], [2, 0.95]]) {
      const within = misses.filter((miss) => miss < width).length / seeds;
      assertNear(within, share, 3 * Math.sqrt(share * (1 - share) / seeds), `the share within ${width}`);
    }
  });
}
