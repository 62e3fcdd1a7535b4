import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { resultsIn, runInto } from "../mpi/same.ts";
import { LOOPS, SEA, VACUUM_2D } from "../mpi/scripts.ts";
import { workspace } from "../support/cli.ts";
import { launch, mpiTest, onRanks, outcome } from "../support/mpi.ts";

/** The one error that a job printed. */
function onlyError({ code, stderr }, expectedCode) {
  const errors = stderr.match(/^error: .*(\n.+)*/gm);
  assert.equal(errors?.length, 1, stderr);
  assert.equal(code, expectedCode, stderr);
  return errors[0];
}

function checkpointSteps(place, folder) {
  const path = place.path(folder, "checkpoints");
  return (existsSync(path) ? readdirSync(path) : []).flatMap((name) => /^step_(\d+)\.checkpoint$/.exec(name)?.[1] ?? [])
    .map(Number).sort((a, b) => a - b);
}

/** Starts a run that would go on for hours, and waits for its first checkpoint. Gives the launcher and its ranks' ids. */
async function startEndless(place, ranks, folder) {
  const flags = ["--set", "length=1m", "--threads", "1", "--checkpoint-every", "0.1s", "--out", folder, "--mpi"];
  const job = launch(place, ranks, ["run", "run.qed", ...flags]);
  const ended = outcome(job);
  let early;
  ended.then((result) => early = result);
  while (checkpointSteps(place, folder).length === 0) {
    assert.equal(early, undefined);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  const children = new Deno.Command("pgrep", { args: ["-P", String(job.pid)] }).outputSync().stdout;
  const ids = new TextDecoder().decode(children).trim().split("\n").map(Number);
  assert.equal(ids.length, ranks);
  return { ended, ids };
}

mpiTest("a killed rank ends the job, and leaves a checkpoint that resumes to the same bits", async () => {
  using place = workspace({ "run.qed": VACUUM_2D });
  const { ended, ids } = await startEndless(place, 3, "killed");
  Deno.kill(ids[1], "SIGKILL");
  assert.notEqual((await ended).code, 0);
  const flags = ["--set", "length=1m", "--stop-after", String(checkpointSteps(place, "killed").at(-1) + 2)];
  await runInto(place, "killed", 2, [...flags, "--resume"]);
  await runInto(place, "alone", 0, flags);
  assert.deepEqual(resultsIn(place, "killed"), resultsIn(place, "alone"));
});

mpiTest("SIGTERM to every rank stops the run in good order", async () => {
  using place = workspace({ "run.qed": VACUUM_2D });
  const { ended, ids } = await startEndless(place, 2, "out");
  for (const id of ids) Deno.kill(id, "SIGTERM");
  const { code, stderr } = await ended;
  assert.equal(code, 143);
  assert.equal(Number(/Stopped at step (\d+)/.exec(stderr)[1]), checkpointSteps(place, "out").at(-1));
});

mpiTest("a damaged piece sends every rank back to the checkpoint before", async () => {
  using place = workspace({ "run.qed": VACUUM_2D });
  const flags = ["--set", "length=2um"];
  await runInto(place, "out", 2, [...flags, "--stop-after", "1"]);
  await runInto(place, "out", 2, [...flags, "--stop-after", "3", "--resume"]);
  Deno.truncateSync(place.path("out/checkpoints/step_00000003_1.piece"), 100);
  const { diagnostics, outputs } = await runInto(place, "out", 3, [...flags, "--resume"]);
  assert.equal(diagnostics.find(({ code }) => code === "damaged-checkpoint").help, "The run goes on from step 1");
  assert.deepEqual(outputs, (await runInto(place, "alone", 0, flags)).outputs);
});

mpiTest("a fault that only one rank meets ends all with one message", async () => {
  // Only the last slab has nodes where the root is not real.
  using place = workspace({ "run.qed": VACUUM_2D.replace("(1 + y / 3 um)", "sqrt(1 - y / 1.7 um)") });
  assert.match(onlyError(await onRanks(place, 3, ["run", "run.qed"]), 3), /`one` is not finite at .* y = 1\.778 um/);
});

mpiTest("a disk that fails rank 0 ends the ranks that wait for it", async () => {
  using place = workspace({ "run.qed": `${VACUUM_2D}output picture = mesh(E.z) every 1 fs` });
  const flags = ["--set", "length=2um", "--out", "out"];
  await place.sauter(["run", "run.qed", ...flags, "--stop-after", "0"]);
  // A broken link stands where the next dump must go.
  Deno.removeSync(place.path("out/picture"), { recursive: true });
  Deno.symlinkSync("absent/folder", place.path("out/picture"));
  assert.match(
    onlyError(await onRanks(place, 2, ["run", "run.qed", ...flags, "--resume"]), 3),
    /Cannot write .*picture_0/,
  );
});

mpiTest("what cannot be split is refused", async () => {
  using place = workspace({
    "grid.qed": VACUUM_2D,
    "spectral.qed": VACUUM_2D.replace("tolerance", "order = spectral; tolerance"),
    "state.qed": SEA.replace(/process[^]*/, "species one: electron { width = 1 l_C }"),
  });
  for (
    const [args, reason] of [
      ["spectral.qed", /A spectral grid cannot be split/],
      ["state.qed", /A single Dirac state cannot be split/],
      ["grid.qed --backend webgpu", /`webgpu` cannot be split/],
      ["grid.qed --set nodes=2", /2 planes across y cannot be split among 3 ranks[^]*Use 2 at most/],
    ]
  ) assert.match(onlyError(await onRanks(place, 3, ["run", ...args.split(" ")]), 2), reason);
});

mpiTest("a missing library is told once, with what to install", async () => {
  using place = workspace({ "run.qed": VACUUM_2D });
  const result = await onRanks(place, 2, ["run", "run.qed"], { env: { SAUTER_MPI_LIBRARY: "libabsent.so" } });
  assert.match(onlyError(result, 2), /libabsent\.so[^]*apt install openmpi-bin/);
});

mpiTest("a scan on ranks gives the table of one process", async () => {
  using place = workspace({ "run.qed": LOOPS.replace("accuracy = 0.3 %", "loops = 2000") });
  const args = ["scan", "run.qed", "--over", "strength=0.1..0.5:7", "--threads", "1", "--out"];
  assert.equal((await place.sauter([...args, "alone"])).code, 0);
  assert.equal((await onRanks(place, 3, [...args, "ranks"])).code, 0);
  assert.equal(place.read("ranks/scan.csv"), place.read("alone/scan.csv"));
});
