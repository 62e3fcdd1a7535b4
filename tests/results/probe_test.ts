import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { assertExpectationsHold, assertNear, run, start } from "../support/run.ts";

const PLANE = `
param height = 0.3 um
simulation pic { duration = 1 fs }
grid { x = 1 m..1 m + 4 um; y = -1 um..1 um; cells = [4, 5] }
let u = (x - 1 m) / 1 um
field saddle: initial { E = [0, 0, (1 + u) * (2 + y / 1 um) * 1 V/m] }
output line = probe(E.z, [1 m + s, height, 7 um]) for s in points(0..4 um, 17)
output ratio = probe(E, [1 m + 1.5 um, height]).z / probe(E.z, [1 m, height])
output moving = probe(u, [1 m + t * 5 um/fs, 0]) every 0.1 fs`;

Deno.test("a probe is linear between nodes, and periodic", async () => {
  await using simulation = await start(PLANE);
  (await simulation.output("line")).value.forEach((value, k) => {
    // From the last node, at 3, the field returns to that of the first.
    const along = k <= 12 ? 1 + k / 4 : 4 - 3 * (k / 4 - 3);
    // Interpolation is exact for a bilinear field, which leaves a few roundings in f32.
    assertNear(value, along * 2.3, 1e-5, `point ${k}`);
  });
  assertNear((await simulation.output("ratio")).value, 2.5, 1e-5);
});

Deno.test("a probe that leaves the grid has no value, and the run says so", async () => {
  const { outputs: { moving }, diagnostics } = await run(PLANE);
  assert.deepEqual(moving.series.map((value) => value === null), moving.times.map((time) => time > 0.8e-15));
  assert.deepEqual(diagnostics.map(({ code }) => code), ["non-finite-output"]);
});

Deno.test("a probe sees a light wave go by", async () => {
  const results = await run(`
    simulation pic { duration = 1.25 um/c }
    grid { x = 0..1 um; cells = [200] }
    let wave = cos(2 pi * x / 1 um) * 1 V/m
    field light: initial { E = [0, wave, 0]; B = [0, 0, wave / c] }
    output signal = probe(E.y, 0.1234 um) every 0.1 um/c
    expect probe(c * B.z, 0.25 um) = 1 V/m within 0.1%`);
  assertExpectationsHold(results);
  const { times, series } = results.outputs.signal;
  assert.equal(times.length, 14);
  // Interpolation errs by (k dx)²/8 = 1.2e-4, and the grid's dispersion by less.
  times.forEach((time, k) => assertNear(series[k], Math.cos(2 * Math.PI * (0.1234 - time * 299792458e6)), 3e-4));
});

Deno.test("a probe outside the grid is refused", async () => {
  await assert.rejects(start(PLANE, { params: { height: "1.1 um" } }), /within the grid, but its y is/);
  const head =
    "simulation pic { duration = 1 fs }\ngrid { x = 0..1 um; cells = [4] }\nspecies b: electron {}\noutput a = ";
  assert.throws(() => analyse(`${head}probe(E.x, [-1 nm, 0, 0])`), /within the grid, but its x is -1e-9 m/);
  assert.throws(() => analyse(`${head}probe(E.x, s) for s in points(0..2 um, 3)`), /within the grid/);
  assert.throws(() => analyse(`${head}probe(E.x, 1 fs)`), /needs a length/);
  assert.throws(() => analyse(`${head}mean(probe(E.x, position) of b)`), /must be one point/);
});
