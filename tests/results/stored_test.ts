// Each checkpoint in stored/ is step 2 of its script. It stands for those that users keep, and must never be written again.
import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { compile, Simulation } from "../../mod.ts";
import { assertExpectationsHold } from "../support/run.ts";

for (const core of ["vacuum", "dirac", "worldline"]) {
  Deno.test(`a stored checkpoint of the ${core} core still resumes`, async () => {
    const [source, bytes] = ["qed", "checkpoint"].map((ending) =>
      Deno.readFileSync(new URL(`stored/${core}.${ending}`, import.meta.url))
    );
    await using simulation = await Simulation.restore(await compile(source, { cache: diskCache }), bytes, {
      threads: 1,
    });
    assert.equal(simulation.progress.step, 2);
    assertExpectationsHold(await simulation.run());
  });
}
