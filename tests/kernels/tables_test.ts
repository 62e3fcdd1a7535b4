// What kernels read through their tables, evaluated by the interpreter.
import assert from "node:assert/strict";
import { input, intInput, mask, real } from "../../kernels/ir/expr.ts";
import { evaluate, interpret } from "../../kernels/ir/interpret.ts";
import { Builder } from "../../kernels/ir/routine.ts";
import { Vec3 } from "../../kernels/ir/vec3.ts";
import { scaledBessels } from "../../kernels/math/special.ts";
import { drawEmission, emission } from "../../kernels/pic/physics/compton.ts";
import { drawPair, pair } from "../../kernels/pic/physics/pairs.ts";
import * as Integrals from "../../kernels/pic/tables/integrals.ts";
import * as Tables from "../../kernels/pic/tables/tables.ts";
import { assertAllNear, assertRelative, integrate } from "../support/compare.ts";
import { functionTable } from "../support/reference.ts";
import { assertNear } from "../support/run.ts";

const FRAME = { a: new Vec3([1, 0, 0]), b: new Vec3([0, 1, 0]), n: new Vec3([0, 0, 1]), chi: input("chi") };
const MIXED = new Vec3([0.48, 0.6, 0.64]);

/** For each table: its function, the same in f64, and the reference's table, column and factor of χ. */
const OF_CHI = [
  [Tables.COMPTON_PLAIN, (chi) => Integrals.comptonTotals(chi).A0 / chi, "compton_totals", "A0", (chi) => chi],
  [
    Tables.COMPTON_POLARIZED,
    (chi) => Integrals.comptonTotals(chi).As / chi ** 2,
    "compton_totals",
    "As",
    (chi) => chi ** 2,
  ],
  [Tables.QUANTUM_POWER, (chi) => Integrals.comptonTotals(chi).q, "compton_totals", "q", () => 1],
  [Tables.ANOMALY, Integrals.anomalyRatio, "anomalous_moment", "a/(alpha/2pi)", () => 1],
  ...Tables.RADIATIVE_SPIN.map((table, k) => [
    table,
    (chi) => Integrals.radiativeSpinIntegrals(chi)[k] / chi ** 3,
    "radiative_spin",
    `psi${k + 1}`,
    (chi) => chi ** 3,
  ]),
  ...[[Tables.PAIR_PLAIN, "B0"], [Tables.PAIR_POLARIZED, "B3"]].map(([table, column]) => [
    table,
    (chi) => Integrals.pairTotals(chi)[column] / chi,
    "pair_totals",
    column,
    (chi) => chi * Math.exp(-8 / (3 * chi)),
  ]),
];

function read(ofChi, chi) {
  const routine = Builder.build((builder) =>
    builder.store({ value: Tables.readAtChi(builder, input("chi"), [ofChi])[0] })
  );
  return interpret(routine, { chi }).stored.value;
}

function numbers(exprs, bindings) {
  return exprs.map((expr) => evaluate(expr, bindings));
}

for (const [ofChi, exact, reference, column, factor] of OF_CHI) {
  Deno.test(`the table of ${column} gives the reference, is flat below its range and follows a power law above`, () => {
    const { rows, tolerance } = functionTable(reference);
    for (const { chi, [column]: expected } of rows) {
      assertRelative(read(ofChi, chi) * factor(chi), expected, tolerance.relative, `at χ = ${chi}`);
    }
    for (const chi of [0, 1e-30, 1e-7]) assertRelative(read(ofChi, chi), exact(5e-6), 1e-3, `at χ = ${chi}`);
    // The next term of each expansion is smaller by χ^(−1/3) or more, which is 0.02 at χ = 1e5.
    const power = Math.log10(exact(1e6) / exact(1e5));
    for (const chi of [1e4, 1e6]) {
      assertNear(Math.log(read(ofChi, chi) / exact(1e3)) / Math.log(chi / 1e3), power, 0.02, `power to χ = ${chi}`);
    }
  });
}

function ratiosAt(z) {
  return Tables.besselRatios(real(Math.cbrt(z)));
}

Deno.test("besselRatios() gives J/K and I/K to 1e-4", () => {
  for (const { z, K, J, I } of functionTable("bessel").rows) {
    assertAllNear(numbers([ratiosAt(z).J, ratiosAt(z).I]), [J / K, I / K], 1e-4, `at z = ${z}`);
  }
});

Deno.test("emission() gives the reference's spectrum, spin and Stokes vector", () => {
  const { rows, tolerance } = functionTable("compton_points");
  for (const { chi, delta, w, ...polarizations } of rows) {
    const u = delta / (1 - delta);
    const z = 2 * u / (3 * chi);
    const { share, weight, spin, stokes } = emission(real(u), ratiosAt(z), MIXED, FRAME);
    assertRelative(evaluate(share), delta, 1e-15);
    assertRelative(evaluate(weight) * scaledBessels(z).K * Math.exp(-z), w, tolerance.relative);
    const found = numbers([...spin.parts, ...stokes.parts]);
    assertAllNear(found, Object.values(polarizations), tolerance.absolute_for_polarizations);
  }
});

