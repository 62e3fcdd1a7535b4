import assert from "node:assert/strict";
import * as fc from "fast-check";
import { compile, Simulation } from "../../mod.ts";
import { batchesOf, commonStates, dealOf, heldBy, lastHolder } from "../../runtime/dirac/deal.ts";
import { bindParams } from "../../runtime/params.ts";
import { planVacuum } from "../../runtime/vacuum/plan.ts";
import { diskCache } from "../../cli/cache.ts";
import { VACUUM_2D } from "./scripts.ts";

Deno.test("a run too large for one memory is told the fewest ranks that hold it", async () => {
  const program = await compile(VACUUM_2D, { cache: diskCache });
  const params = { nodes: 15000 };
  const planOn = (ranks) => planVacuum(program, bindParams(program, params), { ranks });
  // Four sets of three components in f64, over 4 GiB. Ghosts and padding add less than the 19% up to the next rank.
  const needed = Math.ceil(4 * 3 * 8 * 15000 ** 2 / 2 ** 32);
  const advises = ({ diagnostics: [{ help }] }) => help.includes(`at least ${needed} ranks`);
  assert.throws(() => Simulation.plan(program, { params }), advises);
  assert.throws(() => planOn(needed - 1), advises);
  assert.ok(8 * planOn(needed).words < 2 ** 32);
});

Deno.test("every state of a sea is dealt once, and found again from any other deal", async () => {
  const small = (max) => fc.integer({ min: 1, max });
  const property = fc.property(small(60), small(9), small(9), small(7), small(7), (count, a, b, m, n) => {
    const deals = (most, size) => Array.from({ length: size }, (_, rank) => dealOf(count, most, { rank, size }));
    const statesOf = (deal) =>
      [...batchesOf(deal)].flatMap(({ first, end }) => Array.from({ length: end - first }, (_, k) => first + k));
    assert.deepEqual(deals(a, m).flatMap(statesOf).sort((x, y) => x - y), [...new Array(count).keys()]);
    for (const to of deals(b, n)) {
      const found = new Array(heldBy(to));
      for (const from of deals(a, m)) {
        for (const run of commonStates(from, to)) {
          found.splice(run.to, run.count, ...statesOf(from).slice(run.from, run.from + run.count));
        }
      }
      assert.deepEqual(found, statesOf(to));
      assert.equal(found.includes(count - 1), lastHolder(to) === to.rank);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
