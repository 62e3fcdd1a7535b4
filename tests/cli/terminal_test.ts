import assert from "node:assert/strict";
import { renderDiagnostic } from "../../cli/terminal/diagnostics.ts";
import { barPlot, heatMap, linePlot } from "../../cli/terminal/plots.ts";
import { ProgressBar, progressLine } from "../../cli/terminal/progress.ts";
import { formatSeconds } from "../../cli/terminal/style.ts";
import { describeResults } from "../../cli/terminal/summary.ts";
import { diagnosticsOf, SIMULATION } from "../dsl/support.ts";

const AXIS = { low: "0 s", high: "5 fs", name: "t" };
const plain = (_, text) => text;

/** The rows inside a plot's frame, at full width. */
function canvas(lines) {
  return lines.flatMap((line) => /[┤│](.*)/.exec(line)?.[1].padEnd(60) ?? []);
}

/** The rows that have ink in one column. */
function inked(rows, column) {
  return rows.flatMap((row, k) => row[column] === " " ? [] : [k]);
}

Deno.test("the progress line has the share done, the time and the time left", () => {
  const line = progressLine({ step: 250, steps: 1000, time: 2.5e-15 }, 10);
  assert.equal(line, `${"█".repeat(6)}${"░".repeat(18)}  25%  step 250/1000  t = 2.5 fs  1 min 15 s left`);
  assert.doesNotMatch(progressLine({ step: 0, steps: 9, time: 0 }, NaN), /left|NaN/);
  assert.deepEqual([0.04, 12.3, 3725].map(formatSeconds), ["0.0 s", "12 s", "1 h 2 min"]);
});

Deno.test("the bar redraws itself on a terminal, and writes a log only every ten seconds", () => {
  const written = (isTerminal) => {
    let [text, now] = ["", 0];
    const stubs = [
      [Deno.stderr, "isTerminal", () => isTerminal],
      [Deno.stderr, "writeSync", (bytes) => text += new TextDecoder().decode(bytes)],
      [performance, "now", () => now],
    ];
    for (const [owner, name, value] of stubs) Object.defineProperty(owner, name, { value, configurable: true });
    try {
      const bar = new ProgressBar({ step: 0 });
      for (let step = 1; step <= 4; step++) {
        now += 4000;
        bar.update({ step, steps: 10, time: 0 });
      }
      bar.clear();
    } finally {
      for (const [owner, name] of stubs) delete owner[name];
    }
    return text;
  };
  assert.match(written(false), /^[█░]+ +30% {2}step 3\/10 .* 28 s left\n$/);
  assert.deepEqual(written(true).split("\r").map((line) => /\d+(?=%)/.exec(line)?.[0] ?? line), [
    "",
    ...["10", "20", "30", "40"],
    "\x1b[K",
  ]);
});

Deno.test("a curve runs unbroken from its first sample to its last, between its labels", () => {
  const lines = linePlot([2, 7], AXIS);
  const rows = canvas(lines);
  assert.deepEqual([inked(rows, 0), inked(rows, 59)], [[5], [0]]);
  for (let column = 0; column < 60; column++) assert.ok(inked(rows, column).length > 0);
  assert.match(lines.join("\n"), /^ +7 ┤[^]* 2 ┤[^]*0 s +t +5 fs$/);
});

Deno.test("a curve keeps a lone spike, leaves gaps open, and tells close ends apart", () => {
  assert.notEqual(canvas(linePlot(Array.from({ length: 1e5 }, (_, k) => +(k === 777)), AXIS))[0].trim(), "");
  assert.deepEqual(inked(canvas(linePlot([0, 1, null, 1, 0], AXIS)), 30), []);
  assert.match(linePlot([1000.001, 1000.002], AXIS).join("\n"), /1000\.002 ┤[^]*1000\.001 ┤/);
  assert.deepEqual(linePlot([3, 3], AXIS), ["  3 for every t"]);
  assert.deepEqual([linePlot([null], AXIS), barPlot([null], AXIS)], [[], []]);
});

Deno.test("bars rise from zero in proportion, and a negative value is not drawn as one", () => {
  const rows = canvas(barPlot([6, 3, 0], AXIS));
  assert.deepEqual([10, 30, 50].map((column) => inked(rows, column).length), [6, 3, 0]);
  const signed = canvas(barPlot([-1, 1], AXIS));
  assert.deepEqual([inked(signed, 10), inked(signed, 50)], [[5], [0]]);
});

Deno.test("a heat map's first index runs right, and its second up", () => {
  const rows = canvas(heatMap([[0, 0], [0, 1]], AXIS, AXIS));
  assert.deepEqual([inked(rows, 0), inked(rows, 59)], [[], [0, 1, 2, 3, 4, 5]]);
});

Deno.test("the summary gives a particle's energy in electronvolts too", () => {
  const outputs = { rest: { value: 8.1871057769e-14, unit: "J" }, pulse: { value: 2, unit: "J" } };
  const text = describeResults({ outputs, expectations: [] }, plain).join("\n");
  assert.match(text, /rest +8\.18711e-14 J \(510\.999 keV\)\n +pulse +2 J$/);
});

function render(line) {
  const source = SIMULATION + line;
  return renderDiagnostic(diagnosticsOf(source)[0], { file: "a.qed", source }, plain);
}

Deno.test("the underline stands under its token after tabs, accents and a long line", () => {
  for (const line of ["\tlet\tλ = nope", "let e\u0301 = nope", `let a = ${"1 + ".repeat(200)}nope + 1`]) {
    const [, , text, underline] = render(line).normalize("NFC").split("\n");
    assert.equal(underline.indexOf("^^^^"), text.indexOf("nope"));
    assert.ok(text.length < 150 && !text.includes("\t"));
  }
});

Deno.test("a script's control characters do not reach the terminal", () => {
  for (const line of ['let a = 1 + "\x1b[2J"', "let a = \x1b[2J", "let a = nope # \x1b]0;title\x07"]) {
    assert.doesNotMatch(render(line).replaceAll("\n", ""), /\p{Cc}/u);
  }
});
