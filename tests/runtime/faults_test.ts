// Runs that must be refused, or stopped.
import assert from "node:assert/strict";
import { RunError, SetupError } from "../../mod.ts";
import { run, start } from "../support/run.ts";

async function assertFault(running, kind, code, message, line) {
  const error = await running.then(() => assert.fail("It ran"), (error) => error);
  assert.ok(error instanceof kind, error.stack);
  assert.deepEqual(error.diagnostics.map((found) => [found.code, found.line]), [[code, line]]);
  assert.match(error.diagnostics[0].message, message);
  return error;
}

const PLASMA = `param dt = 0.5; param dip = 0; param width = 1 um; param root = 1; param heat = 1; param n = 1e18 cm^-3
  simulation pic { duration = 300 * dt * 1 um / c; step = dt * 1 um / c }
  grid { x = 0..300 um; y = 0..160 um; cells = [100, 40] }
  let spot = abs(x - 31.5 um) < width and abs(y - 42 um) < width
  species electrons: electron {
    density = n * if(spot, sqrt(root) - dip, 1); per_cell = 1; placement = regular
    temperature = if(spot, heat, 1) * 1 eV
  }
  output loaded = macroparticles(electrons)
`;

Deno.test("a step above the stability limit is refused with the limit, and one at the limit is not", async () => {
  // 1/√(1/3² + 1/4²) = 2.4 µm, which light crosses in 8.006 fs.
  await assertFault(start(PLASMA, { params: { dt: 2.41 } }), SetupError, "unstable-step", /limit .* 8\.006 fs/, 2);
  await (await start(PLASMA, { params: { dt: 2.4 } })).dispose();
});

Deno.test("a faulty density or temperature is reported with its place, even in a single cell", async () => {
  const refused = (params, message, line) =>
    assertFault(start(PLASMA, { params }), SetupError, "out-of-range", message, line);
  await refused({ dip: 3, width: "1 nm" }, /`density` of `electrons` .* -2e24 m\^-3 at x = 31\.5 um, y = 42 um/, 6);
  await refused({ root: -1, width: "1 nm" }, /`density` of `electrons` .* NaN .* at x = 31\.5 um, y = 42 um/, 6);
  await refused({ dip: 3, width: "10 um" }, /`density` of `electrons` .* at x = [234]\d\S* um, y = [345]\d\S* um/, 6);
  await refused({ heat: -1 }, /`temperature` of `electrons` .* at x = 31\.5 um, y = 42 um/, 7);
});

Deno.test("a very thin plasma is loaded whole, or else refused", async () => {
  await using simulation = await start(PLASMA, { params: { n: "1 m^-3", dt: 0.01 } });
  assert.equal((await simulation.output("loaded")).value, 4000);
  const message = /`density` of `electrons`, 1e-20 m\^-3 at most, is too low/;
  await assertFault(start(PLASMA, { params: { n: "1e-20 m^-3" } }), SetupError, "out-of-range", message, 6);
});

Deno.test("a plasma that the grid does not resolve is warned of, with figures", async () => {
  await using simulation = await start(PLASMA, { params: { n: "1e21 cm^-3" } });
  const messages = simulation.warnings.map(({ message }) => message).join("\n");
  // ωp = 1.784e15/s.
  assert.match(messages, /ωp dt = 2\.98[^]*Cells of 4 um .* 168 nm/);
});

const SINGULAR = `param from = 1000 fs; param size = 1 V/m
  simulation pic { duration = 100 fs; step = 1 fs }
  field faulty: prescribed { E = [size * sqrt((from - t) / 1 fs), 0, 0] }
  species beam: electron { particles = 2000; position = [0, uniform(0, 1 um), 0] }
`;

Deno.test("a field that turns non-finite stops the run, and is named with the step, alike on any threads", async () => {
  const message = /`E` of the field `faulty` is not finite near x = .*, in step 42 of 100 \(t = 41 fs\)/;
  const messages = [];
  for (const threads of [1, 3]) {
    await using simulation = await start(SINGULAR, { params: { from: "40.5 fs" }, threads });
    messages.push((await assertFault(simulation.run(), RunError, "non-finite", message, 3)).message);
    await assertFault(simulation.step(), RunError, "non-finite", message, 3);
  }
  assert.equal(messages[0], messages[1]);
});

Deno.test("a momentum that overflows f32 stops the run, and is named with the step", async () => {
  // Each step adds about 1.8e18 mc, and the square of 1.8e19 overflows.
  const message = /momentum of a particle of `beam` is not finite, in step 1[01] of 100/;
  await assertFault(run(SINGULAR, { params: { size: "1e29 V/m" } }), RunError, "non-finite", message, 4);
});

Deno.test("a grid field that is not finite is named with its place, at the start or later", async () => {
  const script = `param root = 1; param size = 1 T
    simulation pic { duration = 100 fs }
    grid { x = 0..10 um; cells = [10] }
    field faulty: initial { B = [0, 0, if(abs(x - 3.5 um) < 0.1 um, sqrt(root) * size, 0)] }
  `;
  const atStart = /`B` of the field `faulty` is not finite near x = 3(\.5)? um, at the start/;
  await assertFault(run(script, { params: { root: -1 } }), RunError, "non-finite", atStart, 4);
  const later = /electric field on the grid is not finite at x = \d um, in step 1 of/;
  await assertFault(run(script, { params: { size: "1e30 T" } }), RunError, "non-finite", later, 3);
});
