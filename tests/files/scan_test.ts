import assert from "node:assert/strict";
import Papa from "papaparse";
import { C, Q_E } from "../io/samples.ts";
import { workspace } from "../support/cli.ts";
import { assertNear } from "../support/run.ts";
import { assertExit, checksums, filesIn, sauter } from "./command.ts";

const PUSH = `
param push = 1 GV/m
param span = 10 fs
param samples = 1
param axis = [1, 0, 0]
simulation pic { duration = span; step = 1 fs }
field plates: prescribed { E = push * axis }
species beam: positron { particles = samples }
output gain = mean(momentum.x of beam) in keV/c
output trail = tracks(beam, 1)
expect gain < 25 keV/c
`;

/** q E t, in keV/c. The pusher is exact for it, but for the rounding of up to 30 sums in f32. */
const gain = (push, span) => Q_E * push * 1e9 * span * 1e-15 / (1e3 * Q_E / C);
const assertGain = (value, push, span) => assertNear(value, gain(push, span), 4e-6 * Math.abs(gain(push, span)));

const scan = (place, ...args) => sauter("scan", place.path("push.qed"), "--out", place.path("out"), ...args);

Deno.test("a scan over two params gives every combination, as JSON and as CSV", async () => {
  using place = workspace({ "push.qed": PUSH });
  const run = await scan(place, "--over", "push=-1 GV/m..2 GV/m:4", "--over", "span=10000 as..30 fs:2", "--json");
  assertExit(run, 0, /A scan does not write `trail`/);
  const [pushes, spans] = [[-1, 0, 1, 2], [10, 30]];
  assert.deepEqual(run.json.parameters, [{ name: "push", unit: "GV/m", values: pushes }, {
    name: "span",
    unit: "fs",
    values: spans,
  }]);
  pushes.forEach((push, j) => spans.forEach((span, k) => assertGain(run.json.outputs.gain.value[j][k], push, span)));
  const rows = Papa.parse(place.read("out/scan.csv"), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
  assert.equal(rows.length, 8);
  for (const row of rows) assertGain(row["gain (keV/c)"], row["push (GV/m)"], row["span (fs)"]);
  assert.deepEqual(Object.keys(JSON.parse(place.read("out/results.json")).params), ["samples", "axis"]);
  assert.match(place.read("out/report.html"), /8 of 8 points/);
});

Deno.test("a scan shows a table and a plot, and goes on past points that fail", async () => {
  using place = workspace({ "push.qed": PUSH });
  const run = await scan(place, "--over", "span=-10..20 fs:4", "--set", "push=5 GV/m");
  assertExit(run, 2, /error: With span = -10 fs/);
  assert.match(run.stdout, /gain \(keV\/c\)\n.*[\u2801-\u28ff]/);
  assert.match(run.stdout, /-10 +- +refused\n +0 +- +refused\n +10 +14\.9896\n +20 +29\.979\d +expectation failed/);
  assertExit(await scan(place, "--over", "span=10..20 fs:2", "--set", "push=5 GV/m", "--overwrite"), 1);
  assert.equal(filesIn(place.path("out/points")).length, 2);
});

Deno.test("--resume runs only the points that are missing or damaged, and only of the same scan", async () => {
  using place = workspace({ "push.qed": PUSH });
  const over = ["--over", "push=1..4 GV/m:4"];
  assertExit(await scan(place, ...over), 0);
  const [table, before] = [place.read("out/scan.csv"), checksums(place.path("out"))];
  assertExit(await scan(place, ...over), 2, /not empty/);
  assertExit(await scan(place, "--over", "push=1..5 GV/m:4", "--resume"), 2, /another script.*push=1..4 GV\/m:4/s);
  assert.deepEqual(checksums(place.path("out")), before);

  Deno.removeSync(place.path("out/points/point_00001.json"));
  place.write(
    "out/points/point_00002.json",
    place.read("out/points/point_00002.json").replace('"gain":{"value":', "$&1"),
  );
  const run = await scan(place, ...over, "--resume");
  assertExit(run, 0, /point_00002.json` is damaged.*2 of 4 points done/s);
  assert.deepEqual(run.stderr.match(/push = \d/g).sort(), ["push = 2", "push = 3"]);
  assert.equal(place.read("out/scan.csv"), table);
});

Deno.test("a scan that cannot be run says why, and leaves no folder", async () => {
  using place = workspace({ "push.qed": PUSH });
  for (
    const [args, message] of [
      [[], /needs a param to scan/],
      [["--over", "pusj=1..2:2"], /no param `pusj`.*`push`/],
      [["--over", "span=1 fs..2 fs"], /not A..B:N/],
      [["--over", "span=1..2:2"], /needs a unit of the same kind as s/],
      [["--over", "span=1 um..2 fs:2"], /needs a unit of the same kind as s/],
      [["--over", "span=1,5..2 fs:2"], /decimals take a point/],
      [["--over", "span=1..2 fs:0"], /from 1 to/],
      [["--over", "span=1..2 fs:1"], /one point cannot reach both ends/],
      [["--over", "axis=1..2:2"], /not a single real number/],
      [["--over", "samples=1..2:2", "--set", "samples=3"], /given twice/],
      [["--over", "samples=1..2:1000", "--over", "span=1..2 fs:1000"], /cannot have 1000000 points/],
      [["--over", "span=-2..-1 fs:2"], /With span = -. fs/],
      [["--over", "samples=1..2:2", "--stop-after", "3"], /takes no --stop-after/],
    ]
  ) assertExit(await scan(place, ...args), 2, message);
  assert.throws(() => Deno.statSync(place.path("out")), Deno.errors.NotFound);
});

Deno.test("a param that shapes the kernels can be scanned too", async () => {
  const script = PUSH.replace("particles = samples", "particles = samples; mobile = free > 0.5") + "param free = 1\n";
  using place = workspace({ "push.qed": script });
  const run = await scan(place, "--over", "free=0..1:2", "--json");
  assertExit(run, 0, /`free` shapes the kernels/);
  assert.equal(run.json.outputs.gain.value[0], 0);
  assertGain(run.json.outputs.gain.value[1], 1, 10);
});
