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

Deno.test("`seed` picks the mixture within a degenerate Dirac level, and leaves its energy", async () => {
  // The wells of dirac_level.qed, too far apart to tunnel. The lowest level is −4 times `scale`, to 1.5% as there.
  const wells = `
    param sample = 1
    let a = 20 l_C
    let scale = mc2 * (l_C / a)^2 / 2
    simulation dirac { duration = 1 t_C; seed = sample }
    grid { x = -16 * a..16 * a; cells = [256] }
    field wells: potential { V = -6 * scale * sech(abs(x) / a - 8)^2 }
    species bound: electron { level = 0 }
    output left = integral(density of grid where x < 0)
    expect mean_energy - mc2 = -4 * scale within 1.5 %`;
  const shares = [];
  for (const sample of [1, 1, 2]) {
    const results = await run(wells, { params: { sample } });
    assertExpectationsHold(results);
    shares.push(results.values.left);
  }
  assert.equal(shares[0], shares[1]);
  assert.ok(Math.abs(shares[0] - shares[2]) > 1e-3, `the left well holds ${shares}`);
});
