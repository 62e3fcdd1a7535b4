import { testExample } from "../support/examples.ts";

testExample("wakefield", { "wasm f32": {} });
testExample("qed_foil", { "wasm f32": {} });
