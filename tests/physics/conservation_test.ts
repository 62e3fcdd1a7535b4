// tests/slow has the other dimensions and precisions.
import { assertCascadeConserves, assertWrapsRound } from "../support/conservation.ts";

for (const [dimensions, precision] of [[2, "f32"], [3, "f64"]]) {
  Deno.test(`a ${dimensions}D cascade keeps Gauss's law to rounding and loses no particle in ${precision}`, () =>
    assertCascadeConserves(dimensions, { precision }));
}

for (const dimensions of [2]) {
  Deno.test(`in ${dimensions}D, particles that start on edges survive many wraps`, () => assertWrapsRound(dimensions));
}
