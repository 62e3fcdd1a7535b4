// Each operation of the IR, on every backend, against the f64 interpreter.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { apply, host, input, int, intInput, KERNEL_OPERATIONS, lookup, node, real } from "../../kernels/ir/expr.ts";
import { evaluate, interpret } from "../../kernels/ir/interpret.ts";
import { Builder } from "../../kernels/ir/routine.ts";
import { threefry } from "../../kernels/math/random.ts";
import { OPERATIONS } from "../../runtime/program/operations.ts";
import { TARGETS } from "../support/backends.ts";
import { runLanes } from "../support/lanes.ts";
import { assertNear } from "../support/run.ts";

const SEED = 20261221;

// Arguments: r is a real, i an integer, m a mask, and s a constant shift.
// deno-fmt-ignore
const SIGNATURES = {
  add: "rr", sub: "rr", mul: "rr", div: "rr", neg: "r", min: "rr", max: "rr", abs: "r", sqrt: "r", floor: "r",
  nearest: "r", select: "mrr", lt: "rr", le: "rr", eq: "rr", finite: "r", and: "mm", or: "mm", not: "m", pow: "rr",
  exp: "r", expm1: "r", log: "r", log1p: "r", sin: "r", cos: "r", tan: "r", asin: "r", acos: "r", atan: "r",
  atan2: "rr", sinh: "r", cosh: "r", tanh: "r", erf: "r", iadd: "ii", isub: "ii", imul: "ii", imin: "ii", imax: "ii",
  iand: "ii", ior: "ii", ixor: "ii", shl: "is", shr: "is", ilt: "ii", ieq: "ii", toReal: "i", toInt: "r", twoTo: "i",
  exponent: "r", mantissa: "r", idiv: "ii",
};

/** Where an operation promises a result at all. */
const DOMAINS = {
  toInt: (x) => Math.abs(x) < 2 ** 31,
  idiv: (a, b) => a >= 0 && b >= 1,
  twoTo: (n) => Math.abs(n) < 100,
  exponent: (x) => x > 0,
  mantissa: (x) => x > 0,
  // Kernels reduce larger phases in integers first.
  sin: (x) => Math.abs(x) < 100,
  cos: (x) => Math.abs(x) < 100,
  tan: (x) => Math.abs(x) < 100,
};

/** Random expressions that share their parts, so that each operation meets the results of the others. */
async function randomGraph() {
  const reals = ["a", "b", "c"].map(input);
  const pools = { r: reals, i: ["j", "k"].map(intInput), m: [reals[0].lt(reals[1])] };
  const picks = await fc.sample(fc.noBias(fc.nat()), { seed: SEED, numRuns: 2000 });
  const nodes = [];
  for (const round of [0, 1, 2]) {
    const made = Object.entries(SIGNATURES).map(([op, signature]) =>
      apply(
        op,
        ...[...signature].map((kind) =>
          kind === "s" ? int(1 + picks.pop() % 31) : pools[kind][picks.pop() % pools[kind].length]
        ),
      )
    );
    made.push(apply("select", pools.m[round], pools.i[0], pools.i.at(-1)));
    for (const expr of made) pools[expr.type[0]].push(expr);
    nodes.push(...made);
  }
  return [...new Set([...pools.r.slice(0, 3), ...pools.i.slice(0, 2), pools.m[0], ...nodes])];
}

function randomRows(count) {
  const evenly = (low, high) => fc.noBias(fc.integer({ min: 0, max: 1e9 })).map((n) => low + (high - low) * n / 1e9);
  const number = fc.oneof(
    evenly(-1, 1),
    evenly(-12, 12),
    evenly(-18, 2).map(Math.exp),
    fc.constantFrom(-2, -1, 0.5, 1, 1.5, 2.5, 3),
  );
  const whole = fc.oneof(fc.integer({ min: -40, max: 40 }), fc.noBias(fc.integer()));
  return fc.sample(fc.record({ a: number, b: number, c: number, j: whole, k: whole }), { seed: SEED, numRuns: count });
}

