import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { compile, Simulation } from "../../mod.ts";
import { gpuTest } from "../support/backends.ts";
import { assertCyclotronAngle, CYCLOTRON } from "../support/programs.ts";

const program = await compile(CYCLOTRON, { backends: ["wasm", "webgpu"], cache: diskCache });
/** Far more steps than a test could wait for. */
const ENDLESS = { params: { length: "1 ns", electrons: 1000 }, threads: 1 };

Deno.test("several simulations of one program run at once, each with its own params", async () => {
  await Promise.all([1e4, 2e4, 3e4].map(async (strength) => {
    await using simulation = await Simulation.create(program, { params: { strength: `${strength} T` } });
    while (simulation.progress.step < simulation.progress.steps) await simulation.step(7);
    assertCyclotronAngle((await simulation.output("angle")).value, strength);
  }));
});

Deno.test("a timer can abort a run, which can then go on", async () => {
  await using simulation = await Simulation.create(program, ENDLESS);
  await assert.rejects(simulation.run({ signal: AbortSignal.timeout(1) }), { name: "TimeoutError" });
  const until = simulation.progress.step + 3;
  assert.equal((await simulation.run({ until })).timing.steps, until);
});

Deno.test("a loop of single steps lets timers fire", async () => {
  await using simulation = await Simulation.create(program, ENDLESS);
  const signal = AbortSignal.timeout(1);
  while (!signal.aborted && simulation.progress.step < 1e6) await simulation.step();
  assert.ok(signal.aborted);
});

Deno.test("disposing cuts a run short, can be repeated, and leaves the last status", async () => {
  const simulation = await Simulation.create(program, ENDLESS);
  await assert.rejects(simulation.run({ onProgress: () => void simulation.dispose() }), /disposed/);
  await simulation.dispose();
  await assert.rejects(simulation.step(), /disposed/);
  assert.ok(simulation.progress.step > 0 && simulation.progress.step < simulation.plan.steps);
});

gpuTest("a device that is handed in serves one simulation after another", async () => {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  for (const strength of [1e4, 2e4]) {
    const options = { backend: "webgpu", gpu: { device }, params: { strength: `${strength} T` } };
    await using simulation = await Simulation.create(program, options);
    assertCyclotronAngle((await simulation.run()).outputs.angle.value, strength);
  }
  device.destroy();
});
