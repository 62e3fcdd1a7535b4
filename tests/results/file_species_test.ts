import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { analyse, SI } from "../../dsl/mod.ts";
import { compile, Simulation } from "../../mod.ts";
import { assertNear, start } from "../support/run.ts";

const MC = SI.m_e * SI.c;
const columns = (...rows) => [0, 1, 2].map((axis) => Float64Array.from(rows, (row) => row[axis]));
const inSI = ({ data, unitSI }) => Array.from(data, (value) => value * unitSI);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

const TABLE = {
  count: 3,
  position: columns([3.95e-6, 0.5e-6, 1e-3], [0.25e-6, 1.75e-6, 0], [2e-6, 0.125e-6, -4e-6]),
  momentum: columns([MC, 0, 0], [0, -2 * MC, 0], [0, 0, 3 * MC]),
  weight: Float64Array.of(1e10, 2e10, 5),
  polarization: columns([1, 0, 0], [0, 0.5, 0], [0, 0, -0.25]),
  id: BigUint64Array.of(7n, 4000n, 2n ** 63n + 5n),
  generation: Int32Array.of(0, 2, 9),
  birthTime: Float64Array.of(0, -3.3e-15, 1.234e-14),
};

const ON_GRID = `
simulation pic { duration = 1 fs }
grid { x = 0..4 um; y = 0..2 um; cells = [40, 20] }
species beam: electron { file = "beam.csv" }
species light: photon { file = "light.h5"; stokes = [0, 0, x / 10 um]; mobile = false }
output all = particles([beam, light])
output oldest = min(birth_time of beam)
output labelled = count(beam where id == 4000)
output gauss = max(abs(gauss_error) of grid) / max(density(beam) of grid) / q_e`;

/** Starts ON_GRID with `TABLE` for both species, but for `changes` to one. */
function load(changes = {}, changed = "beam") {
  return start(ON_GRID, {
    readParticles: ({ species }) => Promise.resolve({ ...TABLE, ...species === changed && changes }),
  });
}

Deno.test("a species from a file keeps every attribute", async () => {
  await using simulation = await load();
  const { species: [beam, light] } = await simulation.dump("all");
  // Each is stored in f32; a position as a share of its cell.
  const same = (found, given, tolerance) => given.forEach((value, k) => assertNear(found[k], value, tolerance));
  for (const axis of [0, 1, 2]) {
    same(beam.position[axis], TABLE.position[axis], 1e-15 * (axis < 2 ? 10 : 1000));
    same(inSI(beam.momentum[axis]), TABLE.momentum[axis], 1e-6 * MC);
    same(beam.polarization[axis], TABLE.polarization[axis], 0);
  }
  same(inSI(beam.weight).map((weight, k) => weight / TABLE.weight[k]), [1, 1, 1], 1e-7);
  same(beam.birthTime, TABLE.birthTime, 1e-21);
  assert.deepEqual([beam.id, beam.generation], [TABLE.id, TABLE.generation]);
  assertNear((await simulation.output("oldest")).value, -3.3e-15, 1e-21);
  assertNear((await simulation.output("labelled")).value, 2e10, 2e3);

  assert.equal(new Set([...beam.id, ...light.id]).size, 6, "two files with the same ids are kept apart");
  same(light.polarization[2], [0.395, 0.025, 0.2], 1e-7);
  assert.deepEqual(codes(simulation), ["unused-polarization"]);
  assert.deepEqual(simulation.plan.species.map(({ particles }) => particles), [3, 3]);
});

Deno.test("loaded particles move and deposit, and those outside the box are wrapped into it", async () => {
  await using simulation = await load({
    position: columns([-0.05e-6, 6.5e-6, 0], [0.25e-6, 1.75e-6, 0], [2e-6, 0, 0]),
  });
  assert.ok(codes(simulation).includes("outside-grid"));
  const { outputs } = await simulation.run();
  const { species: [beam, light] } = await simulation.dump("all");
  // Their own fields, of under 1e9 V/m, move them by less than 1e-10 m in this time.
  assertNear(beam.position[0][0], 3.95e-6 + SI.c * 1e-15 / Math.SQRT2 - 4e-6, 1e-10);
  assertNear(beam.position[1][0], 0.5e-6, 1e-10);
  assertNear(light.position[0][0], 3.95e-6, 1e-14);
  // The deposit conserves charge to rounding in f32, but only if the background saw the loaded particles.
  assertNear(outputs.gauss.value, 0, 1e-5);
});

