import { gpuTest } from "../support/backends.ts";
import { assertRelative } from "../support/compare.ts";
import { testExample } from "../support/examples.ts";
import { example, run } from "../support/run.ts";

for (
  const name of [
    "klein",
    "zitterbewegung",
    "sauter_pulse",
    "spin_precession",
    "ionization",
    "schwinger",
    "assisted_schwinger",
  ]
) {
  testExample(name, { "wasm f64": {} });
}
for (const n of [0, 1, 2, 3]) testExample("landau_levels", { "wasm f64": { n } });

const IN_F32 = [["klein", "passed", 0.5131677], ["zitterbewegung", "centre", -0.4737677], [
  "sauter_pulse",
  "made",
  9.9398977e-4,
]];
for (const [name, output, expected] of IN_F32) {
  gpuTest(`${name}.qed is within 0.1% on webgpu`, async () => {
    assertRelative((await run(example(name), { backend: "webgpu" })).values[output], expected, 1e-3);
  });
}
