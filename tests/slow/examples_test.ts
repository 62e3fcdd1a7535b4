import { assertExpectationsHold, example, run } from "../support/run.ts";

for (const name of ["compton", "radiation_reaction", "two_stream", "thermal_2d", "thermal_3d", "qed_magnet"]) {
  for (const precision of ["f32", "f64"]) {
    Deno.test(`${name}.qed meets its expectations in ${precision}`, async () => {
      assertExpectationsHold(await run(example(name), { precision }));
    });
  }
}
