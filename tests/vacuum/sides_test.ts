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

Deno.test("in 3D, a laser enters along z between walls and periodic sides", async () => {
  const { values } = await run(`
    simulation vacuum { duration = 8 um/c }
    grid { x = 0..1 um; y = 0..1 um; z = 0..2 um; cells = [2, 2, 20]; boundary = [reflecting, periodic, absorbing] }
    field light: laser {
      amplitude = 1 V/m; wavelength = 1 um; direction = [0, 0, -1]; polarization = [1, 0, 0]; phase = 1
    }
    output miss = max(abs(E.x - 1 V/m * cos(2 pi * (c * t + z) / 1 um + 1)) of grid)`);
  // Ten times the tolerance, for what the stencil makes of the layers' ramp.
  assert.ok(values.miss < 1e-5, `${values.miss}`);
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
