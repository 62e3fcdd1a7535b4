import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { Simulation } from "../../mod.ts";
import { run } from "../support/run.ts";
import { codesOf } from "./support.ts";

const HEAD = "simulation dirac { duration = 1 t_C }\n";
const LINE = "grid { x = -8 l_C..8 l_C; cells = [64] }\n";
const PACKET = "species e: electron { width = 1 l_C }\n";
const withKeys = (keys) => `${HEAD}${LINE}species e: electron { ${keys} }`;

const MISTAKES = [
  [HEAD + PACKET, "needs-grid", /needs a grid/],
  [HEAD + LINE, "missing-block", /nothing to evolve/],
  [`${HEAD}${LINE}${PACKET}species p: positron { level = 0 }`, "duplicate-block", /one wave function/],
  [withKeys(""), "missing-key", /`width`, `envelope` or `level`/],
  [withKeys("momentum = [1 mc, 0, 0]"), "missing-key", /needs `width`/],
  [withKeys("width = 1 l_C; level = 0"), "conflicting-keys", /`level` does not go with `width`/],
  [withKeys("spinor = [1, 0]; spin = [0, 0, 1]"), "conflicting-keys", /`spin`/],
  [withKeys("spinor = [1, 0, 0]"), "wrong-type", /has 3/],

  [withKeys("level = -1"), "out-of-range", /0 or more/],
  [withKeys("width = 1 l_C; position = [9 l_C, 0, 0]"), "out-of-range", /within the grid/],
  [withKeys("width = 1 l_C; momentum = [0, 0, 1 mc]"), "out-of-range", /no z part/],
  [withKeys("width = 1 l_C; spin = [1, 0, 0]"), "needs-four-components", /along \+z/],
  [`${HEAD}${LINE}${PACKET}field f: potential { A = [0, 0, 1 T * x] }`, "needs-four-components", /`A`/],
  [`${HEAD}${LINE}${PACKET}field f: potential {}`, "missing-key", /`phi`/],
  [`${HEAD}${LINE}${PACKET}output a = mesh(psi3)`, "out-of-scope", /four components/],
  [`${HEAD}${LINE}${PACKET}output a = pair_spectrum()`, "out-of-scope", /sea/],
  [`${HEAD}${LINE}process pair_creation {}\noutput a = mean_energy`, "out-of-scope", /no species/],
  [`${HEAD}${LINE.replace("}", "; boundary = absorbing }")}process pair_creation {}`, "wrong-boundary", /periodic/],
  [`${HEAD.replace("}", "; components = 3 }")}${LINE}${PACKET}`, "out-of-range", /2 or 4/],
];

Deno.test("each mistake in a `dirac` script gets one error", () => {
  for (const [source, code, message] of MISTAKES) {
    assert.throws(() => analyse(source), ({ diagnostics }) => {
      assert.deepEqual(codesOf({ diagnostics }), [code], source);
      assert.match(diagnostics[0].message, message);
      return diagnostics[0].line > 0;
    }, source);
  }
});

const planOf = (source) => Simulation.plan(draftProgram(analyse(source)).program);

Deno.test("a plan refuses a momentum that the grid lacks, and warns of a step that resonates with the sea", () => {
  assert.throws(() => planOf(withKeys("width = 1 l_C; momentum = [13 mc, 0, 0]")), /holds momenta up to 12.57 mc/);
  const sea = (step) =>
    planOf(`${HEAD.replace("}", `; step = ${step} t_C }`)}${LINE}process pair_creation {}
      field f: potential { V = mc2 * sech(x / l_C) }`).warnings.map(({ code }) => code);
  assert.deepEqual([sea(0.1), sea(0.25)], [[], ["resonant-step"]]);
});

Deno.test("a plan refuses a sea that would never finish, unless its field is uniform", () => {
  const sea = (potential) =>
    planOf(`${HEAD}grid { x = 0..1 pm; y = 0..1 pm; cells = [1024, 1024] }
      process pair_creation {}
      field f: potential { ${potential} }`);
  assert.throws(() => sea("V = mc2 * sech(x / l_C)"), /The sea has .* states/);
  assert.deepEqual(sea("A = [E_S * t, 0, 0]").warnings, []);
});

Deno.test("a large Dirac run needs at most three copies of its state", () => {
  const cases = [[[2 ** 20], 2], [[512, 512], 2], [[64, 64, 64], 4]];
  for (const [cells, components] of cases) {
    for (const potential of ["V = mc2 * sech(x / l_C)", "V = mc2 * sech(x / l_C); A = [0, 1 T * x, 0]"]) {
      const extent = cells.map((_, k) => `${"xyz"[k]} = -8 l_C..8 l_C`).join("; ");
      const { memory } = planOf(
        `${HEAD}grid { ${extent}; cells = [${cells}] }\n${PACKET}field f: potential { ${potential} }`,
      );
      const copies = memory / cells.reduce((bytes, count) => bytes * count, 16 * components);
      // A folded line also keeps half a copy of twiddles.
      assert.ok(
        copies > 2 && copies <= (cells.length === 1 && potential.includes("A") ? 3.05 : 3),
        `${copies} copies on ${cells} cells`,
      );
    }
  }
});

Deno.test("a state at the sides, at the top of the momenta or at a jump of the potential gets a warning", async () => {
  const source = `param p = 0; param slope = 0; param end = 2; param soft = 1
    simulation dirac { duration = end * t_C; step = 0.1 t_C }
    grid { x = -16 l_C..16 l_C; cells = [64] }
    field f: potential { V = slope * mc2 * x / l_C + 0.01 mc2 / sqrt(soft + (x / l_C)^2) }
    species e: electron { width = 1.5 l_C; momentum = [p * mc, 0, 0] }`;
  const warnings = async (params) => codesOf(await run(source, { params }));
  assert.deepEqual(await warnings({ slope: 0.01 }), []);
  assert.deepEqual(await warnings({ p: 4.4 }), ["momentum-top"]);
  // By the end it has gone once round, and is far from the sides again.
  assert.deepEqual(await warnings({ p: 3, end: 33 }), ["wraps-round"]);
  assert.ok((await warnings({ p: 3, end: 33, slope: 0.001 })).includes("potential-jump"));
  await assert.rejects(warnings({ soft: 0 }), { name: "SetupError", message: /potential is not finite at x = 0 m/ });
});
