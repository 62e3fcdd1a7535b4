import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { diskCache } from "../../cli/cache.ts";
import { compile, Simulation } from "../../mod.ts";
import { pack, unpack } from "../../runtime/checkpoint/container.ts";
import { assertNear } from "../support/run.ts";

const QED = `
field magnet: prescribed { B = [0, 0, strength]; E = [0, 1e12 V/m, 0] }
species light: photon {}
species positrons: positron {}
process compton { min_energy = 1 MeV }
process breit_wheeler {}
param strength = 2e7 T
param tilt = [0, 0, 1]
param polarized = true
output gain = energy_error every 0.3 fs
output lost = radiated_energy every 0.7 fs
output pairs = macroparticles(positrons)
output spins = mean(spin of electrons by bins(energy, 0..1 GeV, 3)) every 0.5 fs
output warns_early = 1 / t every 1 fs
output sound_at_the_end = 2 / t
output everyone = particles([electrons, positrons, light]) every 0.9 fs
output rays = tracks(light, 30) every 0.2 fs`;

const ON_GRID = `
simulation pic { duration = 2 fs; seed = 5 }
grid { x = 0..2 um; y = 0..1 um; cells = [37, 18] }
species electrons: electron {
  density = 1e19 cm^-3; per_cell = 1; momentum = [1 GeV/c, 0, 0]; temperature = 1 MeV; spin = polarized * tilt
}
output gauss = std(gauss_error of grid) every 0.4 fs
output fields = mesh(E) every 0.6 fs${QED}`;

const FREE = `
simulation pic { duration = 2 fs; step = 0.125 fs; precision = f64 }
species electrons: electron { file = "beam.csv" }${QED}`;

function readParticles() {
  const filled = (value) => new Float64Array(600).fill(value);
  const id = BigUint64Array.from({ length: 600 }, (_, k) => BigInt(k));
  return Promise.resolve({ count: 600, id, position: [1e-3, 0, 0].map(filled), momentum: [5e-19, 0, 0].map(filled) });
}

const build = (source, options) => compile(source, { cache: diskCache, ...options });
const params = { strength: "1e7 T" };

/** Runs in legs that end at `stops`, each on its own number of threads. */
async function runInLegs(program, stops, change = (bytes) => bytes) {
  const dumps = [];
  let [bytes, results] = [];
  for (const [leg, until] of [...stops, undefined].entries()) {
    const options = { threads: 1 + leg % 3, onDump: (dump) => void dumps.push(dump) };
    await using simulation = bytes
      ? await Simulation.restore(program, await change(bytes), options)
      : await Simulation.create(program, { ...options, params, readParticles });
    results = await simulation.run({ until });
    assert.equal(simulation.progress.step, until ?? simulation.plan.steps);
    bytes = await simulation.checkpoint();
  }
  const { timing: { steps, particle_steps }, ...rest } = results;
  return { ...rest, steps, particle_steps, dumps };
}

for (const [name, source] of [["on a grid", ON_GRID], ["from a file, without a grid", FREE]]) {
  Deno.test(`a run in legs equals a whole one to the bit, ${name}`, async () => {
    const program = await build(source);
    const whole = await runInLegs(program, []);
    assert.ok(whole.outputs.pairs.value > 10 && whole.outputs.lost.value > 0, "QED is at work");
    const { dumps, ...results } = await runInLegs(program, [0, 5, 11, whole.steps]);
    assert.deepEqual({ ...results, dumps: dumps.length }, { ...whole, dumps: whole.dumps.length });
    // Printing how two large dumps differ would take minutes.
    dumps.forEach((dump, k) => assert.ok(isDeepStrictEqual(dump, whole.dumps[k]), `${dump.name} at step ${dump.step}`));
  });
}

Deno.test("a state with no tiles, as another backend saves it, goes on to within rounding", async () => {
  const program = await build(ON_GRID);
  const untile = async (bytes) => {
    const document = await unpack(bytes);
    delete document.engine.tiles;
    for (const columns of Object.values(document.engine.species)) {
      Object.values(columns).forEach((column) => column.reverse());
    }
    return await pack(document);
  };
  const whole = await runInLegs(program, []);
  const resumed = await runInLegs(program, [whole.steps - 1], untile);
  assert.equal(resumed.particle_steps, whole.particle_steps);
  // The last step draws the same numbers in the same fields, so only the order of sums in f32 differs.
  assert.equal(resumed.outputs.pairs.value, whole.outputs.pairs.value);
  assertNear(resumed.outputs.lost.value / whole.outputs.lost.value, 1, 1e-6);
  assertNear(resumed.outputs.gain.value, whole.outputs.gain.value, 1e-6);
  const ids = ({ dumps }) => dumps.findLast(({ name }) => name === "everyone").species.map(({ id }) => id);
  assert.ok(isDeepStrictEqual(ids(resumed), ids(whole)), "the same particles exist");
});

