// The dimensions and precisions that tests/physics leaves out.
import { assertCascadeConserves, assertWrapsRound } from "../support/conservation.ts";

for (const [dimensions, precision] of [[1, "f32"], [1, "f64"], [2, "f64"], [3, "f32"]]) {
  Deno.test(`a ${dimensions}D cascade keeps Gauss's law to rounding and loses no particle in ${precision}`, () =>
    assertCascadeConserves(dimensions, { precision }));
}

for (const dimensions of [1, 3]) {
  Deno.test(`in ${dimensions}D, particles that start on edges survive many wraps`, () => assertWrapsRound(dimensions));
}
