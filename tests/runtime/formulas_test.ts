// Formulas in kernels, which scale SI values into range, against the same formulas worked out by the host in f64.
import assert from "node:assert/strict";
import { assertAllNear, assertRelative } from "../support/compare.ts";
import { run } from "../support/run.ts";
import { EPSILON, PRECISIONS } from "../support/scripts.ts";

/** Of a position X, Y, an energy W and a momentum P. */
const FORMULAS = [
  "X^5 * Y^4",
  "W^3 / (hbar * c)^3",
  "P^2 / (2 * m_e)",
  "sqrt(W^2 - (P * c)^2)",
  "(X / Y)^2 * X^-3",
  "(abs(X) / 1 um)^(Y / 1 um)",
  "(W / 1 eV)^1.5",
  "(W / 1 keV)^7",
  "(W / 1 J)^(1 / 3)",
  "W^5",
  "(W / 1 keV)^power",
  "(X / 1 um)^power",
  "log(W / 1 J) + log(-X / 1 m)",
  "log(1 + (Y / 1 nm)^8)",
  "exp(-(X^2 + Y^2) / (2 um)^2)",
  "1e60 * exp(-X / 1 um)",
  "exp(-((X / 3 um)^2)^5)",
  "exp(-(X^20 + Y^20) / (2.3 um)^20) - X^21 / (2.3 um)^21",
  "1 / (1 + exp((Y - 1 um) / 0.1 um))",
  "sech(X / 0.3 um) + tanh(Y / 3 um) + erf(Y / 2 um)",
  "sin(X / 1 um) * cos(1e3 + Y / 2 um) / tan(W / mc2)",
  "asin(Y / 2 um) + acos(X / 3 um) + atan(P / mc) + sinh(X / Y)",
  "atan2(X, Y) + atan2(P, 1 mc)",
  "min(X, 1e30 m) + max(Y, -1e30 m) + clamp(X, -1 um, 1 um)",
  "max(W, 1e-60 J)",
  "min(W, 1e-40 J)",
  "if(X < 0, Y, 1e30 m)",
  "if(X > 0, 1e20 m, 1 pm)",
  "if(X < 0, W^4, 0)",
  "if(X > 0, sqrt(X / 1 um), 2)",
  "if(nought > 0, X / nought, Y)",
  "Y + nought * X + (nought * X)^2 / 1 um",
  "1 + nought * X / 1 um * exp(-(Y / 1 um)^2) + abs(nought * Y) / 1 um + sqrt(nought * Y / 1 um) + sin(nought * X / 1 um)",
  "exp(-(X / (1 um / nought))^2) + max(nought * X, nought * Y) / 1 um + (nought * X >= 0) + atan2(nought * Y, 1 um)",
  "sign(X) * abs(P) * (Y > 0) * (not X > 0 or Y < 0)",
  "mod(X, 1 um) + floor(Y / 0.3 um) * 1 um",
  "abs(exp(i * X / 1 um) / (1 + i * Y / 1 um)^2) + im(sqrt(X / 1 um + i))",
  "norm(cross([X, Y, 0], [P, 0, P]))",
];

for (const precision of PRECISIONS) {
  Deno.test(`kernels agree with the host on formulas of very large and very small values in ${precision}`, async () => {
    const { values } = await run(
      `
      param power = 6; param nought = 0
      simulation pic { duration = 1 as; step = 1 as }
      species one: electron { particles = 1; position = [-2.3 um, 1.7 um, 0]; momentum = [0.75 mc, 0, 0]; mobile = false }
      ${
        FORMULAS.map((formula, k) => `
        let f${k}(X, Y, W, P) = ${formula}
        output kernel${k} = mean(f${k}(x, y, energy, momentum.x) of one)
        output host${k} = f${k}(-2.3 um, 1.7 um, 1.25 mc2, 0.75 mc)
      `).join("")
      }
    `,
      { precision },
    );
    // Powers and exponentials magnify the rounding of their arguments up to some tens of times.
    const misses = FORMULAS.map((formula, k) => [formula, values[`kernel${k}`], values[`host${k}`]])
      .filter(([, kernel, host]) => !(Math.abs(kernel / host - 1) < 100 * EPSILON[precision]));
    assert.deepEqual(misses, []);
  });

  Deno.test(`floor and mod are exact for whole numbers in ${precision}`, async () => {
    const { values } = await run(
      `
      simulation pic { duration = 1 fs; step = 1 fs }
      species many: electron { particles = 1000 }
      output multiples = macroparticles(many where mod(id, n) == 0) for n in points(1..128, 128)
      output literal = [${[3, 7, 41, 47, 49, 93].map((n) => `macroparticles(many where mod(id, ${n}) == 0)`)}]
      output shifted = [sum(floor((id + 1) / 49) of many), count(many where mod(3 * id + 2, 7) == 0), min(mod(-id, 41) of many)]
      output equal = macroparticles(many where id == n) + macroparticles(many where id / 10 <= n) for n in points(0..99, 100)
    `,
      { precision },
    );
    assert.deepEqual(values.multiples, Array.from({ length: 128 }, (_, k) => Math.ceil(1000 / (k + 1))));
    assert.deepEqual(values.literal, [3, 7, 41, 47, 49, 93].map((n) => Math.ceil(1000 / n)));
    const floors = Array.from({ length: 1000 }, (_, id) => Math.floor((id + 1) / 49));
    assertAllNear(values.shifted, [floors.reduce((a, b) => a + b), 143, 0], 0);
    assert.deepEqual(values.equal, Array.from({ length: 100 }, (_, n) => 2 + 10 * n));
  });
}

Deno.test("each place where a draw is written draws afresh, for each particle", async () => {
  const { values } = await run(`
    simulation pic { duration = 1 fs; step = 1 fs }
    species cloud: electron {
      particles = 40000; mobile = false
      position = [normal(1 m, 1 um), normal(0, 1 um), uniform(-1 um, 3 um)]; momentum = [normal(1e4, 1) * mc, 0, 0]
    }
    species other: electron { particles = 40000; mobile = false; position = [0, normal(0, 1 um), 0] }
    let r = (position - [1 m, 0, 1 um]) / 1 um
    output means = mean([r.x, r.y, r.z, r.x * r.y, r.x * (momentum.x / mc - 1e4)] of cloud)
    output spreads = std([x / 1 um, y / 1 um, z / 1 um, momentum.x / mc] of cloud)
    output alike = mean(y of cloud) == mean(y of other)
  `);
  assertAllNear(values.means, [0, 0, 0, 0, 0], 4 * 1.2 / 200);
  [1, 1, 4 / Math.sqrt(12), 1].forEach((expected, k) =>
    assertRelative(values.spreads[k], expected, 4 / Math.sqrt(8e4))
  );
  assert.equal(values.alike, 0);
});
