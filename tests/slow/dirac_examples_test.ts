import { testExample } from "../support/examples.ts";

testExample("klein", { "wasm f64": {} });
testExample("zitterbewegung", { "wasm f64": {} });
testExample("sauter_pulse", { "wasm f64": {} });
