import assert from "node:assert/strict";
import Papa from "papaparse";
import { readCommand } from "../../cli/arguments.ts";
import { workspace } from "../support/cli.ts";
import { assertNear } from "../support/run.ts";
import { assertExit, checksums, filesIn, sauter } from "./command.ts";

const DRIFT = `
param start = 1 um
simulation pic { duration = 4 fs; step = 1 fs; seed = 7 }
species γ: photon { particles = 2; position = [start * sqrt(start / 1 um + 0 * uniform(0, 1)), 0, 0]; momentum = [1 MeV/c, 0, 0] }
output X = mean(x of γ) in um every 2 fs
output x = count(γ by bins(x, 0..4 um, 2))
output outputs = tracks(γ, 1) every 2 fs
output checkpoints = particles(γ)
`;
/** How far light goes in 2 fs, in um. Positions in f32 are good to a few 1e-7 of the 3 um that they can reach. */
const [HOP, TOLERANCE] = [0.599584916, 2e-6];

const run = (place, ...args) => sauter("run", place.path("drift.qed"), "--out", place.path("out"), ...args);
const rowsOf = (text) => Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

Deno.test("the folder holds the results, how they were made, and a safe and distinct file for each output", async () => {
  using place = workspace({ "drift.qed": DRIFT });
  const { json } = await run(place, "--json", "--set", "start=1000 nm");
  assert.deepEqual(filesIn(place.path("out")), [
    "X.csv",
    "checkpoints2/checkpoints2_00000004.h5",
    "manifest.json",
    "outputs.csv",
    "outputs2.csv",
    "report.html",
    "results.json",
    "script.qed",
    "x2.csv",
  ]);
  assert.equal(place.read("out/script.qed"), DRIFT);
  assert.match(place.read("out/report.html"), /drift\.qed/);

  const stored = JSON.parse(place.read("out/results.json"));
  const { format_version, version, script, status, seed, backend, precision, params } = stored;
  assert.deepEqual([format_version, script, status, seed, backend, precision], [
    1,
    "drift.qed",
    "done",
    7,
    "wasm",
    "f32",
  ]);
  assert.match(version, /^\d+\.\d+\.\d+/);
  assertNear(params.start.value, 1e-6, 1e-21);
  assert.deepEqual([stored.outputs.X, stored.timing], [json.outputs.X, json.timing]);
  assert.equal(stored.outputs.checkpoints.file, "checkpoints2/checkpoints2_00000004.h5");
  assert.equal(json.outputs.outputs.file, place.path("out/outputs2.csv"));
  assert.ok(!("value" in json.outputs.outputs));

  const [series, tracks] = ["X", "outputs2"].map((name) => rowsOf(place.read(`out/${name}.csv`)));
  assert.deepEqual([series.length, tracks.length], [3, 3]);
  for (const k of [0, 1, 2]) {
    assertNear(series[k]["t (s)"], k * 2e-15, 1e-29);
    assertNear(series[k]["X (um)"], 1 + k * HOP, TOLERANCE);
    assertNear(tracks[k]["x (m)"] * 1e6, 1 + k * HOP, TOLERANCE);
    assert.equal(tracks[k].species, "γ");
  }
  assert.deepEqual(rowsOf(place.read("out/x2.csv")).map((row) => [row["x from (m)"], row.x]), [[0, 0], [2e-6, 2]]);
  assertNear(rowsOf(place.read("out/outputs.csv"))[0]["X (um)"], 1 + 2 * HOP, TOLERANCE);
});

Deno.test("earlier results are replaced only with --overwrite, by a script that runs, and then wholly", async () => {
  using place = workspace({ "drift.qed": DRIFT });
  assertExit(await run(place, "--stop-after", 1), 0);
  const before = checksums(place.path("out"));
  assertExit(await run(place), 2, /is not empty.*--resume.*--overwrite/s);
  assertExit(await run(place, "--overwrite", "--set", "start=-1 um"), 2);
  assertExit(await run(place, "--overwrite", "--resume"), 2);
  assert.deepEqual(checksums(place.path("out")), before);
  assertExit(await run(place, "--overwrite"), 0);
  assert.ok(!filesIn(place.path("out")).some((file) => file.startsWith("checkpoints/")));
});

