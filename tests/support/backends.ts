import { testsNeeding } from "./needs.ts";

/** `Deno.test` for tests that need a WebGPU adapter. */
export const gpuTest = testsNeeding("a WebGPU adapter", Boolean(await navigator.gpu?.requestAdapter()));

/** Every way to run kernels, each with the `test` that knows whether this machine can. */
export const TARGETS = [
  { name: "wasm f32", backend: "wasm", precision: "f32", test: Deno.test },
  { name: "wasm f64", backend: "wasm", precision: "f64", test: Deno.test },
  { name: "webgpu", backend: "webgpu", precision: "f32", test: gpuTest },
];
