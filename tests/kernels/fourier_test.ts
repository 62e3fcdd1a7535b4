// Transforms against their defining sums. Rounding grows like ε log n; 20 ε leaves room for Bluestein's three transforms.
import assert from "node:assert/strict";
import { argument, intArgument } from "../../kernels/arrays/kernels.ts";
import { host, real } from "../../kernels/ir/expr.ts";
import { Builder } from "../../kernels/ir/routine.ts";
import { Complex } from "../../kernels/math/complex.ts";
import { Fourier } from "../../kernels/math/fourier.ts";
import { FourierGrid } from "../../runtime/arrays/fourier.ts";
import { Arena } from "../../runtime/arrays/machine.ts";
import { TARGETS } from "../support/backends.ts";
import { machineFor } from "../support/machine.ts";

const [PARTS, ARRAYS] = [2, 2];
const sample = (k) => Math.sin(k * k * 0.7391 + k);
const signed = (k, n) => 2 * k < n ? k : k - n;
/** Differs for every node and wave. */
const label = (index) => index.reduce((sum, k, axis) => sum + k * (axis + 0.37), 0.5);

function kernelsOf(fourier) {
  const labelled = (index) => index.reduce((sum, k, axis) => sum.add(k.toReal().mul(axis + 0.37)), real(0.5));
  const filter = (domain, key) =>
    fourier.filter(domain, (_, values, at) => values.map((z) => z.scale(labelled(at[key]).div(argument("gain")))));
  // Leaves each wave at the node with its number.
  const sort = Builder.build((builder) => {
    const { offset, array, mode } = fourier.element();
    const index = mode.map((m, k) => m.add(fourier.cells[k].toInt()).mod(fourier.cells[k].toInt()));
    const start = array.mul(fourier.words);
    const [own, found] = [offset, start.add(fourier.offsetOfMode(mode))].map((at) =>
      fourier.load(builder, intArgument("from").add(at))
    );
    const means = own.map((z, k) => Complex.sum([z, found[k]]).scale(0.5));
    builder.when(offset.eq(start.add(fourier.offsetOfMode(mode))), {}, () => {
      fourier.save(builder, intArgument("to").add(start).add(fourier.offsetOfNode(index)), means);
      return {};
    });
  });
  return { ...fourier.kernels(), sort, nodes: filter("nodes", "node"), modes: filter("modes", "mode") };
}

async function check(target, cells, isTailored) {
  const fourier = new Fourier("fft", cells.map((n, k) => isTailored ? real(n) : host(`n${k}`)), PARTS, true);
  const arena = new Arena();
  const grid = new FourierGrid(fourier.plan, cells, arena);
  const [a, b] = [0, 1].map(() => arena.take(ARRAYS * grid.words));
  using machine = await machineFor(() => kernelsOf(fourier), target, { words: arena.words, ownWords: grid.ownWords });
  cells.forEach((n, k) => machine.formulas.set(`n${k}`, n));
  grid.install(machine);

  const nodes = cells.reduce(
    (all, n) => all.flatMap((node) => Array.from({ length: n }, (_, k) => [...node, k])),
    [[]],
  );
  // The last part of the last array.
  const at = (node, word) => (ARRAYS - 1) * grid.words + grid.offsetOfNode(node, 2 * (PARTS - 1) + word);
  const input = Float64Array.from({ length: ARRAYS * grid.words }, (_, k) => sample(k));
  const values = nodes.map((node) => [input[at(node, 0)], input[at(node, 1)]]);
  const spectrum = nodes.map((mode) =>
    nodes.reduce(([re, im], node, j) => {
      const angle = -2 * Math.PI * cells.reduce((sum, n, k) => sum + mode[k] * node[k] % n / n, 0);
      const [cos, sin, [x, y]] = [Math.cos(angle), Math.sin(angle), values[j]];
      return [re + x * cos - y * sin, im + x * sin + y * cos];
    }, [0, 0])
  );
  const expect = async (address, wanted, what) => {
    const got = await machine.read(address, ARRAYS * grid.words);
    const error = Math.hypot(...nodes.flatMap((node, j) => wanted[j].map((part, k) => got[at(node, k)] - part)));
    const share = error / Math.hypot(...wanted.flat());
    assert.ok(
      share < 20 * (target.precision === "f32" ? 2 ** -23 : 2 ** -52),
      `${what} of ${cells} is off by ${share}`,
    );
  };
  const filter = (domain) => {
    machine.write(a, input);
    grid.toRest(machine, a, a, ARRAYS);
    for (const launch of grid.filter(machine, [domain, domain], { at: a, count: ARRAYS }, {})) machine.enqueue(launch);
  };
  const sort = (from, to) => machine.launch("sort", grid.elements(ARRAYS), { from, to });

  machine.write(a, input);
  grid.forward(machine, a, b, ARRAYS);
  sort(b, a);
  await expect(a, spectrum, "the transform");
  grid.inverse(machine, b, a, ARRAYS);
  await expect(a, values, "the inverse");
  filter("nodes");
  grid.restToNodes(machine, a, b, ARRAYS);
  await expect(b, values.map((z, j) => z.map((part) => part * label(nodes[j]))), "a filter of nodes");
  filter("modes");
  grid.restToModes(machine, a, a, ARRAYS);
  sort(a, b);
  const factor = (j) => label(nodes[j].map((k, axis) => signed(k, cells[axis])));
  await expect(b, spectrum.map((z, j) => z.map((part) => part * factor(j))), "a filter of modes");
}

const [F32, F64, GPU] = TARGETS;
// deno-fmt-ignore
const CASES = [
  [F64, false, [[1], [2], [7], [64], [210], [360], [1009], [2 * 101], [1024], [49 * 5]]],
  [F64, false, [[5, 16, 3], [4, 11, 6], [17, 1, 16]]],
  [F64, true, [[13 * 16], [12, 40, 3], [160, 3], [37, 6]]],
  [F32, true, [[420]]],
  [GPU, true, [[3 * 17]]],
];

for (const [target, isTailored, grids] of CASES) {
  const what = `${grids.map((cells) => cells.join("×")).join(", ")} cells${isTailored ? ", known when compiling" : ""}`;
  target.test(`Fourier transforms equal their sums on ${target.name}, for ${what}`, async () => {
    for (const cells of grids) await check(target, cells, isTailored);
  });
}
