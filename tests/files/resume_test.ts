import assert from "node:assert/strict";
import { workspace } from "../support/cli.ts";
import { assertExit, CASCADE, checksums, filesIn, outcomeIn, sauter } from "./command.ts";
import { fullDisk } from "./faulty_disk.ts";

const run = (place, ...args) => sauter("run", place.path("cascade.qed"), "--out", place.path("out"), ...args);
const checkpoint = (step, kind = "checkpoint") => `out/checkpoints/step_${String(step).padStart(8, "0")}.${kind}`;

let reference;
/** What an unbroken run leaves. */
async function unbroken() {
  if (reference) return reference;
  using place = workspace({ "cascade.qed": CASCADE });
  assertExit(await run(place, "--threads", 1), 0);
  reference = await outcomeIn(place.path("out"));
  assert.ok(reference["results.json"].outputs.positrons.value > 0, "the cascade makes pairs");
  return reference;
}

/** A run that has checkpoints at steps 1 and 23. */
async function stoppedTwice() {
  const place = workspace({ "cascade.qed": CASCADE });
  // The expectation does not hold yet at step 1, and is not judged.
  const { code, json } = await run(place, "--stop-after", 1, "--json");
  assert.deepEqual([code, json.status, json.timing.steps, json.expectations], [0, "stopped", 1, []]);
  assert.ok(json.outputs.beam_energy.value > 1500);
  assertExit(
    await run(place, "--resume", "--stop-after", 23, "--threads", 2),
    0,
    /from step 1 .*Stopped at step 23 of 40/s,
  );
  return place;
}

function alter(place, file, change) {
  place.write(file, change(Deno.readFileSync(place.path(file))));
}
const cut = (bytes) => bytes.slice(0, bytes.length >> 1);
const flip = (bytes) => bytes.with(bytes.length >> 1, bytes[bytes.length >> 1] ^ 1);

Deno.test("a run that is stopped and resumed twice leaves the files of an unbroken one, to the bit", async () => {
  using place = await stoppedTwice();
  assert.match(place.read("out/report.html"), /23 of 40 steps/);
  assertExit(await run(place, "--resume", "--stop-after", 22), 2, /lies before the checkpoint/);
  assertExit(await run(place, "--resume"), 0);
  assert.deepEqual(await outcomeIn(place.path("out")), await unbroken());
  assert.deepEqual(
    filesIn(place.path("out/checkpoints"), "out/checkpoints/"),
    [23, 40].flatMap((step) => [checkpoint(step), checkpoint(step, "folder")]),
  );

  assertExit(await run(place, "--resume"), 0, /from step 40 of 40/);
  assert.deepEqual(await outcomeIn(place.path("out")), await unbroken());
});

for (
  const [what, file, change] of [
    ["a cut checkpoint", checkpoint(23), cut],
    ["an altered checkpoint", checkpoint(23), flip],
    ["a checkpoint whose folder state is altered", checkpoint(23, "folder"), flip],
    ["a checkpoint whose tracks are cut", "out/paths.csv", cut],
  ]
) {
  Deno.test(`${what} gives way to the one before, and later dumps are dropped`, async () => {
    using place = await stoppedTwice();
    alter(place, file, change);
    assertExit(
      await run(place, "--resume", "--stop-after", 5),
      0,
      /warning: Cannot resume from .*00023.*from step 1 /s,
    );
    assert.deepEqual(filesIn(place.path("out/field_x")), ["field_x_00000000.h5"]);
    assertExit(await run(place, "--resume"), 0);
    assert.deepEqual(await outcomeIn(place.path("out")), await unbroken());
  });
}

Deno.test("a foreign checkpoint, or none that is whole, is refused and nothing changes", async () => {
  using place = await stoppedTwice();
  const refused = async (message, ...args) => {
    const before = checksums(place.path("out"));
    assertExit(await run(place, "--resume", ...args), 2, message);
    assert.deepEqual(checksums(place.path("out")), before);
  };
  await refused(/`strength` = 4 MT/, "--set", "strength=1 T");
  place.write("cascade.qed", CASCADE.replace("1500", "1400"));
  await refused(/belongs to another script.*script\.qed/s);
  place.write("cascade.qed", CASCADE);
  alter(place, checkpoint(1), flip);
  alter(place, checkpoint(23), cut);
  await refused(/error: Cannot resume from .*00023.*error: Cannot resume from .*00001/s);
  Deno.removeSync(place.path("out/checkpoints"), { recursive: true });
  await refused(/no checkpoint to resume from/);
});

for (const file of ["paths.csv", "field_x_00000030.h5", "step_00000035.checkpoint", "results.json"]) {
  Deno.test({
    name: `a disk that fills at ${file} fails the run, and loses nothing`,
    ignore: Deno.build.os !== "linux",
  }, async () => {
    using place = await stoppedTwice();
    const [before, tracks] = [checksums(place.path("out")), place.read("out/paths.csv")];
    {
      using _ = fullDisk((path) => path.includes(file));
      assertExit(await run(place, "--resume", "--stop-after", 35), 3, new RegExp(`${file}\`: the disk is full`));
    }
    const after = checksums(place.path("out"));
    // Tracks grow, and the oldest checkpoint goes once a third is whole.
    for (const name of Object.keys(before).filter((name) => name !== "paths.csv" && !name.includes("step_00000001"))) {
      assert.equal(after[name], before[name], name);
    }
    assert.ok(place.read("out/paths.csv").startsWith(tracks) && place.read("out/paths.csv").endsWith("\n"));
    assert.deepEqual(Object.keys(after).filter((name) => name.includes("partial")), []);
    assertExit(await run(place, "--resume"), 0);
    assert.deepEqual(await outcomeIn(place.path("out")), await unbroken());
  });
}

Deno.test(
  { name: "values that a full disk cannot take are still printed", ignore: Deno.build.os !== "linux" },
  async () => {
    const { outputs } = (await unbroken())["results.json"];
    using place = workspace({ "cascade.qed": CASCADE });
    using _ = fullDisk((path) => path.includes("results.json"));
    const { code, json } = await run(place, "--json");
    assert.deepEqual([code, json.diagnostics.at(-1).code], [3, "write-failed"]);
    assert.deepEqual(json.outputs.beam_energy, outputs.beam_energy);
  },
);
