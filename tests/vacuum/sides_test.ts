import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { compile, Simulation } from "../../mod.ts";
import { TARGETS } from "../support/backends.ts";
import { run } from "../support/run.ts";
import { testSides, WINDOW } from "./sides.ts";

// The slow suite has the same on WebGPU.
testSides(TARGETS.find(({ name }) => name === "wasm f64"));

Deno.test("an absorbing layer returns less than 1e-4 of a pulse", async () => {
  const { outputs } = await run(`
    simulation vacuum { duration = 40 um/c }
    grid { x = -5 um..5 um; cells = [100]; boundary = absorbing }
    field both_ways: initial { E = [0, 1 V/m * exp(-(x / 1 um)^2) * (1 + cos(2 pi * x / 1 um)), 0] }
    output left = max(norm(E) + c * norm(B) of grid where t > 9 um/c) every 1 um/c`);
  const values = outputs.left.series.filter((value) => value !== null);
  assert.ok(values.length > 25 && Math.max(...values) < 1e-4, `${values}`);
});

Deno.test("threads and a checkpoint change no bit of a run with layers, a window and a transform", async () => {
  const program = await compile(WINDOW, { cache: diskCache });
  const params = { across: 9 };
  await using whole = await Simulation.create(program, { params, threads: 1 });
  await whole.step(5);
  const bytes = await whole.checkpoint();
  await using resumed = await Simulation.restore(program, bytes, { threads: 3 });
  assert.equal(resumed.backend.threads, 3);
  assert.deepEqual((await resumed.run({ until: 20 })).outputs, (await whole.run({ until: 20 })).outputs);
});
