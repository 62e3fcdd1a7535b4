import assert from "node:assert/strict";
import { gpuTest } from "../support/backends.ts";
import { sauter } from "../support/cli.ts";

const files = {
  "turn.qed": `
    simulation pic { duration = pi * m_e / (q_e * 1 T) }
    field magnet: prescribed { B = [0, 0, 1 T] }
    species beam: electron { particles = 1; momentum = [1e-3 mc, 0, 0] }
    expect mean(momentum.x of beam) = -1e-3 mc within 0.01 %
  `,
};

gpuTest("--backend webgpu runs a script, and names the adapter and whether it is a software one", async () => {
  const { description, isFallbackAdapter } =
    (await navigator.gpu.requestAdapter({ powerPreference: "high-performance" })).info;
  const { code, stdout, stderr } = await sauter(["run", "turn.qed", "--backend", "webgpu"], { files });
  assert.equal(code, 0, stderr);
  assert.doesNotMatch(stderr, /error/);
  assert.ok(stdout.includes(`WebGPU, ${description}`), stdout);
  assert.equal(stdout.includes("software adapter"), isFallbackAdapter);
});

Deno.test("without an adapter, --backend webgpu says what to do", async () => {
  // Deno is told to look only for an interface that this system cannot have.
  const env = { DENO_WEBGPU_BACKEND: Deno.build.os === "darwin" ? "dx12" : "metal" };
  const { code, stderr } = await sauter(["run", "turn.qed", "--backend", "webgpu"], { files, env });
  assert.equal(code, 2);
  assert.match(stderr, /no adapter[^]*driver[^]*wasm/);
});

Deno.test("check --emit prints the kernels of either target", async () => {
  const [wgsl, assemblyscript] = await Promise.all(
    ["wgsl", "assemblyscript"].map((target) => sauter(["check", "turn.qed", "--emit", target], { files })),
  );
  assert.match(wgsl.stdout, /@compute[^]*fn step_0\(/);
  assert.match(wgsl.stdout, /let gamma_\d+ = sqrt\(/);
  assert.match(assemblyscript.stdout, /const gamma_\d+ = f32x4\.sqrt\(/);
});
