import assert from "node:assert/strict";
import { real } from "../../kernels/ir/expr.ts";
import { drawLoops } from "../../kernels/worldline/loops.ts";
import { Arena } from "../../runtime/arrays/machine.ts";
import { BLOCKS, SOBOL_DIMENSIONS, WRAP } from "../../runtime/program/worldline_plan.ts";
import { bridgeTables } from "../../runtime/worldline/bridge.ts";
import { properTimes, RESOLUTIONS } from "../../runtime/worldline/quadrature.ts";
import { sobolPoints } from "../../runtime/worldline/sobol.ts";
import { TARGETS } from "../support/backends.ts";
import { machineFor } from "../support/machine.ts";
import { assertNear } from "../support/run.ts";
import { assertAgrees } from "../support/worldline.ts";

const ROUNDS = 512;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** Pairs of coordinates: the first from Sobol points, the second from random numbers. */
async function drawPairs(target, points) {
  const [arena, words] = [new Arena(), ROUNDS * BLOCKS * (points + WRAP)];
  const [bridge, bridge_shape, sobol, ...stores] = [3 * points, 2 * points, ROUNDS * SOBOL_DIMENSIONS, words, words]
    .map((size) => arena.take(size));
  const kernels = () => ({ sobol: drawLoops(real(7), true), random: drawLoops(real(7), false) });
  using machine = await machineFor(kernels, target, arena);
  machine.write(bridge, bridgeTables(points).order);
  machine.write(bridge_shape, bridgeTables(points).shape);
  machine.write(sobol, sobolPoints(0, ROUNDS));
  const drawn = [];
  for (const [axis, name] of ["sobol", "random"].entries()) {
    const given = { points, round: 0, axis, loops: stores[axis], bridge, bridge_shape, sobol };
    machine.launch(name, { lanes: BLOCKS, rows: ROUNDS }, given);
    drawn.push(await machine.read(stores[axis], words));
  }
  return Array.from({ length: ROUNDS * BLOCKS }, (_, k) => {
    const start = Math.floor(k / BLOCKS) * BLOCKS * (points + WRAP) + k % BLOCKS;
    return drawn.map((all) => Array.from({ length: points }, (_, j) => all[start + j * BLOCKS]));
  });
}

for (const target of TARGETS) {
  // Not a power of two, and more than the Sobol points' dimensions.
  const N = target.precision === "f64" ? 72 : 16;
  target.test(`unit loops of ${N} points have the exact moments on ${target.name}`, async () => {
    const pairs = await drawPairs(target, N);
    const check = (what, samples, expected) => {
      const value = mean(samples);
      const error = Math.sqrt(mean(samples.map((sample) => (sample - value) ** 2)) / samples.length);
      assertAgrees({ value, error }, expected, 0.02, what);
    };
    for (const axis of [0, 1]) {
      const loops = pairs.map((pair) => pair[axis]);
      const variances = loops.map((y) => mean(y.map((part) => part * part)) - mean(y) ** 2);
      check("Var y", variances, (1 - 1 / N ** 2) / 6);
      check(
        "exp(−z² Var y)",
        variances.map((variance) => Math.exp(-4 * variance)),
        2 / Math.sinh(N * Math.asinh(2 / N)),
      );
      check("the distance to the centre of mass", loops.map((y) => mean(y) ** 2), 1 / (6 * N ** 2));
      for (const [i, j] of [[0, 1], [N - 2, N - 1], [3, 10]]) {
        check(`(y${i} − y${j})²`, loops.map((y) => (y[i] - y[j]) ** 2), 2 * (j - i) / N * (1 - (j - i) / N));
      }
    }
    const areas = pairs.map(([x, y]) =>
      N * mean(x.map((_, j) => (x[j] + x[(j + 1) % N]) / 2 * (y[(j + 1) % N] - y[j])))
    );
    check("S²", areas.map((area) => area ** 2), (1 - 1 / N) * (1 - 2 / N) / 3);
    check("cos zS", areas.map((area) => Math.cos(2 * area)), 4 / ((1 + 2 / N) ** N - (1 - 2 / N) ** N));
  });
}

Deno.test("each run of 2ⁿ Sobol points has one in each of 2ⁿ intervals, wherever a batch starts", () => {
  const points = sobolPoints(1024, 1024);
  for (let dimension = 0; dimension < SOBOL_DIMENSIONS; dimension++) {
    const cells = Array.from({ length: 1024 }, (_, k) => points[k * SOBOL_DIMENSIONS + dimension] & 1023);
    assert.equal(new Set(cells).size, 1024);
  }
  assert.deepEqual(sobolPoints(1029, 3), points.subarray(5 * SOBOL_DIMENSIONS, 8 * SOBOL_DIMENSIONS));
});

Deno.test("the rule for proper time suits the scale that it is given", () => {
  for (const rate of [0, 1, 10, 150, 1e4]) {
    for (
      const [name, power, tolerance] of [["fine", 0, 1e-8], ["whole", 0, 5e-5], ["rising", 1, 5e-5], [
        "coarse",
        1,
        2e-4,
      ]]
    ) {
      const rule = properTimes({ rate, decay: 1, longest: 600 }, RESOLUTIONS[name]);
      for (const r of [0, rate]) {
        const sum = rule.reduce((sum, { at, weight }) => sum + weight * at ** power * Math.exp(-r * at), 0);
        assertNear(sum * (1 + r) ** (power + 1), 1, tolerance, `${name} at the rate ${r}`);
      }
    }
  }
});