Deno.test("pair() gives the reference's spectrum and spins", () => {
  const { rows, tolerance } = functionTable("pair_points");
  for (const { chi, delta, c, ...spins } of rows) {
    const z = 2 / (3 * chi * delta * (1 - delta));
    const { weight, positronSpin, electronSpin } = pair(real(delta), real(1 - delta), ratiosAt(z), MIXED);
    assertRelative(evaluate(weight) * scaledBessels(z).K * Math.exp(-z), c, tolerance.relative);
    const found = numbers([...positronSpin.parts, ...electronSpin.parts]);
    assertAllNear(found, Object.values(spins), tolerance.absolute_for_polarizations);
  }
});

/** Means over all values of the random `word`. Steps in the root of the exponential draw resolve the rare, hard tail. */
function meansOverWords(exprs, bindings) {
  const routine = Builder.build((builder) => builder.store({ ...exprs }));
  return integrate(
    (root) => {
      const word = -Math.expm1(-root * root) * 2 ** 32 | 0;
      const values = Object.values(interpret(routine, { ...bindings, word }).stored);
      return values.map((value) => value * 2 * root * Math.exp(-root * root));
    },
    0,
    4,
    200,
  );
}

/** Means over both branches of an unpolarized particle, which decay in the ratio (1 − bias) to (1 + bias). */
function meansOverBranches(exprsOf, bias, bindings) {
  const [along, against] = [true, false].map((isAlong) => meansOverWords(exprsOf(mask(isAlong)), bindings));
  return along.map((value, k) => (value * (1 - bias) + against[k] * (1 + bias)) / 2);
}

Deno.test("drawEmission() samples the reference's mean share and polarizations", () => {
  const polarizations = functionTable("compton_mean_polarization");
  functionTable("compton_totals").rows.forEach(({ chi, A0, As, mean_delta }, k) => {
    const exprsOf = (isAlong) => {
      const { share, stokes: { parts: [, xi2, xi3] } } = drawEmission(FRAME.n, FRAME, isAlong, intInput("word"));
      return [share, xi3, xi3.mul(share), xi2.mul(share)];
    };
    const [share, xi3, xi3Energy, xi2Energy] = meansOverBranches(exprsOf, As / A0, { chi });
    // A table of 64 × 64 gives moments to 1%; ours is twice as fine, and errs as the square.
    assertRelative(share, mean_delta, 2.5e-3, `mean δ at χ = ${chi}`);
    const expected = Object.values(polarizations.rows[k]).slice(1);
    const found = [xi3, xi3Energy / share, xi2Energy / share];
    assertAllNear(found, expected, polarizations.tolerance.absolute, `at χ = ${chi}`);
  });
});

Deno.test("drawEmission() gives each spin branch its own spectrum", () => {
  for (const { chi, A0, As } of functionTable("compton_totals").rows.slice(2)) {
    for (const sign of [1, -1]) {
      const { variable, plain, polarized, spacing } = Integrals.comptonSpectrum(chi);
      const exact = variable.reduce((sum, z, k) => sum + (plain[k] - sign * polarized[k]) / (1 + 2 / (3 * chi * z)), 0);
      const { share } = drawEmission(FRAME.b.scale(sign), FRAME, mask(sign > 0), intInput("word"));
      assertRelative(meansOverWords([share], { chi })[0], exact * spacing / (A0 - sign * As), 2.5e-3, `at χ = ${chi}`);
    }
  }
});

Deno.test("drawPair() samples the reference's spread of shares and positron spin", () => {
  for (const { chi, B0, B3, std_delta, positron_Sb } of functionTable("pair_totals").rows) {
    const exprsOf = (isAlong) => {
      const { share, positronSpin } = drawPair(Vec3.ZERO, FRAME, isAlong, [intInput("word"), intInput("side")]);
      return [share, share.sub(0.5).square(), positronSpin.parts[1]];
    };
    const [slow, fast] = [-1, 1].map((side) => meansOverBranches(exprsOf, B3 / B0, { chi, side }));
    const [share, variance, spin] = slow.map((value, k) => (value + fast[k]) / 2);
    // The midpoint rule's own error is 3e-5; the rest is as for Compton scattering.
    assertNear(share, 0.5, 1e-4);
    assertRelative(Math.sqrt(variance), std_delta, 2.5e-3, `spread at χ = ${chi}`);
    assertNear(spin, positron_Sb, 1e-3, `spin at χ = ${chi}`);
  }
});

Deno.test("the most extreme random words give shares inside (0, 1) and polarizations no longer than 1", () => {
  for (const chi of [1e-9, 0.04, 1, 1e3, 1e6]) {
    for (const word of [0, 1, 2 ** 31 - 1, -(2 ** 31), -1]) {
      const emitted = drawEmission(MIXED, FRAME, mask(true), intInput("word"));
      const born = drawPair(MIXED, FRAME, mask(false), [intInput("word"), intInput("word")]);
      for (const share of numbers([emitted.share, born.share], { chi, word })) assert.ok(share > 0 && share < 1);
      const lengths = [emitted.spin, emitted.stokes, born.positronSpin, born.electronSpin].map((part) => part.norm());
      // The ratios of Bessel functions are good to 1e-4.
      for (const length of numbers(lengths, { chi, word })) assert.ok(length < 1 + 1e-4, `${length} at χ = ${chi}`);
    }
  }
});
