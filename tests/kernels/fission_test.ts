import assert from "node:assert/strict";
import * as fc from "fast-check";
import { input, reachable } from "../../kernels/ir/expr.ts";
import { stagesOf } from "../../kernels/ir/fission.ts";
import { interpret } from "../../kernels/ir/interpret.ts";
import { Builder, rootsOf } from "../../kernels/ir/routine.ts";

const START = { x: 0.3, y: -1.7, z: 0.9 };

/** A mixture of two values that stays near 1, however often it is taken. */
function mix(a, b) {
  return a.sub(b.mul(0.7)).div(a.mul(b).abs().add(1));
}

/** Each move works on two of the values so far. Stores write over the inputs, which later moves still read. */
function routineOf(moves) {
  return Builder.build((builder) => {
    const values = Object.keys(START).map(input);
    for (const [kind, j, k] of moves) {
      const [a, b] = [values.at(-1), values[j % values.length]];
      if (kind === "store") builder.store({ [Object.keys(START)[k % 3]]: a.add(b) });
      else if (kind === "emit") builder.emit("seen", { b }, a.lt(b));
      else if (kind === "mix") values.push(mix(a, b));
      else {
        const inside = () => ({ a: Array(kind === "long branch" ? 50 : 1).fill(b).reduce(mix, a) });
        values.push(builder.when(a.lt(b), { a }, inside).a);
      }
    }
    builder.store({ last: values.at(-1) });
  });
}

Deno.test("the stages of a routine store and emit exactly what it does", async () => {
  const kind = fc.oneof(
    { arbitrary: fc.constant("mix"), weight: 60 },
    { arbitrary: fc.constantFrom("store", "emit", "branch"), weight: 20 },
    fc.constant("long branch"),
  );
  const moves = fc.array(fc.tuple(kind, fc.nat(1000), fc.nat(2)), { minLength: 40, maxLength: 100 });
  await fc.assert(
    fc.property(moves, (moves) => {
      const routine = routineOf(moves);
      const expected = interpret(routine, START);
      const [columns, emitted] = [{ ...START }, []];
      for (const stage of stagesOf(routine, "f64")) {
        const outcome = interpret(stage, { ...columns });
        Object.assign(columns, outcome.stored);
        emitted.push(...outcome.emitted);
      }
      const own = Object.fromEntries(Object.entries(columns).filter(([name]) => !name.startsWith("handed.")));
      assert.deepEqual([own, emitted], [{ ...START, ...expected.stored }, expected.emitted]);
    }),
    { seed: 11, numRuns: 40 },
  );
});

Deno.test("a long chain is cut into short stages, and no operation is done twice", () => {
  const operations = (routine) => [...reachable(rootsOf(routine))].filter(({ args }) => args.length > 0).length;
  const routine = routineOf(Array.from({ length: 100 }, (_, k) => ["mix", k, 0]));
  const sizes = stagesOf(routine, "f64").map(operations);
  assert.ok(Math.max(...sizes) <= 90, `${sizes}`);
  assert.equal(sizes.reduce((a, b) => a + b), operations(routine));
});
