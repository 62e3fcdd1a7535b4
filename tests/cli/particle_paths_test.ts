import assert from "node:assert/strict";
import { particleReader } from "../../cli/particle_files.ts";
import { workspace } from "../support/cli.ts";

function read(place, file) {
  const request = { species: "beam", file, kind: "electron", mass: 9.1e-31, gridAxes: 0 };
  return particleReader(place.path("run.qed"), assert.fail)(request);
}

Deno.test("a particle file is found by a path that was written on another system", async () => {
  using place = workspace({ ["mes données/été.csv".normalize("NFD")]: "x\n1\n", "größe.csv": "x\n2\n" });
  for (const file of ["mes données/été.csv", "mes données\\été.csv", "\u202ames\u00a0données/été.csv"]) {
    assert.deepEqual([...(await read(place, file)).position[0]], [1], file);
  }
  assert.deepEqual([...(await read(place, "größe.csv".normalize("NFD"))).position[0]], [2]);
});

Deno.test("a particle file that is not there is refused with the name of its like", async () => {
  using place = workspace({ "seeds.csv": "x\n1\n", "beam.csv.txt": "x\n1\n" });
  await assert.rejects(read(place, "seed.csv"), /no such file; did you mean `seeds\.csv`\?/);
  await assert.rejects(read(place, "beam.csv"), /did you mean `beam\.csv\.txt`\?/);
  await assert.rejects(read(place, "gone/beam.csv"), /no such file$/);
});
