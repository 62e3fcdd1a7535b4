// The files in stored/ stand for those that users keep, and must never be written again.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { diskCache } from "../../cli/cache.ts";
import { pieceFiles } from "../../cli/results/piece_files.ts";
import { compile, Simulation } from "../../mod.ts";
import { scriptOf } from "../../web/link.ts";
import { workspace } from "../support/cli.ts";
import { assertExpectationsHold, assertNear } from "../support/run.ts";

const stored = (name) => fileURLToPath(new URL(`stored/${name}`, import.meta.url));

/** The step of each checkpoint. Those in pieces are of two MPI ranks. */
const STEPS = { vacuum: 2, dirac: 2, worldline: 2, cascade: 50, vacuum_pieces: 2, dirac_pieces: 2 };

for (const [name, step] of Object.entries(STEPS)) {
  Deno.test(`the stored checkpoint \`${name}\` still resumes`, async () => {
    const [source, bytes] = ["qed", "checkpoint"].map((ending) => Deno.readFileSync(stored(`${name}.${ending}`)));
    const program = await compile(source, { readable: [], cache: diskCache });
    await using simulation = await Simulation.restore(program, bytes, { threads: 1 }, pieceFiles(stored(name)));
    assert.equal(simulation.progress.step, step);
    // A series ends with the step of the checkpoint, so what is read now must be what was noted then.
    for (const { value, series } of name === "cascade" ? Object.values((await simulation.results()).outputs) : []) {
      assert.ok(value > 0);
      assertNear(value, series.at(-1), 1e-6 * value);
    }
    assertExpectationsHold(await simulation.run());
  });
}

/** A workspace with a copy of a stored folder, which lacks only its report, and that folder's script. */
function withFolder(folder, script) {
  const place = workspace({ [script]: Deno.readFileSync(stored(`${folder}/script.qed`)) });
  cpSync(stored(folder), place.path(folder), { recursive: true });
  return place;
}

Deno.test("a stored results folder, which two ranks left at step 30, resumes without MPI", async () => {
  using place = withFolder("run", "plasma.qed");
  const options = ["--set", "plasma=2e18 cm^-3", "--out", "run", "--threads", "1", "--resume", "--json"];
  const { code, stderr, json } = await place.sauter(["run", "plasma.qed", ...options]);
  assert.equal(code, 0, stderr);
  assert.match(stderr, /from step 30 of 100/);
  assert.equal(json.outputs.drift.series.length, 11);
  // The leapfrog gains (ωp dt)²/24 of the phase, or 1e-3 rad.
  json.outputs.drift.series.forEach((value, k) => assertNear(value, Math.cos(2 * Math.PI * k / 10), 2e-3));

  const tracks = place.read("run/paths.csv");
  assert.ok(tracks.startsWith(Deno.readTextFileSync(stored("run/paths.csv"))));
  const ids = tracks.trim().split("\n").slice(1).map((row) => row.split(",")[2]);
  assert.deepEqual(ids, Array(5).fill(ids[0]), "one particle, at every quarter of the period");
  assert.deepEqual(json.outputs.wave.files.map((file) => Deno.statSync(file).isFile), [true, true]);
  assert.match(place.read("run/report.html"), /"species":"electrons","id":"\d+","count":5/);
});

Deno.test("a stored scan resumes with the point that it lacks", async () => {
  using place = withFolder("scan", "sweep.qed");
  Deno.removeSync(place.path("scan/points/point_00001.json"));
  const options = ["--over", "push=1 GV/m..2 GV/m:2", "--out", "scan", "--threads", "1", "--resume", "--json"];
  const { code, stderr, json } = await place.sauter(["scan", "sweep.qed", ...options]);
  assert.equal(code, 0, stderr);
  assert.match(stderr, /with 1 of 2 points done/);
  // The pusher is exact for a constant force, but for rounding in f32.
  [1, 2].forEach((push, k) => assertNear(json.outputs.gained.value[k], push, 1e-6));
});

Deno.test("a link that the playground once shared still opens", () => {
  assert.deepEqual(scriptOf("#name=kept&script=y0ktUTi3W8FWwVChNJcLAA"), { name: "kept", text: "let λ = 1 um\n" });
});
