// What a user is told when WebGPU cannot do the job.
import assert from "node:assert/strict";
import { compile, Simulation } from "../../mod.ts";
import { gpuTest, TARGETS } from "../support/backends.ts";
import { example, run, start } from "../support/run.ts";
import { plasma } from "./scripts.ts";

const SMALL = `
  param strength = 1
  simulation pic { duration = 10 fs; step = 0.1 fs }
  field fading: prescribed { E = [1 V/m * sqrt(strength - t / 5.05 fs), 0, 0] }
  species beam: electron { particles = 10 }
`;

function diagnosed(name, code, message, help) {
  return (error) => {
    assert.equal(error.name, name, error.stack);
    const [diagnostic] = error.diagnostics;
    assert.equal(diagnostic.code, code);
    assert.match(diagnostic.message, message);
    assert.match(diagnostic.help, help);
    return true;
  };
}

async function newDevice() {
  return await (await navigator.gpu.requestAdapter()).requestDevice();
}

Deno.test("f64 on WebGPU is refused, whether the script or the caller asks for it", async () => {
  const refusal = diagnosed("CompileError", "no-f64-on-gpu", /WebGPU has no f64/, /f32.*wasm/);
  await assert.rejects(compile(SMALL, { backends: ["webgpu"], precision: "f64" }), refusal);
  await assert.rejects(compile(SMALL.replace("step =", "precision = f64; step ="), { backends: ["webgpu"] }), refusal);
});

Deno.test("a backend or a precision that the program lacks is refused", async () => {
  const program = await compile(SMALL, { backends: ["webgpu"] });
  await assert.rejects(
    Simulation.create(program, { backend: "wasm" }),
    diagnosed("SetupError", "bad-option", /no kernels/, /backends/),
  );
  await assert.rejects(
    Simulation.create(program, { precision: "f64" }),
    diagnosed("SetupError", "bad-option", /compiled in f32/, /`compile`/),
  );
});

gpuTest("threads on WebGPU get a warning, and the run goes on", async () => {
  const { diagnostics, timing } = await run(SMALL, { backend: "webgpu", threads: 2, params: { strength: 9 } });
  assert.deepEqual(diagnostics.map(({ severity, code }) => [severity, code]), [["warning", "unused-option"]]);
  assert.equal(timing.steps, 100);
});

for (const target of TARGETS.filter(({ precision }) => precision === "f32")) {
  target.test(`${target.name}: a weight beyond f32 is refused, and one within it is counted`, async () => {
    const script = `param n = 1
      simulation pic { duration = 1 fs; step = 1 fs }
      species beam: electron { particles = 1; number = n }
      output total = count(beam)`;
    const options = (n) => ({ backend: target.backend, params: { n } });
    for (const n of [1e45, 1e-46]) {
      await assert.rejects(
        run(script, options(n)),
        diagnosed("SetupError", "out-of-range", /`number` of `beam`/, /f64/),
      );
    }
    // Powers of two are stored exactly.
    for (const n of [2 ** 100, 2 ** -100]) assert.equal((await run(script, options(n))).values.total, n);
  });

  target.test(`${target.name}: a field that turns NaN stops the run, with its name and the step`, async () => {
    // The root's argument is first negative at t = 5.1 fs, where step 52 starts.
    await assert.rejects(
      run(SMALL, { backend: target.backend }),
      diagnosed("RunError", "non-finite", /`fading`.*step 52 of 100/, /root/),
    );
  });
}

gpuTest("a lost device stops the run with a message", async () => {
  const device = await newDevice();
  await using simulation = await start(SMALL, { backend: "webgpu", params: { strength: 9 }, gpu: { device } });
  await simulation.step(3);
  device.destroy();
  await assert.rejects(simulation.step(3), diagnosed("RunError", "device-lost", /was lost/, /run again.*wasm/));
});

gpuTest("a device with no memory left stops the run with a message", async () => {
  // No test can safely fill a real device, so this one answers as a full device does.
  const device = await newDevice();
  const [push, pop, filters] = [device.pushErrorScope.bind(device), device.popErrorScope.bind(device), []];
  device.pushErrorScope = (filter) => (filters.push(filter), push(filter));
  device.popErrorScope = () => {
    const isFull = filters.pop() === "out-of-memory";
    return pop().then((error) => isFull ? new GPUOutOfMemoryError("full") : error);
  };
  await assert.rejects(
    start(SMALL, { backend: "webgpu", gpu: { device } }),
    diagnosed("RunError", "out-of-memory", /no memory left/, /fewer particles/),
  );
  device.destroy();
});

gpuTest("a grid whose planes are too large to split is refused at its `cells`", async () => {
  const options = { backend: "webgpu", gpu: { limits: { bindingBytes: 2 ** 14 } } };
  await assert.rejects(start(plasma([200, 20]), options), diagnosed("SetupError", "too-large", /plane/, /last axis/));
});

gpuTest("kernels stay within WebGPU's default limits", async () => {
  // A device that is asked for nothing has just those, and refuses a kernel with more bindings or workgroup memory.
  const device = await newDevice();
  assert.equal(device.limits.maxStorageBuffersPerShaderStage, 8);
  assert.equal(device.limits.maxComputeWorkgroupStorageSize, 16384);
  const { expectations } = await run(example("thermal_3d"), {
    backend: "webgpu",
    params: { size: 4, steps: 2 },
    gpu: { device },
  });
  assert.equal(expectations.length, 2);
  device.destroy();
});
