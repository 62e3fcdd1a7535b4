import assert from "node:assert/strict";
import { analyse, SI } from "../../dsl/mod.ts";
import { assertNear, start } from "../support/run.ts";

const inSI = ({ data, unitSI }) => Array.from(data, (value) => value * unitSI);

/** Runs a script, and gives its results and the dumps of each output. */
async function record(source, options = {}) {
  const dumps = {};
  await using simulation = await start(source, {
    ...options,
    onDump: (dump) => void (dumps[dump.name] ??= []).push(dump),
  });
  return { ...await simulation.run(), dumps };
}

const BOX = `
simulation pic { duration = 1 fs; step = 0.1 fs }
grid { x = 1 um..8 um; y = -2 um..3 um; z = 0..1.5 um; cells = [7, 10, 3] }
let ramp = (x + 10 * y + 100 * z) / 1 um
field ramps: initial { E = [1, 2, 3] * ramp * 1 V/m; B = [0, 0, ramp * 1 nT] }
species ions: ion { Z = 1; mass = m_p; density = 1e20 m^-3; per_cell = 8; placement = regular; test = true; mobile = false }
output electric = mesh(E) in kV/m every 0.4 fs
output magnetic = mesh(B.z)
output last = t
output doubled = mesh(2 * E.y)
output share = mesh(density(ions) / max(density(ions) of grid) + i * x / 1 um)
output some = particles(ions where id >= 1000)`;

Deno.test("a mesh holds E and B where the Yee grid has them, and anything else on the nodes", async () => {
  await using simulation = await start(BOX);
  const check = async (name, component, staggering, expected, isCompared = () => true) => {
    const { axes, components } = await simulation.dump(name);
    assert.deepEqual(axes.map(({ name, count }) => `${name}${count}`), ["x7", "y10", "z3"]);
    const found = components.find(({ name }) => name === component);
    assert.deepEqual(found.position, staggering);
    assert.equal(found.data.length, 210);
    inSI(found).forEach((value, k) => {
      const index = [Math.floor(k / 30), Math.floor(k / 3) % 10, k % 3];
      const [x, y, z] = axes.map(({ low, spacing }, a) => 1e6 * (low + (index[a] + staggering[a]) * spacing));
      // A few roundings in f32, of the largest value.
      if (isCompared(index)) assertNear(value, expected(x, y, z), 1e-6 * expected(8, 3, 1.5), `${name} at ${index}`);
    });
  };
  const ramp = (factor) => (x, y, z) => factor * (x + 10 * y + 100 * z);
  await check("electric", "x", [0.5, 0, 0], ramp(1));
  await check("electric", "z", [0, 0, 0.5], ramp(3));
  await check("magnetic", "", [0.5, 0.5, 0], ramp(1e-9));
  // The ramp jumps at the periodic seam, so the mean of a node's neighbours is not its value there.
  await check("doubled", "", [0, 0, 0], ramp(4), ([, y]) => y > 0);
  await check("share", "re", [0, 0, 0], () => 1);
  await check("share", "im", [0, 0, 0], (x) => x);

  const { unit, dump } = await simulation.output("electric");
  assert.deepEqual([unit, dump.unitSize, dump.dimension], ["kV/m", 1000, [1, 1, -3, -1, 0]]);
  await assert.rejects(simulation.dump("last"), /is a value, not a dump/);
});

Deno.test("a plasma's particles come in the order of the ids that the script sees", async () => {
  await using simulation = await start(BOX);
  const { species: [ions] } = await simulation.dump("some");
  assert.deepEqual([...ions.id], Array.from({ length: 210 * 8 - 1000 }, (_, k) => BigInt(1000 + k)));
  assert.deepEqual([ions.kind, ions.mass, ions.charge, ions.gridAxes], ["ion", SI.m_p, SI.q_e, 3]);
  // An eighth of a cell of 1 × 0.5 × 0.5 µm³, to f32.
  for (const weight of inSI(ions.weight)) assertNear(weight, 25 / 8, 1e-6);
});

Deno.test("dumps come from t = 0, at each `every`, and once at the end", async () => {
  const { dumps, outputs } = await record(BOX);
  assert.deepEqual(dumps.electric.map(({ step }) => step), [0, 4, 8, 10]);
  assert.deepEqual(dumps.magnetic.map(({ step }) => step), [10]);
  assert.deepEqual(outputs.electric, { kind: "mesh", unit: "kV/m", times: dumps.electric.map(({ time }) => time) });
  assert.deepEqual(Object.keys(outputs), ["electric", "magnetic", "last", "doubled", "share", "some"]);
});

Deno.test("a run waits for `onDump`, and fails with what it throws", async () => {
  const full = new Error("the disk is full");
  const onDump = async ({ step }) => {
    await new Promise((resolve) => setTimeout(resolve));
    if (step === 8) throw full;
  };
  await using simulation = await start(BOX, { onDump });
  await assert.rejects(simulation.run(), (error) => error === full);
  assert.equal(simulation.progress.step, 8);
});

