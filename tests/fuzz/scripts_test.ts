// The examples of every core, damaged as text. tests/dsl/fuzz_test.ts makes random formulas.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { Simulation } from "../../runtime/mod.ts";
import { example } from "../support/run.ts";
import { EDITS, fuzz, garble, succeeds } from "./support.ts";

const SCRIPTS = [
  "compton",
  "wakefield",
  "vacuum_slowdown",
  "vacuum_mixing",
  "klein",
  "sauter_pulse",
  "worldline_cosine",
]
  .map((name) => example(name).replace(/#.*/g, ""));
const SIGNS = [
  ..."ﬁ𝜆㎛＃＂“„”º⁺⁻²×−—½$!\\`\u200b\u00ad\u2028\u202e\ud800\x1a\0",
  '"""',
  "```",
  "×10−3",
  "begin:a",
  "def",
  "-3",
];
const WORDS = [
  ...new Set(SCRIPTS.flatMap((script) => script.match(/[\p{L}\p{N}_.]+|\S/gu))),
  "0",
  "-1",
  "1e300",
  "1e-300",
];

/** All that `sauter check` does. A fault must be underlined within the script. */
function checks(source) {
  return succeeds(() => {
    try {
      Simulation.plan(draftProgram(analyse(source)).program);
    } catch (error) {
      const lines = typeof source === "string" ? source.split(/\r\n?|\n/) : undefined;
      for (const { line, column, help } of lines && error.diagnostics || []) {
        assert.ok(help && line >= 1 && column >= 1 && column <= lines[line - 1].length + 1, `${line}:${column}`);
      }
      throw error;
    }
  });
}

Deno.test("an example with other words or pasted signs checks, or is refused with placed errors", async () => {
  const piece = fc.oneof(fc.constantFrom(...SIGNS), fc.constantFrom("", ...WORDS));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(1), fc.noBias(piece)), { minLength: 1, maxLength: 2 });
  const accepted = await fuzz(fc.tuple(fc.constantFrom(...SCRIPTS), edits), ([script, edits], notes) => {
    const pieces = script.match(/[\p{L}\p{N}_.]+|[^]/gu);
    for (const [at, removed, piece] of edits) pieces.splice(at % pieces.length, removed, piece);
    notes.push(pieces.join(""));
    return checks(notes[0]);
  }, 0.6);
  assert.ok(accepted > 0);
});

Deno.test("an example with wrong bytes checks, or is refused", async () => {
  const saved = fc.tuple(fc.constantFrom(...SCRIPTS), fc.constantFrom("utf8", "utf16le", "latin1"), EDITS);
  await fuzz(
    saved,
    ([script, encoding, edits], notes) => checks(garble(Buffer.from(script, encoding), edits, notes)),
    0.4,
  );
});