Deno.test("--overwrite removes nothing from a folder that holds a file of the user's", async () => {
  for (const [isOurs, file] of [[false, "results.json"], [true, "notes.txt"], [true, "checkpoints2/plot.png"]]) {
    using place = workspace({ "drift.qed": DRIFT });
    if (isOurs) assertExit(await run(place), 0);
    place.write(`out/${file}`, "mine");
    const before = checksums(place.path("out"));
    assertExit(await run(place, "--overwrite"), 2, /Will not overwrite/);
    assert.deepEqual(checksums(place.path("out")), before);
  }
});

Deno.test("a faulty script leaves no folder, and a folder that cannot be used is refused", async () => {
  using place = workspace({ "drift.qed": DRIFT, "broken.qed": "simulation pic {" });
  assertExit(await sauter("run", place.path("broken.qed"), "--out", place.path("out")), 2);
  assertExit(await run(place, "--set", "start=-1 um"), 2);
  assertExit(await run(place, "--resume"), 2, /no run to resume/);
  assertExit(
    await sauter("run", place.path("drift.qed"), "--out", place.path("drift.qed")),
    2,
    /Cannot keep results in/,
  );
  assert.deepEqual([...Deno.readDirSync(place.path())].map(({ name }) => name).sort(), ["broken.qed", "drift.qed"]);
});

Deno.test("a folder that another run is writing to is refused", async () => {
  using place = workspace({ "drift.qed": DRIFT });
  assertExit(await run(place, "--stop-after", 1), 0);
  using other = Deno.openSync(place.path("out"));
  other.lockSync(true);
  for (const option of ["--resume", "--overwrite"]) assertExit(await run(place, option), 2, /Another run is writing/);
});

Deno.test("without --out each run takes the next folder, and --resume the newest", async () => {
  using place = workspace({ "drift.qed": DRIFT, "out/drift/notes.txt": "mine", "out/drift-9x/other": "" });
  assertExit(await place.sauter(["run", "drift.qed", "--stop-after", "1"]), 0, /results go to `out\/drift-2`/);
  assertExit(await place.sauter(["run", "drift.qed", "--stop-after", "2"]), 0, /results go to `out\/drift-3`/);
  assertExit(await place.sauter(["run", "drift.qed", "--resume"]), 0, /Resuming `out\/drift-3` from step 2/);
  assert.deepEqual(filesIn(place.path("out/drift")), ["notes.txt"]);
});

Deno.test("--checkpoint-every takes times as people write them", () => {
  const seconds = (text) => readCommand(["run", "a.qed", "--checkpoint-every", text]).checkpointEvery;
  assert.deepEqual(["90", "0.5s", "200 ms", "10min", "10m", "1h30m", "01:30:05"].map(seconds), [
    90,
    0.5,
    0.2,
    600,
    600,
    5400,
    5405,
  ]);
  for (const text of ["0", "-1", "soon", "10 fs", "1,5h", "1:30"]) {
    assert.throws(() => seconds(text), /cannot be/, text);
  }
});

Deno.test("a run that fails keeps its dumps, and a report that gives the cause", async () => {
  using place = workspace({
    "drift.qed": `
      simulation pic { duration = 10 fs; step = 1 fs }
      field fading: prescribed { E = [1 V/m * sqrt(1 - (t / 5.2 fs)^20 * (1 + x / 1 m)), 0, 0] }
      species beam: electron { particles = 1 }
      output snapshot = particles(beam) every 4 fs`,
  });
  assertExit(await run(place), 3, /is not finite/);
  assert.deepEqual(filesIn(place.path("out/snapshot")), ["snapshot_00000000.h5", "snapshot_00000004.h5"]);
  assert.equal(JSON.parse(place.read("out/results.json")).status, "failed");
  assert.match(place.read("out/report.html"), /is not finite/);
});
