// The expansions against the engine's own functions. The interpreter rounds to f64, so for f32 this checks the series'
// lengths and the reductions, and the emitters' tests check the rounding.
import assert from "node:assert/strict";
import { call, input, reachable } from "../../kernels/ir/expr.ts";
import { interpret } from "../../kernels/ir/interpret.ts";
import { LIMITS, lower } from "../../kernels/ir/lower.ts";
import { Builder, rootsOf } from "../../kernels/ir/routine.ts";
import { OPERATIONS } from "../../runtime/program/operations.ts";
import { assertRelative } from "../support/compare.ts";
import { assertNear } from "../support/run.ts";

function expanded(op, precision) {
  const args = ["pow", "atan2"].includes(op) ? [input("x"), input("y")] : [input("x")];
  const routine = lower(Builder.build((builder) => builder.store({ value: call(op, ...args) })), precision);
  assert.ok([...reachable(rootsOf(routine))].every((expr) => expr.op !== op), `${op} was not expanded`);
  return (x, y = 0) => interpret(routine, { x, y }).stored.value;
}

/** Sizes from `low` to `high`, even in their logarithm. */
function sizes(low, high) {
  return Array.from({ length: 200 }, (_, k) => low * (high / low) ** (k / 199));
}

function signed(high) {
  return [...sizes(1e-20, 0.01), ...sizes(0.01, high)].flatMap((size) => [size, -size]);
}

const ARGUMENTS = {
  ...Object.fromEntries(["exp", "expm1", "sinh", "cosh", "tanh", "erf"].map((op) => [op, signed(85)])),
  ...Object.fromEntries(["sin", "cos", "tan", "atan"].map((op) => [op, signed(1e4)])),
  asin: signed(1 - 1e-9),
  acos: signed(1 - 1e-9),
  log: [...sizes(1e-37, 1e38), ...sizes(0.5, 2)],
  log1p: [...signed(0.999), ...sizes(1, 1e30)],
};

for (const precision of ["f32", "f64"]) {
  const { epsilon } = LIMITS[precision];

  Deno.test(`elementary functions are good to a few roundings in ${precision}`, () => {
    for (const [op, values] of Object.entries(ARGUMENTS)) {
      const ours = expanded(op, precision);
      // Both series of erf add some tens of terms.
      const roundings = op === "erf" ? 12 : 4;
      for (const x of values) assertRelative(ours(x), OPERATIONS[op](x), roundings * epsilon, `${op}(${x})`);
    }
  });

  Deno.test(`pow and atan2 are right for every sign in ${precision}`, () => {
    const [pow, atan2] = ["pow", "atan2"].map((op) => expanded(op, precision));
    const values = [-30, -3, -2, -0.3, 0, 0.01, 1, 2.5, 7];
    for (const [x, y] of values.flatMap((x) => values.map((y) => [x, y]))) {
      assertRelative(atan2(x, y), Math.atan2(x, y), 4 * epsilon, `atan2(${x}, ${y})`);
      const exponent = Math.abs(y * Math.log(Math.abs(x)));
      if (x === 0 || Number.isNaN(x ** y)) assert.equal(pow(x, y), x ** y);
      // The exponential magnifies the rounding of its argument.
      else if (exponent < 85) assertRelative(pow(x, y), x ** y, (2 + 2 * exponent) * epsilon, `${x}^${y}`);
    }
  });

  Deno.test(`elementary functions pass on NaN, and overflow and underflow cleanly, in ${precision}`, () => {
    for (const op of Object.keys(ARGUMENTS)) {
      const ours = expanded(op, precision);
      const beyond = ["sin", "cos", "tan", "atan", "log", "log1p"].includes(op) ? [] : [1000, -1000];
      for (const x of [NaN, Infinity, -Infinity, 0, -1, 1, -2, ...beyond]) {
        const expected = OPERATIONS[op](x);
        if (Number.isFinite(expected)) assertRelative(ours(x), expected, 12 * epsilon, `${op}(${x})`);
        else assert.equal(ours(x), expected, `${op}(${x})`);
      }
    }
  });
}

Deno.test("the host's erf agrees with Abramowitz and Stegun, table 7.1", () => {
  for (const [x, expected] of [[0.1, 0.1124629160], [0.5, 0.5204998778], [1, 0.8427007929], [2, 0.9953222650]]) {
    assertNear(OPERATIONS.erf(x), expected, 1e-10);
  }
});
