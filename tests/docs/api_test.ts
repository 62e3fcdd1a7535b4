import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { workspace } from "../support/cli.ts";
import { assertCyclotronAngle, execute } from "../support/programs.ts";
import { assertNear } from "../support/run.ts";
import { ROOT, snippetsIn } from "./pages.ts";

Deno.test("the examples of docs/api.md run with no permission, and print only what theory says", async () => {
  const code = snippetsIn("ts", "docs/api.md").map(({ code }) => code).join("\n").replace(
    "./mod.ts",
    new URL("mod.ts", ROOT).href,
  );
  using place = workspace({ "examples.ts": code });
  const config = fileURLToPath(new URL("deno.json", ROOT));
  const command = [Deno.execPath(), "run", "--quiet", "--no-prompt", "--config", config, "examples.ts"];
  const { stdout, stderr } = await execute(command, place.path());
  const lines = stdout.trim().split("\n").map((line) => line.split(" ").map((word) => isNaN(word) ? word : +word));
  const [[early, late, unit], [half, px], [nodes, ey], [share], [abort], [resumed], [weak, strong], ...rest] = lines;
  assert.deepEqual([unit, nodes, share, abort, resumed, rest, stderr], ["deg", 64, 0.3, "AbortError", late, [], ""]);
  for (const [angle, tesla] of [[10 * early, 2e4], [late, 2e4], [2 * half, 2e4], [weak, 1e4], [strong, 3e4]]) {
    assertCyclotronAngle(angle, tesla);
  }
  // Of 10 mc, to the rounding of fifty steps in f32.
  assertNear(px / 2.7309245e-21, Math.cos(half * Math.PI / 180), 1e-5);
  // Half a period reverses a standing wave. Yee's phase error, under 1e-3, enters squared at a crest.
  assertNear(ey, -1e6, 10);
});
