// Dumps, files and checkpoints on WebGPU, and checkpoints that cross between the backends.
import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { compile, Simulation } from "../../mod.ts";
import { gpuTest } from "../support/backends.ts";
import { assertNear, run, start } from "../support/run.ts";
import { assertAgree, cascade, CRAMPED, GPU } from "../backends/scripts.ts";

const SOURCE = `${cascade(true)}
  output wave = mesh(E)
  output crowd = mesh(density([minus, plus]))
  output hard = particles([light, plus] where energy > 20 mc2)
  output paths = tracks(minus, 5) every 1.2 / ω
  output sensed = probe(B.z, [side / 3, side / 7, 0])
`;
const NUMBERS = ["photons", "energy_left", "linear", "sensed"];

function assertClose(actual, expected, what) {
  // The backends differ by a few roundings of f32 in each of 24 steps.
  const size = expected.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  assert.equal(actual.length, expected.length, what);
  expected.forEach((value, k) => assertNear(actual[k], value, 1e-4 * size, `${what}[${k}]`));
}

gpuTest(
  "meshes, particles and tracks are those of WebAssembly, also when they pass through small bindings",
  async () => {
    const dumpsOn = async (options) => {
      const dumps = [];
      await run(SOURCE, { ...options, params: { seeds: 100 }, onDump: (dump) => void dumps.push(dump) });
      return dumps;
    };
    const [wasm, gpu] = [await dumpsOn({}), await dumpsOn(GPU)];
    assert.deepEqual(gpu.map(({ name, step }) => [name, step]), wasm.map(({ name, step }) => [name, step]));
    wasm.forEach(({ name, components = [], species = [] }, k) => {
      components.forEach(({ data }, j) => assertClose(gpu[k].components[j].data, data, name));
      species.forEach(({ id, position, momentum, chi }, j) => {
        const ours = gpu[k].species[j];
        assert.ok(id.length > 0);
        assert.deepEqual(ours.id, id);
        assertClose(ours.position[0], position[0], `${name} x`);
        assertClose(ours.momentum[1].data, momentum[1].data, `${name} momentum`);
        assertClose(ours.chi, chi, `${name} chi`);
      });
    });
    assert.deepEqual(await dumpsOn(CRAMPED), gpu);
  },
);

gpuTest("a checkpoint resumes on the GPU to the bit, and on the other backend to rounding", async () => {
  const program = await compile(SOURCE, { backends: ["wasm", "webgpu"], cache: diskCache });
  const inLegs = async (first, ...rest) => {
    let simulation = await Simulation.create(program, { ...first, params: { seeds: 100 } });
    for (const options of rest) {
      await simulation.step(9);
      const bytes = await simulation.checkpoint();
      await simulation.dispose();
      simulation = await Simulation.restore(program, bytes, options);
    }
    await using last = simulation;
    return await last.run();
  };
  const straight = await inLegs(GPU);
  const resumed = await inLegs(GPU, CRAMPED, GPU);
  // The tallies behind `drift` are rounded to f64 in a checkpoint.
  assert.deepEqual({ ...resumed.outputs, drift: 0 }, { ...straight.outputs, drift: 0 });
  assertNear(resumed.outputs.drift.value, straight.outputs.drift.value, 1e-14);
  assert.equal(resumed.timing.particle_steps, straight.timing.particle_steps);

  const crossed = await inLegs(GPU, { backend: "wasm" }, GPU);
  // As between whole runs: rounding may move the odd event.
  assertAgree(crossed, straight, 2e-3, NUMBERS);
  assertNear(crossed.outputs.gauss.value, 0, 2e-5, "gauss");
});

gpuTest("particles from a file join the initial fields", async () => {
  const source = `
    simulation pic { duration = 1 fs }
    grid { x = 0..4 um; cells = [16] }
    field magnet: initial { B = [0, 0, 1000 T] }
    species beam: electron { file = "beam.csv"; test = true }
    output turned = mean(momentum.y / momentum.x of beam)
    output all = count(beam)
  `;
  const columns = (value) => [Float64Array.of(value, value), new Float64Array(2), new Float64Array(2)];
  const table = { count: 2, position: columns(1e-6), momentum: columns(1e-26), weight: Float64Array.of(1, 3) };
  await using simulation = await start(source, { ...GPU, readParticles: () => Promise.resolve(table) });
  const { outputs } = await simulation.run();
  // A slow electron turns by eBt/m = 0.176 rad; the Boris push errs by a 12th of the square of a step's angle.
  assertNear(outputs.turned.value, Math.tan(1.602176634e-19 * 1000 * 1e-15 / 9.1093837015e-31), 2e-4);
  assertNear(outputs.all.value, 4, 1e-6);
});
