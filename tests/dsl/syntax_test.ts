import assert from "node:assert/strict";
import { assertValue, BEAM, codesOf, outputsOf, SIMULATION } from "./support.ts";

Deno.test("operators bind in the documented order", () => {
  // Each would come out otherwise, or not check at all, if two neighbouring ranks were swapped.
  const cases = [
    ["1 + 2 * 3", 7],
    ["10 - 4 - 3", 3],
    ["24 / 4 / 2", 3],
    ["24 / 4 * 2", 12],
    ["2 * 3^2", 18],
    ["-2^2", -4],
    ["2^-1", 0.5],
    ["2^3^2", 512],
    ["2**3**2", 512],
    ["2 * -3", -6],
    ["3 - -2", 5],
    ["(1 + 2) * 3", 9],
    ["1 + 1 < 3", 1],
    ["not 1 > 2", 1],
    ["not 1 > 2 and 1 > 2", 0],
    ["2 > 1 or 2 > 1 and 1 > 2", 1],
    ["-[1, 2, 3].y^2", -4],
  ];
  for (const [formula, value] of cases) assertValue(formula, value);
  assert.deepEqual(codesOf(`${SIMULATION}grid { x = -1 um - 1 um..2 * 3 um + 1 um; cells = 8 }`), []);
});

Deno.test("comparisons count as 1 or 0, and chain", () => {
  assertValue("[1 < 1, 1 <= 1, 2 > 1, 1 >= 2, 1 == 1, 1 != 1]", [0, 1, 1, 0, 1, 0]);
  assertValue("5 * (2 m > 1 m) + (1 > 2)", 5);
  assertValue("[1 < 2 < 3, 3 > 2 > 1, 1 < 3 < 2]", [1, 1, 0]);
});

Deno.test("numbers may be written in every usual way", () => {
  assertValue("[1., .5, 1.5e3, 1E-3, 2e+2, 007]", [1, 0.5, 1500, 0.001, 200, 7]);
});

Deno.test("vectors add, scale and give their components; 0 fits any of them", () => {
  assertValue("2 * [1 m, 0, 3 m] - [0, 1 m, 0] / 2 + 0", [2, -0.5, 6], { unit: "m" });
  assertValue("[v.z, v.y, v.x]", [3, 2, 1], { prelude: "let v = [1, 2, 3]" });
  assertValue("0 + 2 s", 2, { unit: "s" });
});

Deno.test("a line goes on inside brackets and after an operator", () => {
  assertValue("1 +\n  2 *  # why\n\n  3", 7);
  assertValue("(1\n  + 2)", 3);
  assertValue("[\n  1,\n  2,  # why\n  3,\n]", [1, 2, 3]);
  assertValue("max(\n  1\n  ,\n  2\n)", 2);
  assertValue("1 < 2 and\n  2 < 3", 1);
  assertValue("\n  4", 4);
  assert.deepEqual(codesOf(`${SIMULATION}${BEAM}output a = mean(energy\n  of beam\n  where x > 0) in\n  MeV`), []);
  assert.deepEqual(codesOf("simulation pic\n{\n  duration =\n    1 fs;;\n\n  step = 1 as;\n};"), []);
});

Deno.test("a line ends a statement anywhere else", () => {
  assert.deepEqual(codesOf(`${SIMULATION}output a = 1\n  - 2`), ["syntax"]);
  assert.deepEqual(codesOf(`${SIMULATION}output a = 1\n  um`), ["unknown-declaration"]);
});

Deno.test("a comment may hold anything, and ends with its line", () => {
  const { a, b } = outputsOf(`# } " ( 1,5\n${SIMULATION}output a = 1 # ; output a = 2\routput b = 2#`);
  assert.deepEqual([a.value, b.value], [1, 2]);
});

Deno.test("a comma between digits separates items where items are expected", () => {
  assertValue("[1,5,100]", [1, 5, 100]);
  assertValue("max(1,500)", 500);
});

Deno.test("the words that start declarations can be names too", () => {
  assertValue("field * output + process", 7, { prelude: "let field = 2; let output = 3; param process = 1" });
});
