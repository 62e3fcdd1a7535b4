import assert from "node:assert/strict";
import * as fc from "fast-check";
import { derivative } from "../../kernels/ir/derivative.ts";
import { call, host, input, int, mask, reachable, real } from "../../kernels/ir/expr.ts";
import { FormulaTable } from "../../kernels/ir/formulas.ts";
import { evaluate, interpret } from "../../kernels/ir/interpret.ts";
import { lower } from "../../kernels/ir/lower.ts";
import { Builder, inputsOf, keepNeeded, rootsOf } from "../../kernels/ir/routine.ts";
import { Formulas } from "../../runtime/formulas.ts";
import { OPERATIONS } from "../../runtime/program/operations.ts";
import { assertNear } from "../support/run.ts";

const [x, y] = [input("x"), input("y")];

function lowered(values) {
  return lower(Builder.build((builder) => builder.store(values)), "f64");
}

function countOf(op, routine) {
  return [...reachable(rootsOf(routine))].filter((expr) => expr.op === op).length;
}

Deno.test("constants fold, and operations that change nothing vanish", () => {
  assert.equal(real(3).square().add(16).sqrt().value, 5);
  assert.equal(int(2 ** 31 - 1).add(1).value, -(2 ** 31));
  assert.equal(x.mul(0).value, 0);
  for (const same of [x.add(0), x.sub(0), x.mul(1), x.div(1), x.neg().neg(), x.pow(1), mask(true).select(x, y)]) {
    assert.equal(same, x);
  }
});

Deno.test("whole and half powers need no logarithm, and keep the sign of their base", () => {
  for (const [base, exponent] of [[-2, 3], [-2, -2], [4, 2.5], [4, -0.5], [0, 0]]) {
    assert.equal(countOf("exponent", lowered({ value: x.pow(exponent) })), 0);
    assert.equal(evaluate(x.pow(exponent), { x: base }), base ** exponent);
  }
});

Deno.test("lower() shares equal sub-expressions, in either order only where that is the same", () => {
  const routine = lowered({ a: x.mul(y).sqrt(), b: y.mul(input("x")).sqrt(), c: x.sub(y), d: y.sub(x) });
  assert.deepEqual(["mul", "sqrt", "sub", "input"].map((op) => countOf(op, routine)), [1, 1, 2, 2]);
});

Deno.test("lower() leaves what the host knows to the host, as one uniform", () => {
  const routine = lowered({ value: x.div(host("a").exp().add(1)) });
  assert.deepEqual([routine[0].value.op, ...routine[0].value.args.map(({ op }) => op)], ["mul", "input", "uniform"]);
  assert.equal(interpret(routine, { x: 6, a: 0 }).stored.value, 3);
});

Deno.test("folding, lowering and a program's formulas all keep the value of random expressions", async () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 5, depthSize: "medium" },
      fc.constantFrom("x", "y", "h", 0, 1, -1, 2, 0.5),
      fc.tuple(fc.constantFrom("add", "sub", "mul", "min", "max"), tie("tree"), tie("tree")),
      fc.tuple(fc.constantFrom("neg", "abs", "floor"), tie("tree")),
    ),
  }));
  // Small binary fractions keep every operation exact.
  const bindings = { x: 1.5, y: -0.25, h: 3 };
  const fold = (node, leaf, join) =>
    Array.isArray(node) ? join(node[0], ...node.slice(1).map((arg) => fold(arg, leaf, join))) : leaf(node);
  const holds = (node) => {
    const expected = fold(node, (leaf) => bindings[leaf] ?? leaf, (op, ...args) => OPERATIONS[op](...args));
    const built = fold(node, (leaf) => leaf === "h" ? host(leaf) : leaf in bindings ? input(leaf) : real(leaf), call);
    const table = new FormulaTable();
    const formula = table.add(fold(node, (leaf) => leaf in bindings ? host(leaf) : real(leaf), call));
    const formulas = new Formulas(table.nodes);
    formulas.get(formula);
    for (const [name, value] of Object.entries(bindings)) formulas.set(name, value);
    const found = [evaluate(built, bindings), interpret(lowered({ built }), bindings).stored.built];
    return [...found, formulas.get(formula)].every((value) => value === expected);
  };
  await fc.assert(fc.property(tree, holds), { seed: 1, numRuns: 500 });
});

Deno.test("a loop carries its state, emits in each turn, and says when its limit cut it short", () => {
  const routine = Builder.build((builder) => {
    const [{ left }, isCutShort] = builder.repeat(x.gt(1), 4, { left: x }, ({ left }, turn) => {
      builder.emit("turn", { turn });
      return [{ left: left.mul(0.5) }, left.gt(2)];
    });
    builder.store({ left, isCutShort });
  });
  for (const form of [routine, lower(routine, "f64")]) {
    for (const [start, left, turns, isCutShort] of [[1, 1, 0, 0], [8, 1, 3, 0], [16, 1, 4, 0], [64, 4, 4, 1]]) {
      const { stored, emitted } = interpret(form, { x: start });
      assert.deepEqual(stored, { left, isCutShort });
      assert.deepEqual(emitted.map(({ values }) => values.turn), [0, 1, 2, 3].slice(0, turns));
    }
  }
});

Deno.test("keepNeeded() drops the stores that nothing wanted rests on", () => {
  const first = Builder.build((builder) => builder.store({ a: x.neg(), b: y.neg() }));
  const second = Builder.build((builder) => builder.store({ c: input("a").abs(), d: input("b").abs() }));
  const kept = keepNeeded([first, second], new Set(["c"]));
  assert.deepEqual(kept.map((routine) => [...inputsOf(routine).keys()]), [["x"], ["a"]]);
});

Deno.test("derivative() agrees with central differences for every operation", () => {
  const inner = x.mul(y).add(x.square());
  const unary = "neg abs sqrt floor exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh erf".split(" ");
  const binary = "add sub mul div min max pow atan2".split(" ");
  const exprs = [
    ...unary.map((op) => call(op, inner)),
    ...binary.flatMap((op) => [call(op, inner, call("cos", x)), call(op, call("cos", x), inner)]),
    inner.neg().abs(),
    x.lt(0.3).select(inner, inner.square()),
  ];
  for (const expr of exprs) {
    for (const at of [0.2, 0.6]) {
      const [below, above] = [at - 1e-5, at + 1e-5].map((x) => evaluate(expr, { x, y: 0.7 }));
      // The difference errs by h² f‴/6, and f‴ reaches 1e3 here.
      assertNear(evaluate(derivative(expr, "x"), { x: at, y: 0.7 }), (above - below) / 2e-5, 1e-7, expr.op);
    }
  }
});

Deno.test("derivative() is 0, and not NaN, for a smooth function of a radius on its axis", () => {
  const radius = x.square().add(y.square()).sqrt();
  for (const profile of [radius.square().neg().exp(), x.abs().pow(host("p")), x.square().pow(0.75)]) {
    assertNear(evaluate(derivative(profile, "x"), { x: 0, y: 0, p: 2.2 }), 0, 0);
  }
});
