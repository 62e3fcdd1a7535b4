// Real processes, stopped by signals and killed.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import * as fc from "fast-check";
import { assertExit, CASCADE, filesIn, outcomeIn, sauter } from "../files/command.ts";
import { workspace } from "../support/cli.ts";

const local = (path) => fileURLToPath(new URL(path, import.meta.url));
const LONGER = ["--set", "steps=4000", "--set", "strength=2e5 T", "--set", "samples=300"];

function exists(path) {
  try {
    return Boolean(Deno.statSync(path));
  } catch {
    return false;
  }
}

/** Sends a signal `delay` ms after a file appears, and gives how the process ended. */
async function signalWhen(child, path, signal, delay = 0) {
  let hasEnded = false;
  const output = child.output().finally(() => hasEnded = true);
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  while (!hasEnded && !exists(path)) await pause(2);
  await pause(delay);
  if (!hasEnded) child.kill(signal);
  const { stderr, ...status } = await output;
  return { ...status, stderr: new TextDecoder().decode(stderr) };
}

async function unbroken(place, ...args) {
  assertExit(await sauter("run", place.path("cascade.qed"), "--out", place.path("whole"), ...args), 0);
  return await outcomeIn(place.path("whole"));
}

Deno.test("Ctrl-C and SIGTERM write a checkpoint and a report, and the run goes on to the same end", async () => {
  using place = workspace({ "cascade.qed": CASCADE });
  const args = ["run", place.path("cascade.qed"), "--out", place.path("out"), ...LONGER];
  const first = await signalWhen(place.spawn(args), place.path("out/paths.csv"), "SIGINT");
  assertExit(first, 130, /Stopped at step \d+ of 4000.*--resume/);
  assert.equal(JSON.parse(place.read("out/results.json")).status, "stopped");
  assert.match(place.read("out/report.html"), /of 4000 steps/);
  const second = await signalWhen(
    place.spawn([...args, "--resume"]),
    place.path("out/field_x/field_x_00001000.h5"),
    "SIGTERM",
  );
  assertExit(second, 143, /Stopped at step [123]\d{3} of 4000/);
  assertExit(await sauter(...args, "--resume"), 0);
  assert.deepEqual(await outcomeIn(place.path("out")), await unbroken(place, ...LONGER));
});

Deno.test("a run killed at a random moment resumes from its newest checkpoint, to the same end", async () => {
  using place = workspace({ "cascade.qed": CASCADE });
  const whole = await unbroken(place, ...LONGER);
  for (const [k, delay] of (await fc.sample(fc.noBias(fc.nat(300)), { seed: 4, numRuns: 3 })).entries()) {
    const args = ["run", place.path("cascade.qed"), "--out", place.path(`out${k}`), ...LONGER];
    const child = place.spawn([...args, "--checkpoint-every", "1ms"]);
    const { signal } = await signalWhen(child, place.path(`out${k}/field_x/field_x_00001000.h5`), "SIGKILL", delay);
    assert.equal(signal, "SIGKILL");
    const newest = filesIn(place.path(`out${k}/checkpoints`)).findLast((name) => name.endsWith(".checkpoint"));
    assertExit(
      await sauter(...args, "--resume"),
      0,
      new RegExp(`note: Resuming .* from step ${Number(/\d+/.exec(newest))} `),
    );
    assert.deepEqual(await outcomeIn(place.path(`out${k}`)), whole);
  }
});

Deno.test("a run killed in the middle of any kind of write resumes to the same end", async () => {
  using place = workspace({ "cascade.qed": CASCADE });
  const whole = await unbroken(place);
  const victims = [
    "paths.csv",
    "leptons_00000020.h5",
    "step_00000025.folder",
    "step_00000025.checkpoint",
    "report.html",
  ];
  for (const [k, victim] of victims.entries()) {
    const args = ["run", place.path("cascade.qed"), "--out", place.path(`out${k}`)];
    assertExit(await sauter(...args, "--stop-after", 7), 0);
    const { signal } = await new Deno.Command(Deno.execPath(), {
      args: [
        "run",
        "-A",
        "--preload",
        local("../files/faulty_disk.ts"),
        local("../../cli/main.ts"),
        ...args,
        "--resume",
        "--stop-after",
        "25",
      ],
      env: { KILL_WHILE_WRITING: victim },
    }).output();
    assert.equal(signal, "SIGKILL", victim);
    assertExit(
      await sauter(...args, "--resume"),
      0,
      new RegExp(`note: Resuming .* from step ${victim === "report.html" ? 25 : 7} `),
    );
    assert.deepEqual(await outcomeIn(place.path(`out${k}`)), whole, victim);
    assert.deepEqual(filesIn(place.path(`out${k}`)).filter((name) => name.includes("partial")), []);
  }
});

Deno.test("an interrupted scan keeps its finished points, and --resume completes it", async () => {
  using place = workspace({ "cascade.qed": CASCADE });
  const args = (
    out,
  ) => [
    "scan",
    place.path("cascade.qed"),
    "--out",
    place.path(out),
    "--set",
    "steps=1000",
    "--set",
    "strength=4e5 T",
    "--over",
    "samples=100..210:12",
    "--threads",
    "2",
  ];
  const stopped = await signalWhen(place.spawn(args("out")), place.path("out/points/point_00001.json"), "SIGINT");
  const kept = filesIn(place.path("out/points")).length;
  assertExit(stopped, 130, new RegExp(`Stopped with ${kept} of 12 points done`));
  assert.equal(place.read("out/scan.csv").match(/not run/g).length, 12 - kept);
  const resumed = await sauter(...args("out"), "--resume");
  assert.equal(resumed.stderr.match(/\/12 done/g).length, 12 - kept);
  assertExit(await sauter(...args("whole")), 0);
  assert.equal(place.read("out/scan.csv"), place.read("whole/scan.csv"));
});
