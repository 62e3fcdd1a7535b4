import { testExample } from "../support/examples.ts";

/** A software GPU is ten times slower than WebAssembly, so it gets fewer cells or particles where the `expect`s allow. */
const smallerOnGpu = (webgpu) => ({ "wasm f32": {}, "wasm f64": {}, webgpu });

testExample("compton", smallerOnGpu({ samples: 4000 }));
testExample("qed_magnet", smallerOnGpu(["particles = 65536", "particles = 16384"]));
testExample("radiation_reaction");
testExample("thermal_2d", smallerOnGpu({ size: 32 }));
testExample("thermal_3d", smallerOnGpu({ size: 8 }));
testExample("two_stream");