Deno.test("a faulty table is refused at the script's `file`, with the particle and the cause", async () => {
  const third = (row) => columns([1e-20, 0, 0], [1e-20, 0, 0], row);
  for (
    const [changes, cause, species] of [
      [{ position: third([0, NaN, 0]) }, /line 4: .*"beam.csv": the position.y of particle 3 of 3 must be finite/],
      [{ weight: Float64Array.of(1, 0, 1) }, /weight of particle 2 of 3 must be finite and above 0/],
      [{ weight: Float64Array.of(1, 1e60, 1) }, /weight of particle 2 of 3 is beyond the range of f32/],
      [{ momentum: third([1e9, 0, 0]) }, /momentum of particle 3 of 3 is beyond the range of f32/],
      [{ polarization: third([1, 1, 0]) }, /polarization of particle 3 of 3 must be 1 at most/],
      [{ id: BigUint64Array.of(8n, 1n, 8n) }, /two particles have the id 8/],
      [{ count: 4 }, /does not hold 4 of each/],
      [{ momentum: third([0, 0, 0]) }, /line 5: .*other than 0 for a photon/, "light"],
      [{ position: third([2e-5, 0, 0]) }, /length of 1 at most, but has 2 at particle 3/, "light"],
    ]
  ) await assert.rejects(load(changes, species), { name: "SetupError", message: cause });

  const readParticles = () => Promise.reject(Object.assign(new Error("No such file"), { help: "Make it" }));
  await assert.rejects(start(ON_GRID, { readParticles }), ({ diagnostics: [{ message, help, line }] }) => {
    assert.deepEqual([message, help, line], ["No such file", "Make it", 4]);
    return true;
  });
  await assert.rejects(start(ON_GRID), /`beam` loads from a file, and nothing was given to read it/);
});

Deno.test("the automatic step and the range of positions follow from a file's particles", async () => {
  const program = await compile(
    `
    simulation pic { duration = 1 ns }
    field magnet: prescribed { B = [0, 0, if(x > 5 km, 10 T, 0)] }
    species beam: positron { file = "far.csv" }
    output place = mean(position of beam)
    output number = count(beam)`,
    { cache: diskCache },
  );
  const requests = [];
  const readParticles = (request) => {
    requests.push(request);
    return Promise.resolve({ count: 1, position: columns([1e4, 0, 0]), momentum: columns([0, 10 * MC, 0]) });
  };
  assert.throws(() => Simulation.plan(program), { name: "SetupError" });
  const plan = await Simulation.planWithFiles(program, { readParticles });
  assert.deepEqual(requests, [{
    species: "beam",
    kind: "positron",
    charge: SI.q_e,
    mass: SI.m_e,
    gridAxes: 0,
    file: "far.csv",
  }]);

  await using simulation = await Simulation.create(program, { readParticles, threads: 1 });
  assert.equal(simulation.plan.steps, plan.steps);
  const { outputs: { place, number } } = await simulation.run();
  const [radius, angle] = [10 * MC / (SI.q_e * 10), 1e-9 * SI.q_e * 10 / (SI.m_e * Math.sqrt(101))];
  // At 0.02 rad a step the phase lags by 0.02²/12 of 175 rad, or 0.006. The fewest steps, 1000, would lag by 0.45.
  assertNear(place.value[0] - 1e4, radius * (1 - Math.cos(angle)), 0.01 * radius);
  assertNear(place.value[1], radius * Math.sin(angle), 0.01 * radius);
  assert.equal(number.value, 1);
});

Deno.test("a run that goes on from another's particles draws new random numbers", async () => {
  const source = `
    simulation pic { duration = 0.2 fs; step = 0.01 fs }
    field magnet: prescribed { B = [0, 0, 1e6 T] }
    species beam: electron { file = "a.h5" }
    species light: photon { file = "a.h5" }
    process compton {}
    output photons = particles(light)`;
  const table = (id) => {
    const filled = (value) => new Float64Array(id.length).fill(value);
    return { count: id.length, id, position: [0, 0, 0].map(filled), momentum: [2000 * MC, 0, 0].map(filled) };
  };
  const stage = async (photons) => {
    const electrons = BigUint64Array.from({ length: 200 }, (_, k) => BigInt(k));
    await using simulation = await start(source, {
      readParticles: ({ species }) => Promise.resolve(table(species === "beam" ? electrons : photons)),
    });
    await simulation.run();
    return (await simulation.dump("photons")).species[0].id;
  };
  const first = await stage(new BigUint64Array(0));
  const second = await stage(first);
  assert.ok(first.length > 20 && second.length > first.length + 20);
  assert.equal(new Set(second).size, second.length);
});

Deno.test("keys that contradict `file` are refused", () => {
  const check = (keys) => analyse(`simulation pic { duration = 1 fs }\nspecies b: electron { ${keys} }`);
  for (const key of ["particles = 3", "momentum = [mc, 0, 0]", "temperature = 1 eV", "density = 1 m^-3"]) {
    assert.throws(() => check(`file = "a.csv"; ${key}`), /cannot stand beside `file`/);
  }
  assert.throws(() => check('file = "a.csv"; spin = [uniform(0, 1), 0, 0]'), /cannot draw random numbers/);
  assert.throws(() => check("file = 3"), /needs a file's name/);
});
