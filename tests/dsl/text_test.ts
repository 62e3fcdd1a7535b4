import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { analyse } from "../../dsl/mod.ts";
import { assertValue, diagnosticsOf, outputsOf, SIMULATION } from "./support.ts";

// Every character of it is in Windows-1252, where the dash of the comment is 0x96.
const SCRIPT = `# Größe – klein\n${SIMULATION}let größe = 2 µm\noutput a = 3 × größe² in µm²\n`;

function encodings(text) {
  const [utf8, utf16] = ["utf8", "utf16le"].map((encoding) => (text) => Buffer.from(text, encoding));
  return {
    "UTF-8": utf8(text),
    "UTF-8 with a mark": utf8(`\ufeff${text}`),
    "UTF-16 LE": utf16(`\ufeff${text}`),
    "UTF-16 BE": utf16(`\ufeff${text}`).swap16(),
    "UTF-16 LE without a mark": utf16(text),
    "UTF-16 BE without a mark": utf16(text).swap16(),
    "Windows-1252": Buffer.from(text.replaceAll("–", "\x96"), "latin1"),
    "a string with a mark": `\ufeff${text}`,
    "UTF-8 under a comment in Windows-1252": Buffer.concat([
      Buffer.from(text.slice(0, text.indexOf("\n")).replaceAll("–", "\x96"), "latin1"),
      utf8(text.slice(text.indexOf("\n"))),
    ]),
    "CRLF": text.replaceAll("\n", "\r\n"),
    "CR": text.replaceAll("\n", "\r"),
    "tabs": text.replaceAll(" ", "\t"),
    "no-break spaces": text.replaceAll(" ", "\u00a0"),
    "thin spaces": text.replaceAll(" ", "\u202f"),
  };
}

Deno.test("a script means the same however it is saved", () => {
  for (const [name, source] of Object.entries({ ...encodings(SCRIPT), decomposed: SCRIPT.normalize("NFD") })) {
    // Three products of f64 numbers.
    assert.ok(Math.abs(outputsOf(source).a.value - 12) < 1e-14, name);
  }
});

Deno.test("an error has the same place however the script is saved", () => {
  for (const [name, source] of Object.entries(encodings(`let é = nope\n${SCRIPT}let ü = nope`))) {
    assert.deepEqual(diagnosticsOf(source).map(({ line, column }) => [line, column]), [[1, 9], [6, 9]], name);
  }
});

Deno.test("symbols pasted from a paper mean what they do there", () => {
  assertValue("[2 \u00b5m, 2 \u03bcm, 2 um, 2e4 Å]", [2e-6, 2e-6, 2e-6, 2e-6], { unit: "m" });
  assertValue("[5 − 2, −3, 5 – 2, 1e−1]", [3, -3, 3, 0.1]);
  assertValue("[2 × 3, 2·3, 2 ⋅ 3]", [6, 6, 6]);
  assertValue("[π, 2π, 2 π]", [Math.PI, 2 * Math.PI, 2 * Math.PI]);
  assertValue("[a², a³, a⁻¹, -a², (1 + a)²]", [4, 8, 0.5, -4, 9], { prelude: "let a = 2" });
  assertValue("[1 ≤ 1, 1 ≥ 2, 1 ≠ 2]", [1, 0, 1]);
  assertValue("1.5 × 10²² W/cm²", 1.5e26, { unit: "W/m^2" });
  assertValue("[2×10¹⁸ cm⁻³, 2·10^18 cm^−3, 2×10¹⁸/cm³]", [2e24, 2e24, 2e24], { unit: "m^-3" });
  assertValue("2 kg·m/s", 2, { unit: "kg m/s" });
});

Deno.test("signs that only look like the plain ones mean the same", () => {
  assertValue("[5 \u2010 2, 5 \u2011 2, 5 — 2, 2 ∗ 3, 6 ∕ 2, 2 ˆ 3, 1 ⩽ 2, （１＋２）, 5×10⁺³]", [
    3,
    3,
    3,
    6,
    3,
    8,
    1,
    3,
    5e3,
  ]);
  assertValue("[2 ㎛, 2 𝜇m, 2\u200b μ\u00adm, \u202a2 um\u202c]", [2e-6, 2e-6, 2e-6, 2e-6], { unit: "m" });
  assertValue("[𝜋, 180º, ℏ / hbar, ﬂoor(2.5), 1\u200b0]", [Math.PI, Math.PI, 1, 2, 10]);
  assertValue("λ + profile", 3, { prelude: "# a comment\u2028let 𝜆 = 1\u2029le\u200dt proﬁle = 2" });
  assert.equal(outputsOf(`${SIMULATION}output a = 1\r\n\x1a`).a.value, 1);
});

Deno.test("an error is underlined where it is written, after signs that the lexer drops or spells out", () => {
  for (
    const [line, wrong] of [["ﬁeld f: prescribed { B = [0, 0, 1\u200b T * ﬁ𝑡] }", "ﬁ𝑡"], [
      "let 𝜆 = ﬂoor(1) * 2 M\u00adev",
      "M\u00adev",
    ]]
  ) {
    const [{ column, length }, ...more] = diagnosticsOf(SIMULATION + line);
    assert.deepEqual([line.slice(column - 1, column - 1 + length), more], [wrong, []]);
  }
});

Deno.test("a file's name is kept as it is written, in any quotes", () => {
  for (const [open, close] of ['""', "“”", "„“", "””"]) {
    const { setup } = analyse(`${SIMULATION}species a: electron { file = ${open}ﬁle — #1.csv${close} }`);
    assert.equal(setup.species[0].file.value, "ﬁle — #1.csv");
  }
});

Deno.test("names may hold any letters, and case matters", () => {
  const prelude = "let λ = 1; let Λ = 2; let τ_0 = 3; let длина = 4; let 波长 = 5; let n₀ = 6";
  assertValue("[λ, Λ, τ_0, длина, 波长, n₀]", [1, 2, 3, 4, 5, 6], { prelude });
});

Deno.test("spellings that look alike are one name", () => {
  assertValue("\u03bc + e\u0301", 3, { prelude: "let \u00b5 = 1; let \u00e9 = 2" });
});
