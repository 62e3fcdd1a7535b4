import assert from "node:assert/strict";
import { chartOf } from "../../bench/harness/chart.ts";
import { scoreOf, verdictOf } from "../../bench/harness/figure.ts";
import { checkNear, takeTurns } from "../../bench/harness/group.ts";
import { losesPeer, merged, parseRecord, printRecord } from "../../bench/harness/record.ts";
import { pageWith, rowOf } from "../../bench/harness/table.ts";

const PAGE = Deno.readTextFileSync(new URL("../../docs/performance.md", import.meta.url));

// The ratios of the rounds are 5, 2 and 3. The ratio of the medians would be 2.5.
const FIGURE = {
  name: "a | <b>",
  unit: "ns",
  ours: { label: "f32", costs: [1, 2, 4] },
  other: { label: "Peer f64", costs: [5, 4, 12] },
  score: "gain",
  target: 3,
};
const ALONE = { ...FIGURE, other: { label: "Peer f64", costs: [] } };

function group(name, ...figures) {
  return { name, title: name, date: "2020-01-02", machine: "An abacus", tools: ["Peer 1.0"], rounds: 3, figures };
}

Deno.test("contenders take turns in an order that turns round, and an absent one has no samples", async () => {
  let turn = 0;
  const next = () => Promise.resolve(turn++);
  assert.deepEqual(await takeTurns(3, [next, undefined, next]), [[0, 3, 4], [], [1, 2, 5]]);
});

Deno.test("ratios are taken within a round, and judged in the direction of their score", () => {
  assert.deepEqual(scoreOf(FIGURE), { median: 3, low: 2, high: 5 });
  const verdicts = (score, ...targets) => targets.map((target) => verdictOf({ ...FIGURE, score, target }));
  assert.deepEqual(verdicts("gain", 3, 3.001, undefined), ["met", "missed", undefined]);
  assert.deepEqual(verdicts("growth", 0.34, 0.33), ["met", "missed"]);
  assert.deepEqual(verdicts("cost", 2, 1.9), ["met", "missed"]);
  assert.deepEqual(rowOf(FIGURE).slice(1, 5), ["f32: 2 ns", "Peer f64: 5 ns", "3× (2 to 5)", "≥ 3: met"]);
  assert.deepEqual(rowOf(ALONE).slice(1, 5), ["f32: 2 ns (1 to 4)", "", "", ""]);
});

Deno.test("a narrow miss is not rounded onto its target", () => {
  const near = (cost) => ({ ...FIGURE, ours: { label: "f32", costs: [1] }, other: { label: "Peer", costs: [cost] } });
  assert.deepEqual(rowOf(near(2.9996)).slice(3, 5), ["2.9996×", "≥ 3: missed"]);
  assert.deepEqual(rowOf(near(3.0004)).slice(3, 5), ["3×", "≥ 3: met"]);
});

Deno.test("a result that is off, or no number, does not count", () => {
  checkNear("It", 1.5, 1, 0.5);
  for (const value of [1.6, NaN]) assert.throws(() => checkNear("It", value, 1, 0.5), /does not count/);
});

Deno.test("a group replaces only itself, and not figures that had a peer with ones that have none", () => {
  const stored = parseRecord(printRecord([group("one", FIGURE), group("three", ALONE)]));
  assert.deepEqual(["one", "two", "three"].map((name) => losesPeer(stored, group(name, ALONE))), [true, false, false]);
  const fresh = group("three", FIGURE);
  assert.equal(losesPeer(stored, fresh), false);
  assert.deepEqual(merged(stored, fresh, ["one", "two", "three"]), [group("one", FIGURE), fresh]);
  assert.throws(() => parseRecord('{ "version": 2, "groups": [] }'), /version 1/);
});

Deno.test("the table replaces what lies between the page's markers, and text stays text", () => {
  const groups = [group("one", FIGURE, { ...FIGURE, target: 4 })];
  const page = pageWith(PAGE, groups, "speed.svg");
  assert.ok(page.includes("| a \\| \\<b> | f32: 2 ns | Peer f64: 5 ns | 3× (2 to 5) | ≥ 4: **missed** |"));
  assert.match(page, /Targets met: 1 of 2.*3 rounds on 2020-01-02; An abacus; Peer 1.0/s);
  assert.equal(pageWith(page, []), pageWith(PAGE, []));
  assert.throws(() => pageWith("# No markers", groups), /needs the lines/);
  assert.match(chartOf(groups), /&#60;b>.*class="met".*3×.*class="missed"/s);
  assert.equal(chartOf([group("one", ALONE)]), undefined);
});

Deno.test("the table of docs/performance.md is that of the stored figures", () => {
  const stored = parseRecord(Deno.readTextFileSync(new URL("../../bench/figures.json", import.meta.url)));
  const words = (page) => page.replace(/[\s-]+/g, " ");
  assert.equal(words(PAGE), words(pageWith(PAGE, stored, chartOf(stored) && "speed.svg")));
});
