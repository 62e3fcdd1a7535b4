import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { workspace } from "../support/cli.ts";

const SCRIPT = "param a = 1\nsimulation pic { duration = 1 fs; step = 1 fs }\noutput twice = 2 * a";

Deno.test("the cache is reused for other params, mended when damaged, and done without when unwritable", async () => {
  using place = workspace({ "a.qed": SCRIPT });
  const run = async (a, cache = "cache") => {
    const env = { SAUTER_CACHE: place.path(cache) };
    const { code, json } = await place.sauter(["run", "a.qed", "--json", "--set", `a=${a}`], { env });
    assert.deepEqual([code, json.diagnostics, json.outputs.twice.value], [0, [], 2 * a]);
  };
  await run(1);
  const names = readdirSync(place.path("cache"));
  assert.equal(names.length, 1);
  const entry = place.path("cache", names[0]);
  const sound = Deno.readFileSync(entry);

  // An entry that is written again loses this date.
  Deno.utimeSync(entry, 1000, 1000);
  await run(2);
  assert.equal(Deno.statSync(entry).mtime.getTime(), 1e6);

  Deno.writeFileSync(entry, sound.map((byte, k) => k === sound.length >> 1 ? byte ^ 1 : byte));
  await run(3);
  assert.deepEqual(Deno.readFileSync(entry), sound);
  assert.deepEqual(readdirSync(place.path("cache")), names);

  await run(4, "a.qed/cache");
});
