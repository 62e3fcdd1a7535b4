import assert from "node:assert/strict";
import { assertExpectationsHold, run } from "../support/run.ts";

Deno.test("the scripts of the tutorial and the README run without a warning, and meet their expectations", async () => {
  const text = ["docs/tutorial.md", "README.md"].map((page) =>
    Deno.readTextFileSync(new URL(`../../${page}`, import.meta.url))
  ).join("");
  const scripts = [...text.matchAll(/^```qed\n([^]*?)^```/gm)].map(([, source]) => source);
  assert.equal(scripts.length, 4);
  for (const source of scripts) {
    const results = await run(source);
    assertExpectationsHold(results);
    assert.deepEqual(results.diagnostics, []);
  }
});
