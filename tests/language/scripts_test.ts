// Each script beside this file shows the effect of some keys, and says in its `expect` lines what theory gives.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { particleReader } from "../../cli/particle_files.ts";
import { assertExpectationsHold, run } from "../support/run.ts";

for (const { name } of Deno.readDirSync(new URL(".", import.meta.url))) {
  if (!name.endsWith(".qed")) continue;
  Deno.test(`${name} meets its expectations`, async () => {
    const path = fileURLToPath(new URL(name, import.meta.url));
    const results = await run(Deno.readTextFileSync(path), { readParticles: particleReader(path, assert.fail) });
    assertExpectationsHold(results);
  });
}
