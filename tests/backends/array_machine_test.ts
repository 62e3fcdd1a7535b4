// All values here are small whole numbers, so every target must give them exactly.
import assert from "node:assert/strict";
import { argument, intArgument, LANE, ROW } from "../../kernels/arrays/kernels.ts";
import { real } from "../../kernels/ir/expr.ts";
import { Builder, Procedure } from "../../kernels/ir/routine.ts";
import { Scaled } from "../../kernels/script/scaled.ts";
import { Arena } from "../../runtime/arrays/machine.ts";
import { TARGETS } from "../support/backends.ts";
import { machineFor } from "../support/machine.ts";

const [LANES, ROWS, WORDS] = [44, 7, 6000];
const [FROM, TO, TABLE, N] = ["from", "to", "table", "n"].map(intArgument);
const word = (k) => (k * 37) % 101;
const entry = (k) => (k * k) % 23;

const DOUBLE = new Procedure(
  "double",
  ["count"],
  (builder, { count }) =>
    builder.times(count, (k) => builder.save(k.add(2), builder.load(k.add(2), "own").mul(2), "own")),
);

/** For each way to reach memory: what an item works out in the IR, and the same in plain numbers. */
const CASES = {
  along: [(b) => b.load(FROM.add(ROW.mul(N)).add(LANE).add(3)), (lane, row) => word(5 * row + lane + 3)],
  behind: [(b) => b.load(FROM.add(LANE).add(5000).sub(N).sub(2)), (lane) => word(lane + 4993)],
  backwards: [(b) => b.load(FROM.add(100).sub(LANE)), (lane) => word(100 - lane)],
  across: [
    (b) => b.load(FROM.add(LANE.add(ROW).add(1).mul(N)).add(LANE.shl(1))),
    (lane, row) => word(5 * (lane + row + 1) + 2 * lane),
  ],
  shared: [
    (b) => b.load(FROM.add(b.loadInt(TABLE.add(ROW.div(2).max(1))))).mul(argument("factor")),
    (_, row) => 3 * word(entry(Math.max(1, row >> 1))),
  ],
  gather: [
    (b) => b.load(FROM.add(b.loadInt(TABLE.add(LANE.mod(N))).mul(ROW))),
    (lane, row) => word(entry(lane % 5) * row),
  ],
  chosen: [(b) => b.load(FROM.add(ROW.lt(3).selectInt(N, 9)).add(LANE)), (lane, row) => word((row < 3 ? 5 : 9) + lane)],
  masked: [
    // Odd lanes would read far outside the heap.
    (b) =>
      b.when(LANE.and(1).eq(0), { v: real(-1) }, () => ({ v: b.load(FROM.add(LANE.and(1).mul(2 ** 27)).add(LANE)) })).v,
    (lane) => lane % 2 ? -1 : word(lane),
  ],
  loops: [
    (b) =>
      b.loop(
        ROW,
        { v: real(0) },
        (outer, j) => b.loop(j, outer, ({ v }, k) => ({ v: v.add(b.load(FROM.add(LANE).add(k))).add(j.toReal()) })),
      ).v,
    (lane, row) =>
      Array.from({ length: row }, (_, j) => Array.from({ length: j }, (_, k) => word(lane + k) + j)).flat().reduce(
        (a, b) => a + b,
        0,
      ),
  ],
  own: [(b) => {
    b.times(N, (k) => b.save(k.add(2), b.load(FROM.add(LANE.mul(k))), "own"));
    const before = b.load(3, "own");
    b.call(DOUBLE, { count: N });
    b.when(LANE.lt(9), {}, () => (b.save(4, real(7), "own"), {}));
    return b.load(LANE.mod(N).add(2), "own").add(before);
  }, (lane) => (lane < 9 && lane % 5 === 2 ? 7 : 2 * word(lane * (lane % 5))) + word(lane)],
};

function kernels(notices) {
  const routines = Object.entries(CASES).map(([name, [value]], k) => {
    // By turns: saves along the lanes, and across them.
    const place = k % 2 ? LANE.mul(ROWS).add(ROW) : ROW.mul(LANES).add(LANE);
    return [name, Builder.build((builder) => builder.save(TO.add(place), value(builder)))];
  });
  const text = { effect: "warn", code: "", message: "", help: "", place: {} };
  const doubt = Builder.build((builder) =>
    notices.raise(builder, LANE.eq(N).and(ROW.eq(2)), text, [[Scaled.of(LANE.toReal()), ""]])
  );
  return { ...Object.fromEntries(routines), doubt };
}

for (const target of TARGETS) {
  const strained = target.backend === "wasm"
    ? { threads: 3 }
    : { gpu: { limits: { bindingBytes: 2 ** 14, workgroups: 2 } } };
  for (const options of [{}, strained]) {
    target.test(`the array machine loads, saves, loops and reports on ${target.name}, with ${JSON.stringify(options)}`, async () => {
      const arena = new Arena();
      const args = { from: arena.take(WORDS), table: arena.take(8), to: arena.take(LANES * ROWS), n: 5, factor: 3 };
      using machine = await machineFor(kernels, target, { words: arena.words, ownWords: 7 }, options);
      machine.write(args.from, Float64Array.from({ length: WORDS }, (_, k) => word(k)));
      machine.write(args.table, Int32Array.from({ length: 8 }, (_, k) => entry(k)));
      const extent = { lanes: LANES, rows: ROWS };
      for (const [k, [name, [, expected]]] of Object.entries(CASES).entries()) {
        machine.launch(name, extent, args);
        const wanted = Array.from(
          { length: LANES * ROWS },
          (_, j) => k % 2 ? expected(Math.floor(j / ROWS), j % ROWS) : expected(j % LANES, Math.floor(j / LANES)),
        );
        assert.deepEqual([...await machine.read(args.to, LANES * ROWS)], wanted, name);
      }
      machine.clear(args.from + 1, WORDS - 2);
      assert.deepEqual([...await machine.read(args.from, WORDS)].filter(Boolean), [word(WORDS - 1)]);

      // More launches than the queue holds, of which only the late ones have the lane that reports.
      for (machine.step = 0; machine.step < 600; machine.step++) {
        machine.launch("doubt", extent, { n: machine.step < 300 ? LANES : 6 });
      }
      assert.deepEqual(await machine.reports(), [{ notice: 0, step: 300, figures: [6] }]);
    });
  }
}
