// Where a Dirac run meets an edge, in time or in space.
import assert from "node:assert/strict";
import { codesOf, L_C } from "../dirac/support.ts";
import { assertRelative } from "../support/compare.ts";
import { run } from "../support/run.ts";

Deno.test("a potential that jumps in time gets a warning, with the error that is left", async () => {
  const { diagnostics } = await run(`
    simulation dirac { duration = 10 t_C }
    grid { x = -24 l_C..24 l_C; cells = [128] }
    field well: potential { V = if(t < 3.3 t_C, -0.5 mc2, 0) / cosh(x / 2 l_C)^2 }
    species e: electron { width = 1.5 l_C }`);
  assert.deepEqual(codesOf({ diagnostics }), ["tolerance-not-met"]);
  assert.match(diagnostics[0].message, /gain too little, and leave an error of about \de-[56]/);
});

Deno.test("absorbing sides swallow a packet, on a grid whose size is a param", async () => {
  const source = `param n = 160; param p = 1
    simulation dirac { duration = 250 t_C; tolerance = 1e-4 }
    grid { x = -40 l_C..40 l_C; cells = [n]; boundary = absorbing }
    species e: positron { width = 6 l_C; momentum = [p * mc, 0, 0] }
    output centre = integral(x * density of grid) every 10 t_C
    output left = 1 - absorbed`;
  for (const params of [{}, { n: 211, p: -2 }]) {
    const { outputs, diagnostics } = await run(source, { params });
    const p = params.p ?? 1;
    assert.deepEqual(diagnostics, []);
    // The spread of momenta, 1/12, lowers the mean speed by 0.3% at most.
    assertRelative(outputs.centre.series[1] / L_C, 10 * p / Math.hypot(1, p), 4e-3);
    assert.ok(Math.abs(outputs.left.value) < 1e-7, `${outputs.left.value} is left`);
  }
});
