import assert from "node:assert/strict";
import { int, intInput } from "../../kernels/ir/expr.ts";
import { evaluate } from "../../kernels/ir/interpret.ts";
import { exponential, normal, threefry, uniform } from "../../kernels/math/random.ts";
import { assertNear } from "../support/run.ts";

Deno.test("threefry() gives the known answers of Random123 for 2x32 with 13 rounds", () => {
  const words = threefry([intInput("k0"), intInput("k1")], [intInput("c0"), intInput("c1")]);
  const answers = [
    [0, 0, 0, 0, 0x9d1c5ec6, 0x8bd50731],
    [0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff, 0xfd36d048, 0x2d17272c],
    [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344, 0xba3e4725, 0xf27d669e],
  ];
  for (const [c0, c1, k0, k1, ...expected] of answers.map((row) => row.map((word) => word | 0))) {
    assert.deepEqual(words.map((word) => evaluate(word, { c0, c1, k0, k1 })), expected);
  }
});

Deno.test("uniform() stays inside (0, 1) even in f32, and exponential() between it and 17", () => {
  for (const word of [0, 1, 2 ** 31 - 1, 2 ** 31, -2, -1].map(int)) {
    const [share, depth] = [evaluate(uniform(word)), evaluate(exponential(word))];
    assert.ok(share > 0 && Math.fround(share) < 1);
    assert.ok(depth >= share && depth < 17);
  }
});

Deno.test("draws from consecutive counters have the moments of their distributions", () => {
  const count = 10000;
  const drawn = Array.from({ length: count }, (_, k) => threefry([int(1), int(2)], [k, 0]));
  const assertMean = (of, expected, deviation) => {
    const mean = drawn.reduce((sum, words) => sum + evaluate(of(words)), 0) / count;
    assertNear(mean, expected, 4 * deviation / Math.sqrt(count));
  };
  assertMean(([word]) => uniform(word), 1 / 2, Math.sqrt(1 / 12));
  assertMean(([a, b]) => uniform(a).sub(0.5).mul(uniform(b).sub(0.5)), 0, 1 / 12);
  assertMean(([word]) => exponential(word), 1, 1);
  assertMean(normal, 0, 1);
  assertMean((words) => normal(words).square(), 1, Math.SQRT2);
  assertMean((words) => normal(words).square().square(), 3, Math.sqrt(96));
});
