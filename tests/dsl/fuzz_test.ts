import assert from "node:assert/strict";
import * as fc from "fast-check";
import { analyse, CompileError } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { example } from "../support/run.ts";
import { BEAM, codesOf, evaluate, SIMULATION } from "./support.ts";

const SETTINGS = {
  seed: Number(Deno.env.get("SAUTER_FUZZ_SEED") ?? 2),
  numRuns: Number(Deno.env.get("SAUTER_FUZZ_RUNS") ?? 250),
};

/** Whether the script compiles. If it does not, the refusal must be a proper one. */
function compiles(source) {
  try {
    draftProgram(analyse(source));
    return true;
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    assert.ok(error.diagnostics.some(({ severity }) => severity === "error"), "refused without an error");
    for (const { message, help, line, column, length } of error.diagnostics) {
      assert.ok(message && help && line >= 1 && column >= 1 && length >= 1, JSON.stringify(error.diagnostics));
      assert.doesNotMatch(message + help, /undefined|\[object/);
    }
    return false;
  }
}

const EXAMPLES = ["compton", "qed_magnet", "radiation_reaction", "thermal_2d", "two_stream"]
  .map((name) => example(name).replace(/#.*/g, "").match(/[\p{L}\p{N}_]+|[^]/gu));
const PIECES = [...new Set(EXAMPLES.flat()), ...'" % ² .. 0 1e308 i not for in points normal constructor'.split(" ")];

Deno.test("a mutated example compiles, or is refused with placed errors", async () => {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", ...PIECES));
  await fc.assert(
    fc.property(fc.constantFrom(...EXAMPLES), fc.array(edit, { minLength: 1, maxLength: 3 }), (original, edits) => {
      const pieces = [...original];
      for (const [at, removed, piece] of edits) pieces.splice(at % pieces.length, removed, piece);
      compiles(pieces.join(""));
    }),
    SETTINGS,
  );
});

Deno.test("a random formula in any place compiles, or is refused with placed errors", async () => {
  const atoms = "0 1 -2 0.5 1e300 p q i true x/1um t/1fs gamma spin.x chi id E.x/E_S k n v beam grid periodic []";
  const forms = [
    ..."+ - * / ^ < == and ..".split(" ").map((operator) => `(A ${operator} B)`),
    ..."sqrt log exp tan erf floor abs sign im norm count density f".split(" ").map((name) => `${name}(A)`),
    ..."min mod atan2 dot normal uniform points".split(" ").map((name) => `${name}(A, B)`),
    ..."mean std max integral".split(" ").flatMap((name) => [`${name}(A of beam)`, `${name}(A of grid where B > 0)`]),
    ...["if(A > B, A, B)", "if(q, A, B)", "[A, B, 0]", "(A).x", "count(beam by bins(A, 0..B, 3))"],
  ];
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...atoms.split(" ")),
      fc.tuple(fc.constantFrom(...forms), tie("formula"), tie("formula"))
        .map(([form, A, B]) => form.replace(/\b[AB]\b/g, (slot) => ({ A, B })[slot])),
    ),
  }));
  const places = [
    "output o = @ for k in points(0..1, 3) every 1 fs",
    "output o = sum(@ of beam) for k in points(0..1, 3)",
    "output o = mean(@ of grid)",
    "output o = 1 in @",
    "expect @ = 1 within 1%",
    "expect 1 = 1 within @",
    "param r = @",
    "field g: prescribed { B = [0, 0, 1 T] * @ }",
    "field g: initial { B = [0, 0, 1 T] * @ }",
    "species s: electron { particles = 1; momentum = [mc, 0, 0] * @; test = q }",
    "species s: electron { per_cell = 1; density = 1/cm^3 * @ }",
    "species s: electron { particles = @ }",
  ];
  const prelude = `${SIMULATION}${BEAM}grid { x = 0..1 um; cells = 8 }
    param p = 2; param q = true; param v = [1, 2, 3]; let f(a) = a * a; output n = macroparticles(beam)\n`;
  let accepted = 0;
  await fc.assert(
    fc.property(fc.constantFrom(...places), formula, (place, text) => {
      accepted += compiles(prelude + place.replace("@", text));
    }),
    SETTINGS,
  );
  assert.ok(accepted > SETTINGS.numRuns / 20, `only ${accepted} formulas reached the kernel compiler`);
});

Deno.test("random bytes are refused", async () => {
  await fc.assert(fc.property(fc.uint8Array({ maxLength: 200 }), (bytes) => !compiles(bytes)), SETTINGS);
});

/** `count` declarations, each made from the one before. */
function chain(keyword, count, first, next) {
  const links = Array.from({ length: count }, (_, k) => `${keyword} a${k + 1} = ${next.replaceAll("@", `a${k}`)}`);
  return `${keyword} a0 = ${first}\n${links.join("\n")}\n`;
}

Deno.test("a formula too deep or too large for the compiler is one error", () => {
  const functions = Array.from({ length: 40 }, (_, k) => `let f${k + 1}(u) = f${k}(u) + f${k}(u + 1)`).join("\n");
  const cases = [
    ["too-deep", `output o = ${"(".repeat(5000)}1${")".repeat(5000)}`],
    ["too-deep", `output o = ${"[".repeat(5000)}`],
    ["too-deep", `output o = ${"-".repeat(5000)}1`],
    ["too-deep", `output o = ${"not ".repeat(5000)}true`],
    ["too-deep", `output o = ${"2^".repeat(5000)}2`],
    ["too-large", `output o = ${"t + ".repeat(5000)}t`],
    ["too-large", `output o = t${"² ".repeat(5000)}`],
    ["too-large", `output o = max(${"t, 2 * t, ".repeat(3000)}t)`],
    ["too-large", `${chain("let", 2000, "t", "@ + t")}output o = a2000`],
    ["too-large", chain("output", 2000, "[t, t, t]", "@ + a0")],
    ["too-large", chain("output", 2000, "i * t", "@ + a0")],
    ["too-large", `${chain("let", 40, "1", "[@, @]")}output o = -a40`],
    ["too-large", `let f0(u) = u\n${functions}\noutput o = f40(1)`],
  ];
  for (const [code, script] of cases) assert.deepEqual(codesOf(SIMULATION + script), [code], script.slice(0, 60));
});

Deno.test("long sums and lets that double at each level compile", () => {
  assert.equal(evaluate(`${"p + ".repeat(399)}p`, "param p = 1").value, 400);
  assert.equal(evaluate("a60", `param p = 1\n${chain("let", 60, "p", "@ + @")}`).value, 2 ** 60);
  const field = `field f: prescribed { B = [0, 0, a30 * 1 T] }\n${BEAM}output o = mean(a30 of beam)`;
  for (const next of ["@ + @", "sin(@) * cos(@)", "@ * @ + @", "if(@ > 0, @, -@)"]) {
    assert.ok(compiles(SIMULATION + chain("let", 30, "(x + c * t) / 1 um", next) + field), next);
  }
  assert.ok(compiles(SIMULATION + chain("let", 30, "x > 0", "(@ and y > 0) or (not @ and z > 0)") + field));
});
