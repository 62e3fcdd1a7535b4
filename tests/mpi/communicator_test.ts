import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { sauter, workspace } from "../support/cli.ts";
import { launch, mpichTest, mpiTest, outcome } from "../support/mpi.ts";

for (const [test, mpi, ranks] of [[mpiTest, "openmpi", 3], [mpichTest, "mpich", 2]]) {
  test(`the communicator carries every kind of message on ${mpi}, and a failure wakes the ranks that wait`, async () => {
    using place = workspace();
    const result = await outcome(launch(place, ranks, [], { mpi, main: "tests/mpi/talk.ts" }));
    assert.ok(existsSync(place.path("failures.json")), result.stderr);
    assert.deepEqual(JSON.parse(place.read("failures.json")), [
      ...new Array(ranks - 1).fill(`Internal error: Error: boom (on rank ${ranks - 1})`),
      "boom",
    ]);
    assert.notEqual(result.code, 0);
  });
}

Deno.test("--mpi without the permission for it says which to give", async () => {
  const { code, stderr } = await sauter(["run", "absent.qed", "--mpi"]);
  assert.equal(code, 2);
  assert.match(stderr, /--allow-ffi/);
});
