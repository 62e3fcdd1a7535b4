import { testExample } from "../support/examples.ts";

testExample("worldline_constant", { "wasm f64": {}, "webgpu": {} });
testExample("worldline_cosine");
testExample("worldline_vacuum", { "wasm f32": {} });
testExample("worldline_strength", { "wasm f64": {}, "wasm f32": { b: 1 } });
testExample("worldline_table", { "wasm f64": {}, "wasm f32": { ripple: "0.4 l_C" } });
testExample("worldline_lattice", { "wasm f32": {} });
