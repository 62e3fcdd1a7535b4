import { assertResumes, assertSameOnRanks, resultsIn, runInto } from "../mpi/same.ts";
import { LOOPS, PIC_DUMPS, SEA, VACUUM_1D, VACUUM_2D, VACUUM_3D } from "../mpi/scripts.ts";
import assert from "node:assert/strict";
import { workspace } from "../support/cli.ts";
import { mpichTest, mpiTest } from "../support/mpi.ts";

mpiTest("a 3D vacuum run gives the same bits on 1 to 4 ranks, and resumes on other numbers", async () => {
  using place = workspace({ "run.qed": VACUUM_3D });
  await assertSameOnRanks(place, [1, 2, 3, 4], ["--set", "planes=28"]);
  await assertResumes(place, [[3, 1], [2, 2], [0]], ["--set", "planes=28"]);
});

mpiTest("a 1D vacuum run with a laser and a moving window gives the same bits on ranks, in f32", async () => {
  using place = workspace({ "run.qed": VACUUM_1D });
  await assertSameOnRanks(place, [3], ["--precision", "f32"]);
  await assertResumes(place, [[0, 5], [2]], ["--precision", "f32"]);
});

mpichTest("a periodic 2D vacuum run in thin slabs gives the same bits under MPICH", async () => {
  using place = workspace({ "run.qed": VACUUM_2D });
  await runInto(place, "alone", 0, ["--set", "nodes=10"]);
  await runInto(place, "mpich", 2, ["--set", "nodes=10"], { mpi: "mpich" });
  assert.deepEqual(resultsIn(place, "mpich"), resultsIn(place, "alone"));
});

mpiTest("a Dirac sea gives the same bits on 1 to 4 ranks, and resumes on other numbers", async () => {
  using place = workspace({ "run.qed": SEA });
  await assertSameOnRanks(place, [1, 2, 3, 4]);
  await assertResumes(place, [[0, 3], [3, 6], [2, 9], [0]]);
});

mpiTest("a streamed Dirac sea gives the same bits on ranks", async () => {
  using place = workspace({ "run.qed": SEA.replace("[50]", "[128]") });
  await assertSameOnRanks(place, [3], ["--max-memory", "1MiB"]);
});

mpiTest("worldline loops give the same bits, and stop at the same loop, on 1 to 4 ranks", async () => {
  using place = workspace({ "run.qed": LOOPS });
  await assertSameOnRanks(place, [1, 2, 3, 4]);
  await assertResumes(place, [[3, 5], [0]]);
});

mpiTest("a large mesh is written in parts, to the file of one process", async () => {
  const script = VACUUM_2D.replace(/process.*|output.*/g, "").replace("[nodes, nodes]", "[nodes, 250]");
  using place = workspace({ "run.qed": `${script}output picture = mesh(E + i * c * B) every 1 fs` });
  await assertSameOnRanks(place, [3], ["--set", "length=1nm", "--set", "nodes=1100", "--precision", "f32"]);
});

mpiTest("meshes, spectra, particles and tracks behind a moving window are those of one process", async () => {
  using place = workspace({ "run.qed": PIC_DUMPS });
  await assertSameOnRanks(place, [3]);
  await assertResumes(place, [[2, 3], [3]]);
});
