import { testExample } from "../support/examples.ts";

testExample("vacuum_slowdown");
testExample("vacuum_flip", { "wasm f64": {} });
testExample("vacuum_mixing", { "wasm f64": {} });
