import { testExample } from "../support/examples.ts";

testExample("photon_birefringence");
testExample("own_processes", { "wasm f32": {} });
testExample("bremsstrahlung", { "wasm f32": {} });
