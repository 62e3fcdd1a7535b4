// Compares runs on several ranks with one process, which is their reference: every bit must agree.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { Dataset, Group, readFile } from "../../io/openpmd/hdf5.ts";
import { onRanks } from "../support/mpi.ts";

function contents(node) {
  const attributes = Object.entries(node.attrs).filter(([name]) => name !== "date").map(([k, a]) => [k, a.value]);
  if (node instanceof Dataset) return { attributes, shape: node.shape, values: node.value.slice() };
  return node instanceof Group ? { attributes, members: node.keys().map((key) => [key, contents(node.get(key))]) } : {};
}

/** The outputs, the warnings and the dumps of a finished run. */
export function resultsIn(place, folder) {
  const { outputs, diagnostics, status, timing: { steps } } = JSON.parse(place.read(`${folder}/results.json`));
  const files = readdirSync(place.path(folder), { recursive: true }).filter((name) => /\.(h5|csv)$/.test(name)).sort();
  const read = (name) =>
    name.endsWith(".h5")
      ? readFile(Deno.readFileSync(place.path(folder, name)), contents)
      : place.read(`${folder}/${name}`);
  return { outputs, diagnostics, status, steps, files: Object.fromEntries(files.map((name) => [name, read(name)])) };
}

/** Runs `run.qed` on so many ranks, or with 0 without MPI, and demands that it succeeds. */
export async function runInto(place, folder, ranks, more = [], options = {}) {
  const args = ["run", "run.qed", "--json", "--threads", "1", "--out", folder, ...more];
  const result = await (ranks === 0 ? place.sauter(args) : onRanks(place, ranks, args, options));
  assert.equal(result.code, 0, result.stderr);
  return result.json;
}

export async function assertSameOnRanks(place, counts, more = []) {
  await runInto(place, "alone", 0, more);
  for (const ranks of counts) {
    const { timing } = await runInto(place, `on${ranks}`, ranks, more);
    if (ranks > 1) assert.ok(timing.ranks === ranks && timing.bytes_sent > 0);
    assert.deepEqual(resultsIn(place, `on${ranks}`), resultsIn(place, "alone"), `on ${ranks} ranks`);
  }
}

/** Takes a run through `legs` of [ranks, last step], the last to the end. Call `assertSameOnRanks` first. */
export async function assertResumes(place, legs, more = []) {
  for (const [k, [ranks, step]] of legs.entries()) {
    const flags = [...k > 0 ? ["--resume"] : [], ...step ? ["--stop-after", String(step)] : []];
    assert.equal((await runInto(place, "legs", ranks, [...more, ...flags])).status, step ? "stopped" : "done");
  }
  assert.deepEqual(resultsIn(place, "legs"), resultsIn(place, "alone"));
}