Deno.test("every operation of the IR has a signature in this suite", () => {
  // `wrap` is the host's, and is met in the test of uniforms.
  const all = [...Object.keys(OPERATIONS), ...Object.keys(KERNEL_OPERATIONS)].filter((op) => op !== "wrap");
  assert.deepEqual(Object.keys(SIGNATURES).sort(), all.sort());
});

for (const target of TARGETS) {
  const epsilon = target.precision === "f32" ? 2 ** -23 : 2 ** -52;

  // Each operation is judged on the arguments that the backend itself had, so that errors do not build up.
  target.test(`${target.name}: each operation agrees with the interpreter in random expressions`, async () => {
    const nodes = await randomGraph();
    const routine = Builder.build((builder) =>
      nodes.forEach((expr, k) => builder.store({ [`n${k}`]: expr.type === "mask" ? expr.selectInt(1, 0) : expr }))
    );
    const judged = new Map();
    for (const row of await runLanes(target, routine, await randomRows(200))) {
      const valueOf = (expr) => expr.value ?? row[`n${nodes.indexOf(expr)}`];
      const isOrdinary = (value) => value === 0 || (Math.abs(value) > 1e-18 && Math.abs(value) < 1e18);
      for (const expr of nodes.filter(({ args }) => args.length > 0)) {
        const args = expr.args.map(valueOf);
        const at = (values) => evaluate(node(expr.type, expr.op, values.map(real)));
        const expected = at(args);
        // WGSL promises nothing for what is not finite, and may drop the sign of 0.
        const isPromised = [...args, expected].every(isOrdinary) && (DOMAINS[expr.op]?.(...args) ?? true);
        if (!isPromised || (expr.op === "atan2" && args[0] === 0)) continue;
        // 8 roundings, plus what 2 roundings of each argument do: that is all that an ill-conditioned function can keep.
        const isSmooth = expr.type === "real" && !["floor", "nearest", "select", "mantissa", "twoTo"].includes(expr.op);
        const drift = args.map((_, k) => Math.abs(at(args.with(k, args[k] * (1 - 2 * epsilon))) - expected) || 0);
        const tolerance = isSmooth ? 8 * epsilon * Math.abs(expected) + drift.reduce((a, b) => a + b) : 0;
        assertNear(valueOf(expr), expected, tolerance, `${expr.op}(${args})`);
        judged.set(expr.op, (judged.get(expr.op) ?? 0) + 1);
      }
    }
    for (const op of Object.keys(SIGNATURES)) {
      assert.ok(judged.get(op) >= 20, `${op} was judged only ${judged.get(op)} times`);
    }
  });

  target.test(`${target.name}: branches, loops, tables, uniforms and random words equal the interpreter's`, async () => {
    const table = { name: "squares", values: Float64Array.from({ length: 8 }, (_, k) => k * k) };
    const routine = Builder.build((builder) => {
      // Collatz's sequence: every lane leaves the loop at another turn, and some meet its limit.
      const start = intInput("j").and(63).add(1);
      const [end, isCutShort] = builder.repeat(int(1).lt(start), 40, { n: start, odd: real(0) }, ({ n, odd }) => {
        const next = builder.when(
          n.and(1).eq(1),
          { n: n.shr(1), odd },
          () => ({ n: n.mul(3).add(1), odd: odd.add(lookup(table, n.and(7))) }),
        );
        return [next, int(1).lt(next.n)];
      });
      const [low, high] = threefry([intInput("j"), intInput("k")], [host("big").toInt(), 7]);
      builder.store({ n: end.n, odd: end.odd, cut: isCutShort.selectInt(1, 0), low, high });
      // Only f64 on the host can tell these two apart.
      builder.store({
        hosted: host("big").add(1).sub(host("big")).mul(end.odd),
        chosen: host("big").gt(0).selectInt(start, 0),
      });
    });
    const hosts = { big: 2 ** 40 + 2 ** 31 + 5 };
    const rows = await runLanes(target, routine, await randomRows(101), hosts);
    assert.ok(rows.some(({ cut }) => cut) && rows.some(({ cut }) => !cut));
    for (const { j, k, ...stored } of rows) assert.deepEqual(stored, interpret(routine, { j, k, ...hosts }).stored);
  });
}
