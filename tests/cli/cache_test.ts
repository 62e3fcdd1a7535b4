import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { workspace } from "../support/cli.ts";

const SCRIPT = "param a = 1\nsimulation pic { duration = 1 fs; step = 1 fs }\noutput twice = 2 * a";

Deno.test("the cache is reused for other params, mended when damaged, and done without when unwritable", async () => {
  using place = workspace({ "a.qed": SCRIPT });
  const run = async (a, { cache = "cache", factor = 2 } = {}) => {
    const env = { SAUTER_CACHE: place.path(cache) };
    const { code, json } = await place.sauter(["run", "a.qed", "--json", "--set", `a=${a}`], { env });
    assert.deepEqual([code, json.diagnostics, json.outputs.twice.value], [0, [], factor * a]);
  };
  const entries = () => readdirSync(place.path("cache")).map((name) => place.path("cache", name));
  await run(1);
  const sound = new Map(entries().map((entry) => [entry, Deno.readFileSync(entry)]));

  // An entry that is written again loses this date.
  for (const entry of sound.keys()) Deno.utimeSync(entry, 1000, 1000);
  await run(1);
  assert.deepEqual(entries(), [...sound.keys()]);
  await run(2);
  for (const entry of sound.keys()) assert.equal(Deno.statSync(entry).mtime.getTime(), 1e6);

  for (const [entry, bytes] of sound) {
    Deno.writeFileSync(entry, bytes.map((byte, k) => k === bytes.length >> 1 ? byte ^ 1 : byte));
  }
  await run(1);
  for (const [entry, bytes] of sound) assert.deepEqual(Deno.readFileSync(entry), bytes);

  place.write("a.qed", SCRIPT.replace("2 *", "3 *"));
  await run(1, { factor: 3 });
  await run(4, { cache: "a.qed/cache", factor: 3 });
});
