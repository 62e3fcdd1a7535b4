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

Deno.test("thermal photons fly without a grid too, and are refused with a drift or no heat", async () => {
  const gas = (more = "") => `
    param heat = 1 MeV
    simulation pic { duration = 1 um / c }
    species glow: photon { particles = 100; temperature = heat; ${more} }
    expect min(norm(position) of glow) = 1 um within 0.001 %`;
  assertExpectationsHold(await run(gas()));
  await assert.rejects(run(gas(), { params: { heat: "0 eV" } }), /`temperature` of `glow` must be finite and above 0/);
  await assert.rejects(run(gas("momentum = [1 mc, 0, 0]")), /cannot drift/);
});
