// How the layers of a PIC run are cut among ranks.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { diskCache } from "../../cli/cache.ts";
import { compile, Simulation } from "../../mod.ts";
import { bindParams } from "../../runtime/params.ts";
import { planRun } from "../../runtime/pic/plan.ts";
import { Layout } from "../../runtime/wasm/layout.ts";
import { Loads } from "../../runtime/wasm/slabs/cuts.ts";
import { Tiling } from "../../runtime/wasm/tiling.ts";

const program = await compile(
  `param nx = 16; param ny = 16; param crowd = 1
  simulation pic { duration = 1 fs }
  grid { x = 0..nx * 1 nm; y = 0..ny * 1 nm; cells = [nx, ny] }
  species electrons: electron { density = 1e20 cm^-3; per_cell = crowd }`,
  { cache: diskCache, readable: [] },
);
const PARTICLE_BYTES = 4 * program.pic.species[0].columns;

function loadsOf(params, counts) {
  const formulas = bindParams(program, params);
  const tiling = new Tiling(program, formulas, planRun(program, formulas, { ranks: 1000 }));
  return new Loads(new Layout(program, formulas, tiling, 1), counts.map((count) => [count]));
}

const sum = (values) => values.reduce((a, b) => a + b, 0);

/** The least cost of the heaviest of `parts` runs, by trying every cut. */
function optimum(costs, parts) {
  if (parts === 1 || costs.length === 1) return sum(costs);
  return Math.min(
    ...costs.slice(1).map((_, k) => Math.max(sum(costs.slice(0, k + 1)), optimum(costs.slice(k + 1), parts - 1))),
  );
}

Deno.test("bestCuts() deals every layer once, and no other cuts give the busiest rank less", async () => {
  const layers = fc.array(fc.nat(5000), { minLength: 1, maxLength: 9 });
  const holds = (counts, ranks) => {
    const cuts = loadsOf({ ny: 16 * counts.length }, counts).bestCuts(ranks);
    assert.deepEqual([0, ...cuts.map(({ end }) => end)], [...cuts.map(({ first }) => first), counts.length]);
    assert.deepEqual(cuts.map(({ first, end }) => first < end), cuts.map((_, rank) => rank < counts.length));
    // A layer's 256 cells count as 32 particles.
    const costs = counts.map((count) => count + 32);
    assert.equal(Math.max(...cuts.map(({ first, end }) => sum(costs.slice(first, end)))), optimum(costs, ranks));
  };
  await fc.assert(fc.property(layers, fc.integer({ min: 2, max: 5 }), holds), { seed: 1, numRuns: 60 });
});

Deno.test("bestCuts() never makes a slab of a last layer that is thinner than the ghosts", () => {
  const lastOn = (ny) => loadsOf({ ny }, [0, 0, 0, 9000]).bestCuts(2)[1];
  assert.deepEqual([lastOn(50), lastOn(51)], [{ first: 2, end: 4 }, { first: 3, end: 4 }]);
});

Deno.test("bestCuts() gives up speed where a rank would overflow", () => {
  // Of 64 layers, the first has particles that take as long as the cells of 46. So time alone leaves 55 to the second rank.
  const secondOf = (nx) => 64 - loadsOf({ nx, ny: 1024 }, [46 * 2 * nx, ...Array(63).fill(0)]).bestCuts(2)[1].first;
  assert.equal(secondOf(128), 55);
  // Here a layer has nine arrays of 8 MiB.
  assert.ok(secondOf(2 ** 17) * 72 <= 3 * 1024);
});

Deno.test("a PIC run too large for one memory is told how many ranks hold it", () => {
  const params = { nx: 2048, ny: 2048, crowd: 100 };
  const least = Math.ceil(2048 ** 2 * 100 * PARTICLE_BYTES / 2 ** 32);
  let advised;
  assert.throws(() => Simulation.plan(program, { params }), ({ diagnostics: [{ help }] }) => {
    advised = Number(/at least (\d+) ranks/.exec(help)[1]);
    return true;
  });
  // The grid, and an eighth of room for the particles, add less than a third.
  assert.ok(
    advised >= least && advised <= Math.ceil(4 / 3 * least),
    `${advised} ranks, where ${least} hold the particles`,
  );
  const planOn = (ranks) => planRun(program, bindParams(program, params), { ranks });
  assert.throws(() => planOn(advised - 1), /on one of its \d+ ranks/);
  planOn(advised);
});
