import { real } from "../../kernels/ir/expr.ts";
import { evaluate } from "../../kernels/ir/interpret.ts";
import { Field } from "../../kernels/vacuum/field.ts";
import { Lagrangian } from "../../kernels/vacuum/lagrangian.ts";
import { biasedStencil } from "../../kernels/vacuum/stencil.ts";
import { lobatto, lobattoError } from "../../runtime/vacuum/lobatto.ts";
import { assertAllNear, assertRelative } from "../support/compare.ts";
import { assertNear } from "../support/run.ts";
import { ALPHA, biasedWeights } from "./theory.ts";

Deno.test("the odd and even parts of each stencil add up to the slope of the interpolating polynomial", () => {
  for (let order = 1; order <= 13; order++) {
    const { odd, even, damping } = biasedStencil(order);
    const weights = new Map(biasedWeights(order));
    for (let k = 1 - odd.length; k < odd.length; k++) {
      const weight = Math.sign(k) * odd[Math.abs(k)] + damping * even[Math.abs(k)];
      assertNear(weight, weights.get(k) ?? 0, 1e-14, `weight ${k} of order ${order}`);
    }
  }
});

/** The Euler-Heisenberg series in the secular invariants a and b (Dunne's form), with F = (a² − b²)/2 and G = ab. */
function term(photons, field) {
  const dot = (from, to) => [0, 1, 2].reduce((sum, k) => sum + field[from + k] * field[to + k], 0);
  const [F, G] = [(dot(0, 0) - dot(3, 3)) / 2, dot(0, 3)];
  const [a2, b2] = [Math.hypot(F, G) + F, Math.hypot(F, G) - F];
  // The coefficients of x coth x, in x².
  const series = [1, 1 / 3, -1 / 45, 2 / 945, -1 / 4725];
  const n = photons / 2;
  const product = series.slice(0, n + 1).reduce((sum, c, k) => sum + c * b2 ** k * series[n - k] * (-a2) ** (n - k), 0);
  return -ALPHA / (2 * Math.PI) * [1, 6, 120][n - 2] * product;
}

Deno.test("(P, M) is the gradient of each term of the Lagrangian, less that in the background", () => {
  const unit = 0.7;
  const [background, strong, weak] = [[.3, -.2, .5, .1, .9, -.4], [-.6, .4, .2, .7, -.3, .5], [
    .1,
    .2,
    -.1,
    .05,
    0,
    -.2,
  ]];
  const whole = background.map((value, k) => value + strong[k] + weak[k]);
  const fieldOf = (parts) => Field.of(parts.map((part) => real(part)));
  for (const photons of [4, 6, 8]) {
    const lagrangian = new Lagrangian([photons], real(unit), fieldOf(background));
    const at = (field, k, step) => term(photons, field.with(k, field[k] + step).map((value) => value * unit));
    const slope = (field, k) => (at(field, k, 1e-5) - at(field, k, -1e-5)) / (2e-5 * unit);
    const got = lagrangian.response([strong, weak].map(fieldOf)).scale(lagrangian.gain.mul(unit)).parts;
    const expected = whole.map((_, k) => slope(whole, k) - slope(background, k));
    // Central differences over 1e-5 err by about its square.
    assertAllNear(got.map((part) => evaluate(part)), expected, 1e-8 * Math.hypot(...expected), `${photons} photons`);
    const energy = [0, 1, 2].reduce((sum, k) => sum + unit * whole[k] * slope(whole, k), -at(whole, 0, 0));
    assertRelative(evaluate(lagrangian.excessEnergy(fieldOf(whole))) * unit ** 2, energy, 1e-8, "E·P − ℓ");
  }
});

Deno.test("Lobatto's quadrature is exact below its order, and errs as its bound says at that order", () => {
  for (const gaps of [1, 2, 5, 8, 16]) {
    const { nodes, weights } = lobatto(gaps);
    const error = (power) => nodes.reduce((sum, x, k) => sum + weights[k] * x ** power, 0) - 1 / (power + 1);
    for (let power = 0; power < 2 * gaps; power++) assertNear(error(power), 0, 1e-14, `x^${power}`);
    const derivative = Array.from({ length: 2 * gaps }, (_, k) => k + 1).reduce((a, b) => a * b);
    assertNear(error(2 * gaps), lobattoError(gaps, 1) * derivative, 1e-14, `the error with ${gaps} gaps`);
  }
});