for (const precision of ["f32", "f64"]) {
  Deno.test(`particles are at whole time levels, with χ and exact positions far from the origin (${precision})`, async () => {
    const { dumps } = await record(
      `
      simulation pic { duration = 1 fs; step = 0.01 fs }
      field push: prescribed { E = [0, 1e12 V/m, 0] }
      species light: photon { particles = 3; momentum = [0, 0, 1 GeV/c]; stokes = [0, 0.6, 0.8] }
      species beam: positron { particles = 700; number = 7e5; position = [1 cm, 0, -2 cm] }
      output all = particles([light, beam]) every 0.5 fs`,
      { precision },
    );
    assert.equal(dumps.all.length, 3);
    for (const { time, species: [light, beam] } of dumps.all) {
      assert.equal(new Set([...light.id, ...beam.id]).size, 703);
      const [p, mc] = [SI.q_e * 1e12 * time, SI.m_e * SI.c];
      // 100 sums in f32. Half a step's lag would be 3e-3 mc.
      assertNear(inSI(beam.momentum[1])[699], p, 1e-5 * mc);
      // Hyperbolic motion, to the leapfrog's second order. An f32 coordinate of 1 cm would err by 1e-9 m.
      assertNear(beam.position[1][699], (Math.hypot(mc, p) - mc) * SI.c / (SI.q_e * 1e12), 1e-12);
      assertNear(beam.position[0][699], 0.01, 1e-14);
      assertNear(beam.position[2][699], -0.02, 1e-14);
      assertNear(light.position[2][2], SI.c * time, 1e-13);
      const field = 1e12 * SI.q_e * SI.hbar / (mc * mc * SI.c);
      assertNear(beam.chi[0], field, 1e-5 * field);
      assertNear(light.chi[0] / (field * 1e9 * SI.q_e / (mc * SI.c)), 1, 1e-5);
      assert.deepEqual(light.polarization.map((part) => Math.fround(part[1])), [0, 0.6, 0.8].map(Math.fround));
      assertNear(inSI(beam.weight)[5], 1000, 1e-3);
    }
  });
}

const SHOWER = `
simulation pic { duration = 0.5 fs; step = 0.0005 fs }
field magnet: prescribed { B = [0, 0, 1e6 T] }
species beam: electron { particles = 400; momentum = [1 GeV/c, 0, 0] }
species light: photon {}
process compton {}
output paths = tracks(beam, 100)
output rays = tracks(light, 20)
output photons = particles(light)
output emitted = macroparticles(light)`;

Deno.test("tracks follow the same particles, and fill up from newborns", async () => {
  const { dumps, outputs } = await record(SHOWER);
  const ids = (name) => dumps[name].map(({ species }) => [...species[0].id]);
  const [paths, rays] = [ids("paths"), ids("rays")];
  assert.equal(paths.length, 201);
  assert.equal(new Set(paths[0]).size, 100);
  for (const sample of paths) assert.deepEqual(sample, paths[0]);
  // The mean of 100 of 400 numbers has a standard error of 115.5 √(0.75/100) = 10; this allows four.
  assertNear(Number(paths[0].reduce((a, b) => a + b)) / 100, 199.5, 40);

  const [photons] = dumps.photons[0].species;
  assert.equal(photons.count, outputs.emitted.value);
  assert.ok(photons.count > 100 && photons.generation.every((generation) => generation === 1));
  assert.ok(photons.id.every((id, k) => k === 0 || id > photons.id[k - 1]));
  dumps.rays.forEach(({ time }, k) => {
    assert.equal(rays[k].length, Math.min(20, photons.birthTime.filter((birth) => birth <= time * (1 + 1e-9)).length));
    assert.ok(k === 0 || rays[k - 1].every((id) => rays[k].includes(id)));
  });
});

Deno.test("a dump that is misused is refused with the cause", () => {
  const head = "simulation pic { duration = 1 fs }\nspecies beam: electron { particles = 1 }\n";
  const grid = "grid { x = 0..1 um; cells = [4] }\n";
  for (
    const [lines, cause] of [
      [`${grid}output a = 2 * mesh(E.x)`, /`mesh` output, which goes to a file/],
      [`${grid}output a = mesh(E.x)\noutput b = a + a`, /`mesh` output, which goes to a file/],
      [`${grid}output a = spectrum(E.x)\nexpect a < 1`, /`spectrum` output, which goes to a file/],
      ["expect particles(beam) = 1", /`particles` output, which goes to a file/],
      [`${grid}output a = mesh(k * E.x) for k in points(0..1, 2)`, /points of a `for`/],
      [`${grid}output a = mesh(E) in T`, /The unit of `a`/],
      [`${grid}output a = mesh(energy)`, /cannot use the particle attribute/],
      [`${grid}output a = mesh(E where x > 0)`, /takes no `where`/],
      [`${grid}output a = max(mesh(E.x) of grid)`, /cannot use `mesh`/],
      ["output a = mesh(E)", /reads the grid, and the script has none/],
      ["output a = particles(beam) in MeV", /each in SI/],
      ["output a = particles(beam where xi1 > 0)", /have no `xi1`/],
      ["output a = particles(grid)", /needs a species/],
      ["output a = tracks(beam, 0)", /at least 1/],
      ["output a = tracks(beam)", /takes 2 arguments/],
    ]
  ) assert.throws(() => analyse(head + lines), cause, lines);
});