async function early() {
  const program = await build(ON_GRID);
  await using simulation = await Simulation.create(program, { threads: 1, params });
  await simulation.step(2);
  return { program, bytes: await simulation.checkpoint(), timing: (await simulation.results()).timing };
}

function assertRefused(restoring, code, cause = /./) {
  return assert.rejects(restoring, ({ name, diagnostics }) => {
    assert.deepEqual([name, diagnostics[0].code], ["SetupError", code]);
    assert.match(diagnostics[0].message, cause);
    return true;
  });
}

Deno.test("a restored run has the checkpoint's params, seed and timing", async () => {
  const { program, bytes, timing } = await early();
  const unaligned = Uint8Array.from([0, ...bytes]).subarray(1);
  await using simulation = await Simulation.restore(program, unaligned, { threads: 1 });
  assert.deepEqual(simulation.params, {
    strength: { value: 1e7, unit: "T" },
    tilt: { value: [0, 0, 1], unit: "" },
    polarized: { value: true, unit: "" },
  });
  assert.equal(simulation.seed, 5);
  assert.equal((await simulation.run({ until: 1 })).timing.loop_s, timing.loop_s);
  await assert.rejects(simulation.run({ until: 2.5 }), /Cannot run until step 2.5/);
});

Deno.test("a checkpoint that is cut or altered anywhere is refused", async () => {
  const { program, bytes } = await early();
  const places = [0, 7, 8, 12, 19, 20, 30, 300, bytes.length >> 1, bytes.length - 33, bytes.length - 1];
  for (const at of places) {
    await assertRefused(Simulation.restore(program, bytes.subarray(0, at)), "damaged-checkpoint", /cut short/);
    await assertRefused(Simulation.restore(program, bytes.with(at, bytes[at] ^ 2)), "damaged-checkpoint");
  }
  await assertRefused(Simulation.restore(program, Uint8Array.from([...bytes, 0])), "damaged-checkpoint");
});

Deno.test("a checkpoint of another script, params, precision or a later format is refused", async () => {
  const { program, bytes } = await early();
  const refuses = (other, cause, options) =>
    assertRefused(Simulation.restore(other, bytes, options), "foreign-checkpoint", cause);
  await refuses(await build(ON_GRID.replace("seed = 5", "seed = 6")), /another script/);
  await refuses(
    await build(ON_GRID, { params: { tilt: "[0, 1, 0]" } }),
    /`tilt` = \[0, 0, 1\], but this run has \[0, 1, 0\]/,
  );
  await refuses(program, /`strength` = 10 MT, but this run has 3 T/, { params: { strength: "3 T" } });
  await refuses({ ...program, precision: "f64" }, /made in f32/);

  // The checksum is worked out as the docs describe it.
  const sha256 = (data) => createHash("sha256").update(data).digest();
  bytes[8] = 3;
  bytes.set(sha256(sha256(bytes.subarray(0, -32))), bytes.length - 32);
  await refuses(program, /has format 3/);
});

// The fixture is step 25 of its script, and must never be written again: it stands for the checkpoints that users keep.
Deno.test("a stored checkpoint of format 1 still resumes", async () => {
  const [source, bytes] = ["qed", "checkpoint"].map((ending) =>
    Deno.readFileSync(new URL(`format_1.${ending}`, import.meta.url))
  );
  await using simulation = await Simulation.restore(await build(source), bytes, { threads: 1 });
  assert.equal(simulation.progress.step, 25);
  const { outputs: { drift, gauss } } = await simulation.run();
  assert.equal(drift.series.length, 11);
  // A cold plasma swings at ωp. The leapfrog gains (ωp dt)²/24 of the phase, or 1e-3 rad, and γ − 1 is 5e-7.
  drift.series.forEach((value, k) => assertNear(value, Math.cos(2 * Math.PI * k / 10), 2e-3));
  // Without the stored background, this would be 1.
  assertNear(gauss.value, 0, 1e-5);
});
