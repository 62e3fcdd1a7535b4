import assert from "node:assert/strict";
import { TARGETS } from "../support/backends.ts";
import { assertNear, run, start } from "../support/run.ts";
import {
  assertAgrees,
  RIPPLE,
  TENSOR,
  UNIFORM,
  UNIFORM_LAGRANGIANS,
  UNIFORM_SHIFTS,
  worldline,
} from "../support/worldline.ts";

for (const matter of ["scalar", "spinor"]) {
  for (const { name, test, ...target } of TARGETS) {
    test(`the fast path gives the values of a uniform field for ${matter}s on ${name}`, async () => {
      for (const [b, par, perp] of UNIFORM_SHIFTS[matter].slice(0, target.backend === "wasm" ? 4 : 2)) {
        const params = { b, n: 2048, w: b < 0.1 ? 1e-6 : 0.1 };
        const { outputs, diagnostics } = await run(worldline(`matter = ${matter}`, UNIFORM), { ...target, params });
        const L = UNIFORM_LAGRANGIANS[matter][b];
        for (const [name, expected] of Object.entries({ par, perp, ...L && { L } })) {
          assertAgrees(outputs[name], expected, 0.025, `${name} at b = ${b}`);
        }
        assert.deepEqual(diagnostics, []);
      }
    });
  }
}

Deno.test("the tensor is transverse, symmetric and linear, in a field too", async () => {
  const outputs = `${TENSOR}
    output ward = Π(1, [1, 1, 1, 1], [1, 0, 0, 0])
    output P21 = Π(1, [0, 1, 0, 0], [1, 0, 0, 0])
    output row = P11 + P12 + Π(1, [1, 0, 0, 0], [0, 0, 1, 0]) + Π(1, [1, 0, 0, 0], [0, 0, 0, 1])`;
  const { values } = await run(worldline("control_variate = false", RIPPLE, outputs), { params: { n: 256, N: 16 } });
  assert.ok(Math.abs(values.P12) > 0.1);
  assert.equal(values.ward, 0);
  // Each loop obeys these, so only rounding is left.
  assertNear(values.row, 0, 1e-10);
  assertNear(values.P21, values.P12, 1e-10);
});

Deno.test("any choice of axes takes the fast path, and gives the same", async () => {
  const turned = worldline(
    "",
    "[0, 0, -B_S * (b * x + b1 * l_C * sin(q * x / l_C) / q)]",
    `output par = velocity_shift([1e6, 5, -3] * l_C, [0, 0, -w * mc], [0, 2, 0]) / (κ * b^2)
     output perp = velocity_shift(0, [0, 0, w * mc], [1, 0, 0]) / (κ * b^2)
     output L = lagrangian(0) / m4`,
  );
  await using simulation = await start(turned, { precision: "f32" });
  assert.match(String(simulation.plan.facts), /fast path: loops in x \(y, z, t integrated out\)/);
  const [{ outputs }, usual] = [await simulation.run(), await run(worldline("", RIPPLE))];
  for (const [name, { value, error }] of Object.entries(usual.outputs)) {
    assertAgrees(outputs[name], value, 0.01, name, error);
  }
});

Deno.test("a change of gauge by a quadratic function changes no loop", async () => {
  const gauged = `${RIPPLE} + [y, x + 2 * z, 2 * y - z + 7 l_C] * 0.3 B_S`;
  const outputs = "output shift = velocity_shift(0, [0.1, 0.2, 0.3] * mc, [2, -1, 0]); output L = lagrangian(0)";
  const [plain, other] = await Promise.all(
    [RIPPLE, gauged].map((A) =>
      run(worldline("matter = scalar; method = general", A, outputs), { params: { n: 256 } })
    ),
  );
  // Rounding, which the Lagrangian's counterterm magnifies.
  for (const name of ["shift", "L"]) assertNear(other.values[name] / plain.values[name], 1, 1e-8, name);
});

Deno.test("in a strong helical field, the fast path gives the velocity shift of the spectrum", async () => {
  const helix = "[cos(q * z / l_C), sin(q * z / l_C), 0] * b * B_S * l_C / q";
  // A move along z turns the helix, so the mean over z is one over directions. These two cancel cos 2φ, 4φ and 6φ.
  const outputs = `
    let shift(φ) = velocity_shift(0, [cos(φ), sin(φ), 0] * w * mc, [-sin(φ), cos(φ), 0]) / κ
    output average = (shift(pi / 8) + shift(3 * pi / 8)) / 2`;
  const params = { b: 6, q: 3, w: 0.5, n: 16384 };
  const { average } = (await run(worldline("matter = scalar", helix, outputs), { params })).outputs;
  // From tests/reference/helix_photon.py 2 3 0.5 1.4. The current that `a` drives across z makes 3% of it.
  assertAgrees(average, 0.009602, 0.003, "the shift");
});

Deno.test("a field that varies over metres gives the values of a uniform one at each place", async () => {
  const outputs = `
    let height = 1 m * atan(1)
    let here = b / sqrt(2)
    output par = velocity_shift([0, 0, height], [0, w * mc, 0], [1, 0, 0]) / (κ * here^2)
    output L = lagrangian([0, 0, height]) / m4`;
  const script = worldline("", "[0, -b * B_S * 1 m * sin(z / 1 m), 0]", outputs);
  for (const [b, par] of UNIFORM_SHIFTS.spinor.slice(0, 2)) {
    const params = { b: b * Math.SQRT2, w: b < 0.1 ? 1e-6 : 0.1, n: 1 };
    const { values, diagnostics } = await run(script, { precision: "f32", params });
    // The values are known to six digits.
    assertNear(values.par / par, 1, 5e-6, `par at b = ${b}`);
    assertNear(values.L / UNIFORM_LAGRANGIANS.spinor[b], 1, 5e-6, `L at b = ${b}`);
    assert.deepEqual(diagnostics, []);
  }
});
