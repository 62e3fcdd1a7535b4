import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { analyse } from "../../dsl/mod.ts";
import { compile, Simulation } from "../../mod.ts";
import { TARGETS } from "../support/backends.ts";
import { assertNear, example } from "../support/run.ts";

const C = 299792458;
const WAVE = `
  simulation pic { duration = 0.25 um / c }
  grid { x = 0..1 um; cells = [64] }
  field wave: initial { E = [0, 1e6 V/m * sin(2 pi * x / 1 um), 0] }
  species probe: electron { particles = 5; position = [0.25 um, 0, 0]; momentum = [1 mc, 0, 0]; test = true }
  output energy = field_energy`;

for (const { name, backend, precision, test } of TARGETS.filter(({ precision }) => precision === "f32")) {
  test(`fields and particles can be read between steps with no dump declared, on ${name}`, async () => {
    const program = await compile(WAVE, { backends: [backend], precision, cache: diskCache });
    const dumps = [];
    await using simulation = await Simulation.create(program, { onDump: (dump) => void dumps.push(dump) });
    await simulation.step(8);
    const { time, axes: [x], components: [, { data, unitSI, position }] } = await simulation.grid("E");
    assert.equal(data.length, 64);
    const k = 2 * Math.PI / 1e-6;
    // A standing wave. Yee's phase error is below (k dx)²/24 = 4e-4 of a phase under 1.
    data.forEach((value, n) => {
      const expected = 1e6 * Math.sin(k * (x.low + (n + position[0]) * x.spacing)) * Math.cos(k * C * time);
      assertNear(value * unitSI, expected, 1e3);
    });
    const probe = await simulation.particles("probe");
    // The field is too weak to bend it; 1e-12 m is some f32 roundings of a cell.
    for (const at of probe.position[0]) assertNear(at, 0.25e-6 + C * time / Math.SQRT2, 1e-12);
    assert.deepEqual([probe.count, probe.position[1][0]], [5, NaN]);

    await assert.rejects(simulation.grid("J"), /cannot give the grid value `J`/);
    await assert.rejects(simulation.output("E"), /no output `E`/);
    assert.deepEqual([Object.keys((await simulation.run()).outputs), dumps], [["energy"], []]);
  });
}

Deno.test("`readable` takes formulas, refuses wrong ones, and by default leaves out what a script's own name hides", () => {
  const names = (source, readable) => analyse(source, {}, readable).dumps.map(({ name }) => name);
  assert.deepEqual(names(WAVE, ["norm(E)^2", "density(probe)", "probe"]), ["norm(E)^2", "density(probe)", "probe"]);
  assert.deepEqual(names(`${WAVE}\nparam B = 1 T # and no end of line`, "state"), ["E", "probe"]);
  assert.deepEqual(names("simulation pic { duration = 1 fs }", "state"), []);
  for (const wrong of ["Ex", "E +", "E) every (1 fs", "E); output b = mesh(B", ""]) {
    assert.throws(
      () => names(WAVE, ["B", wrong]),
      (error) => error.message.includes(`Cannot make \`${wrong}\` readable`),
    );
  }
});

Deno.test("the wave function and the vacuum's fields are readable by default, and worldlines have no state", () => {
  const names = (name) =>
    analyse(example(name), {}, "state").dumps.filter(({ onRequest }) => onRequest).map(({ name }) => name);
  assert.deepEqual(names("zitterbewegung"), ["psi1", "psi2"]);
  assert.deepEqual(names("sauter_pulse"), ["electron_density", "positron_density"]);
  assert.deepEqual(names("vacuum_slowdown"), ["E", "B"]);
  assert.deepEqual(names("worldline_constant"), []);
});
