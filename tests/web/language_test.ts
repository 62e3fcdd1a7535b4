import assert from "node:assert/strict";
import * as fc from "fast-check";
import { SCHEMA } from "../../dsl/schema/mod.ts";
import { describeExample } from "../../web/examples.ts";
import { colouredSpans } from "../../web/language/colours.ts";
import { inspect, wholeParams } from "../../web/language/inspection.ts";
import { spelt, stopsOf, writtenParams } from "../../web/language/params.ts";
import { suggestionsAt } from "../../web/language/suggestions.ts";
import { example } from "../support/run.ts";

const HEAD = "param a = 2\nsimulation pic { duration = 1 fs }\nspecies beam: electron {}\nspecies light: photon {}\n";
const offered = (text) => suggestionsAt(text, text.length).map(({ label }) => label);

Deno.test("every key of every block of every core is offered", () => {
  for (const [core, { blocks }] of Object.entries(SCHEMA)) {
    for (const [family, kinds] of Object.entries(blocks)) {
      for (const [kind, { keys }] of Object.entries(kinds)) {
        const start = `simulation ${core} {}\n${family} ${["field", "species"].includes(family) ? "own: " : ""}`;
        if (kind) assert.ok(offered(start).includes(kind), start + kind);
        assert.deepEqual(offered(`${start}${kind} {\n  `), Object.keys(keys));
      }
    }
  }
});

Deno.test("what is offered fits the place", () => {
  const cases = [
    ["", ["output", "species"], ["sin"]],
    ["process compton { photons = ", ["light"], ["beam", "a"]],
    ["field f: prescribed { E = [1,\n2, 3]; ", ["B"], ["E"]],
    ["field f: prescribed { E = [0,\n", ["t", "x", "a", "sin", "E_S"], ["B", "normal", "mean"]],
    ["field f: initial { E = a *\n", ["x"], ["t"]],
    ["species s: electron { position = [", ["normal"], ["t"]],
    ["output n = mean(", ["gamma", "a", "bins"], ["duration"]],
    ["output n = mean(x of ", ["beam", "grid"], ["a"]],
    ["let b = 3 ", ["um", "GeV", "deg", "hbar"], ["a", "sin", "dam"]],
    ["let ", [], ["a", "sin"]],
    ["let b = 3 # ", [], ["um"]],
  ];
  for (const [text, wanted, unwanted] of cases) {
    const found = offered(HEAD + text);
    assert.deepEqual([...wanted, ...unwanted].filter((label) => found.includes(label)), wanted, text);
  }
});

Deno.test("formulas show their value or their unit, also beside an error", () => {
  const text =
    `${HEAD}let way = a * c * 5 fs\nlet wrong = 1 m + 1 s\nlet wave = E_S * x / way\nlet rest = m_e * c^2\n` +
    "field f: prescribed { E = [0, wave, 0] }\nprocess compton { min_energy = a * rest }\noutput top = max(x of beam)";
  const { diagnostics, hints, model } = inspect(text);
  assert.deepEqual([diagnostics.map(({ line }) => line), model], [[6], undefined]);
  assert.deepEqual(hints.map(({ at, text: hint }) => `${text.slice(at - 4, at)} ${hint}`), [
    "5 fs = 2.998 μm",
    " way V/m",
    " c^2 = 511 keV",
    "rest = 1.022 MeV",
    "eam) m",
  ]);
});

Deno.test("colours follow the lexer", () => {
  const text = 'species b: ion { mass = 2 GeV/c^2 * f(pi); file = "#" } # end';
  assert.deepEqual(colouredSpans(text).map(({ start, end, role }) => `${role} ${text.slice(start, end).trim()}`), [
    ...["keyword species", "declared b", "kind ion", "key mass", "number 2", "unit GeV/c^2", "function f"],
    ...["constant pi", "key file", 'text "#"', "comment # end"],
  ]);
});

Deno.test("a script that is half typed breaks nothing", async () => {
  const whole = example("compton");
  const cuts = fc.tuple(fc.nat(whole.length), fc.nat(60), fc.constantFrom("", "{", "(", '"', "1e", "constructor {"));
  await fc.assert(
    fc.property(cuts, ([at, length, stray]) => {
      const text = whole.slice(0, at) + stray + whole.slice(at + length);
      suggestionsAt(text, at + stray.length);
      const spans = [
        ...colouredSpans(text),
        ...writtenParams(text),
        ...inspect(text).hints.map(({ at }) => ({ start: 0, end: at })),
      ];
      assert.deepEqual(spans.filter(({ start, end }) => !(start >= 0 && start < end && end <= text.length)), []);
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("a slider keeps a param's unit, range and wholeness", async () => {
  const [delay, count, kick] = writtenParams("param delay = −2.5e1 fs # -50..50\nparam n = 8\nparam kick = 2 * mc");
  assert.deepEqual([delay.plain, delay.range, kick.plain], [{ value: -25, unit: " fs" }, [-50, 50], undefined]);
  const ends = (stops) => [stops[0], stops.at(-1)];
  assert.deepEqual(ends(stopsOf(-25, delay)).map((stop) => spelt(stop, " fs")), ["-50 fs", "50 fs"]);
  assert.deepEqual(ends(stopsOf(-0.034, {})), [-0.34, -0.0034]);
  const counts = stopsOf(count.plain.value, { isWhole: true });
  assert.deepEqual([ends(counts), counts.every(Number.isInteger)], [[1, 80], true]);
  assert.deepEqual(wholeParams(inspect(example("compton")).model), ["samples"]);
  await fc.assert(
    fc.property(fc.double({ min: 1e-40, max: 1e40, noNaN: true }), (value) => {
      // A stop that came back as another number would make the slider jump.
      const stops = stopsOf(value, {});
      assert.deepEqual(stops.map((stop) => writtenParams(`param a = ${spelt(stop, "")}`)[0].plain.value), stops);
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("an example's title is the first sentence of its first comment", () => {
  const text =
    "# Wan et al. 2023, Fig. 5: electrons of 0.5 GeV, as in\n# Fig. A, radiate. More.\nsimulation pic {}\n# Later.";
  const { core, title, source } = describeExample({ name: "a", text });
  assert.deepEqual([core, title, source], [
    "pic",
    "Electrons of 0.5 GeV, as in Fig. A, radiate",
    "Wan et al. 2023, Fig. 5",
  ]);
  assert.equal(
    describeExample({ name: "a", text: "# Klein tunnelling: half passes." }).title,
    "Klein tunnelling: half passes",
  );
});
