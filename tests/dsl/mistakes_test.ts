import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { Simulation } from "../../runtime/mod.ts";
import { MISTAKES_BY_CORE } from "./mistakes_by_core.ts";
import { MISTAKES } from "./mistakes.ts";
import { diagnosticsOf } from "./support.ts";

/** The script without its marks, and the place that each pair of them holds. */
function unmark(marked) {
  const places = [...marked.matchAll(/‹(.*?)›/g)].map(({ 1: text, index }) => {
    const lines = marked.slice(0, index).replace(/[‹›]/g, "").split("\n");
    return { line: lines.length, column: lines.at(-1).length + 1, length: Math.max(1, text.length) };
  });
  return { source: marked.replace(/[‹›]/g, ""), places };
}

function assertErrorsAtMarks(marked) {
  const { source, places } = unmark(marked);
  const found = diagnosticsOf(source);
  const context = `${marked}\ngives ${JSON.stringify(found, null, 1)}`;
  assert.deepEqual(found.map(({ line, column, length }) => ({ line, column, length })), places, context);
  assert.ok(found.every(({ severity }) => severity === "error"), context);
  return found;
}

for (const [group, rows] of Object.entries(MISTAKES)) {
  Deno.test(`one mistake gives one error, with its place, cause and cure: ${group}`, async (test) => {
    for (const [marked, cause, cure, correction] of rows) {
      await test.step(marked.split("\n").find((line) => line.includes("‹")), () => {
        const [{ message, help }] = assertErrorsAtMarks(marked);
        assert.ok(message.includes(cause), message);
        assert.ok(help.includes(cure), help);
        if (correction !== undefined) assert.deepEqual(diagnosticsOf(marked.replace(/‹.*›/, correction)), []);
      });
    }
  });
}

/** All that `sauter check` says. */
function checked(source) {
  try {
    const { program } = draftProgram(analyse(source));
    return [...program.warnings, ...Simulation.plan(program).warnings];
  } catch (error) {
    if (error.diagnostics === undefined) throw error;
    return error.diagnostics;
  }
}

for (const [group, rows] of Object.entries(MISTAKES_BY_CORE)) {
  Deno.test(`a newcomer's mistake gives one message, and its cure leaves none: ${group}`, async (test) => {
    for (const [marked, cause, cure, edit] of rows) {
      await test.step(marked.split("\n").find((line) => line.includes("‹")), () => {
        const { source, places } = unmark(marked);
        const found = checked(source);
        const context = JSON.stringify(found, null, 1);
        assert.deepEqual(found.map(({ line, column, length }) => ({ line, column, length })), places, context);
        assert.ok(found[0].message.includes(cause) && found[0].help.includes(cure), context);
        assert.deepEqual(checked(Array.isArray(edit) ? source.replace(...edit) : marked.replace(/‹.*›/, edit)), []);
      });
    }
  });
}

Deno.test("independent mistakes are all reported at once, in order", () => {
  assertErrorsAtMarks(`
    param strength = ‹1,5›
    let a = (1 + ‹2›
    let b = 1 um + ‹1 fs›
    simulation pic { duration = ‹4 um›; ‹stepp› = 1 fs; seed‹:› 3; precision = ‹F64› }
    ‹feild› f: prescribed { E = 0 }
    field g: prescribed { E = [‹nope›, ‹Sin›(1), 0]; B = ‹[1 V/m, 0, 0]› }
    species beam: electron ‹{› particles = 10 ‹Mev›
    species light: ‹foton› {}
    process compton { min_energy = ‹3› }
    output o = mean(‹enrgy› of beam where x > ‹1›) in ‹Gev› every ‹2›
    output ‹o› = a + b + strength
    expect count(‹Beam›) > 0
  `);
});

Deno.test("a missing closing brace and a later missing opening one are two errors", () => {
  assertErrorsAtMarks("simulation pic ‹{› duration = 1 fs\nspecies a: ‹electron›\n  particles = 1\n}");
});

Deno.test("two wrong uses of a sound name are two errors", () => {
  assertErrorsAtMarks("let λ = 1 um\nsimulation pic { duration = ‹λ›; step = ‹λ * c› }");
});
