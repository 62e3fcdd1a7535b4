// However large a run is, its report is small, says what it left out, and keeps what the eye would miss.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { renderScanReport, ReportData } from "../../io/report/mod.ts";
import { assertNear } from "../support/run.ts";
import { bins, dataOf, mesh, particles, range, report, scan, species } from "./samples.ts";

const MAX_BYTES = 10e6;

/** The figures of a page by name, which must be small enough. */
function figuresOf(html) {
  assert.ok(Buffer.byteLength(html) < MAX_BYTES, `the page has ${Buffer.byteLength(html)} bytes`);
  const unpack = (_, value) => {
    if (!value?.bits) return value;
    const { buffer } = new Uint8Array(Buffer.from(value.base64, "base64"));
    return Array.from(
      new (value.bits === 64 ? Float64Array : Float32Array)(buffer),
      (x) => value.offset + value.scale * x,
    );
  };
  const figures = [...html.matchAll(/application\/json">(.*?)<\/script>/g)].map(([, json]) => JSON.parse(json, unpack));
  return Object.fromEntries(figures.map((figure) => [figure.name, figure]));
}

const largest = (values) => values.reduce((a, b) => Math.max(a, b));
const at = (dump, step) => ({ ...dump, step, time: step * 1e-15 });

Deno.test("huge outputs and dumps together give a page under 10 MB that says it is thinned", async () => {
  const plane = mesh("plane", [1100, 700], { x: (i) => i, y: (_, j) => -j, z: (i, j) => i - j });
  const cube = mesh("cube", [90, 90, 90], { "": (i, j, k) => i + j + k });
  const crowd = particles("crowd", [species("beam", 200_000, (k) => [k, -k, 1])]);
  const paths = particles("paths", [species("beam", 100, (k) => [k, -k, 1])], { kind: "tracks" });
  const data = dataOf([
    ...range(20).flatMap((step) => [plane, cube, crowd].map((dump) => at(dump, step))),
    ...range(1100).map((step) => at(paths, step)),
  ]);
  const axis = bins("x", "m", range(1001));
  const row = range(1000);
  const outputs = {
    long: { unit: "", value: [0, 0, 0], times: range(300_000), series: range(300_000).map((k) => [k, 1, 2]) },
    map: { unit: "", axes: [axis, axis], value: row.map(() => row), error: row.map(() => row) },
    film: { unit: "", axes: [axis], value: row, times: range(2500), series: range(2500).map(() => row) },
  };
  const html = await report({ outputs, data, source: `# ${"<".repeat(300)}\n`.repeat(30_000) });
  const figures = figuresOf(html);
  assert.deepEqual(Object.keys(figures), ["long", "map", "film", "plane", "cube", "crowd", "paths"]);
  for (const { name, notes } of Object.values(figures)) assert.match(notes[0], /^Thinned to/, name);
  assert.match(html, /Thinned to the first \d+ of 30000 lines/);
  // The first time and the last stay.
  for (const [name, last] of [["plane", 19], ["film", 2499]]) {
    const { values } = figures[name].axes[0];
    assert.deepEqual([values[0], Math.round(values.at(-1))], [0, last]);
  }
  // 1.6 million f64, and a little text.
  assert.ok(data.toBytes().length < 14e6);
});

Deno.test("thousands of outputs, warnings and rows of a scan stay under 10 MB", async () => {
  const series = range(3000);
  const outputs = Object.fromEntries(range(600).map((k) => [`o${k}`, { unit: "", value: 1, times: series, series }]));
  const diagnostics = range(5000).map(() => ({ code: "long", message: "&".repeat(5000), line: 0 }));
  const html = await report({ outputs, diagnostics });
  assert.equal(Object.keys(figuresOf(html)).length, 120);
  assert.match(html, /Thinned to 120 of 600 plots.*Thinned to the first \d+ of 5000 warnings/s);
  const page = await renderScanReport(scan([300, 300]));
  assert.match(figuresOf(page).sum.notes[0], /^Thinned to \d+ of 90000 finished points/);
  assert.match(page, /Thinned to the first \d+ of 90000 rows/);
});

Deno.test("what is kept of dumps stops growing with their number", () => {
  const dump = mesh("line", [64], { "": (i) => i });
  const sizes = [256, 20_000].map((count) => dataOf(range(count).map((step) => at(dump, step))).toBytes().length);
  assert.ok(sizes[1] <= sizes[0], String(sizes));
});

Deno.test("the times that stay are evenly spread, and end with the last", async () => {
  const dump = mesh("line", [4], { "": (i) => i });
  const { line } = figuresOf(await report({ data: dataOf(range(700).map((step) => at(dump, step))) }));
  // Every second of 700 would still be more than 256.
  assert.deepEqual(Array.from(line.axes[0].values, Math.round), [...range(175).map((k) => 4 * k), 699]);
  assert.deepEqual(line.notes, ["Thinned to 176 of 700 times."]);
});

Deno.test("thinning keeps a spike, a spectral line, a short wave and a mean", async () => {
  const series = range(100_000).map((k) => k === 54_321 ? 7 : k === 777 ? -3 : 0);
  const data = dataOf([
    mesh("wave", [40_000], { "": (i) => 2 * Math.cos(Math.PI * i / 2) }),
    mesh("line", [40_000], { "": (i) => i === 12_345 ? 5 : 1e-3 }, { kind: "spectrum" }),
    mesh("density", [1024, 1024], { "": (i, j) => i + 1000 * (j % 2) }),
  ]);
  const outputs = { spike: { unit: "", value: 0, times: range(100_000), series } };
  const { spike, wave, line, density } = figuresOf(await report({ outputs, data }));
  const [times, { values }] = [spike.axes[0].values, spike.components[0]];
  assert.deepEqual([times[values.indexOf(7)], times[values.indexOf(-3)]], [54_321, 777]);
  // Meshes are f32 here, so 1e-6 is a few roundings.
  for (const value of wave.components[0].values) assertNear(Math.abs(value), 2, 1e-6);
  assertNear(largest(line.components[0].values), 5, 1e-6);
  // Blocks of 2 × 2. The second along x has i = 2 and 3, so it lies at 2.5 um and holds 502.5 GV/m.
  assert.deepEqual([density.unit, density.axes[1].unit], ["TV/m", "mm"]);
  assertNear(density.axes[1].values[1], 2.5e-3, 1e-15);
  assertNear(density.components[0].values[512], 0.5025, 1e-6);
});

Deno.test("a sample of particles is fair, and the same at each time", async () => {
  const dump = particles("crowd", [species("beam", 100_000, (k) => [k / 1000, k % 8, 0])]);
  const { crowd: { columns: [x, y], groups } } = figuresOf(await report({ data: dataOf([dump, at(dump, 1)]) }));
  const { count } = groups[0];
  assert.deepEqual(x.values.slice(0, count), x.values.slice(count));
  // Four standard errors of the mean of `count` uniform values. A stride through the ids would bias y.
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  assertNear(mean(x.values), 50, 4 * 100 / Math.sqrt(12 * count));
  assertNear(mean(y.values), 3.5, 4 * 8 / Math.sqrt(12 * count));
});

Deno.test("data that were stored and restored go on as if they never had been", () => {
  const dumps = range(300).flatMap((step) => [
    mesh("line", [5], { x: (i) => i + step, y: () => 0 }, { step }),
    particles("few", [species("beam", 3, (k) => [k, step, 1])], { step }),
  ]);
  // As a slice of a file would be, the bytes are not aligned. The last step's dumps come twice.
  const stored = Buffer.concat([Buffer.alloc(1), dataOf(dumps.slice(0, 202)).toBytes()]).subarray(1);
  const restored = ReportData.fromBytes(stored);
  for (const dump of dumps.slice(200)) restored.add(dump);
  assert.deepEqual(restored.toBytes(), dataOf(dumps).toBytes());
});

Deno.test("ReportData keeps no reference to a dump", () => {
  const dumps = [mesh("line", [5], { "": (i) => i }), particles("few", [species("beam", 3, (k) => [k, 1, 1])])];
  const data = dataOf(dumps);
  const before = data.toBytes();
  dumps[0].components[0].data.fill(9);
  dumps[1].species[0].position[0].fill(9);
  assert.deepEqual(data.toBytes(), before);
});

Deno.test("ReportData.fromBytes() refuses foreign, newer, cut and altered bytes", () => {
  const bytes = dataOf([mesh("line", [5], { "": (i) => i })]).toBytes();
  assert.throws(() => ReportData.fromBytes(new Uint8Array(40)), /not a report's data/);
  assert.throws(() => ReportData.fromBytes(bytes.with(8, 2)), /format 2/);
  assert.throws(() => ReportData.fromBytes(bytes.subarray(0, -1)), /cut short or altered/);
  assert.throws(() => ReportData.fromBytes(bytes.with(-1, 0xff)), /cut short or altered/);
});

Deno.test("a mesh in a moving window does not pass for one at rest", () => {
  const moved = (step) => {
    const dump = mesh("wave", [8], { "": (i) => i }, { step });
    return { ...dump, axes: [{ ...dump.axes[0], low: 3e-6 * step }] };
  };
  const { axes, notes } = dataOf([0, 1, 2].map(moved)).sources().get("wave").figure(1000);
  assert.equal(axes[1].name, "x − shift");
  assert.match(notes[0], /6 μm at the last time/);
});
