import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { main } from "../../cli/main.ts";
import { workspace } from "../support/cli.ts";
import { assertNear } from "../support/run.ts";

// One shape of script serves every run here, so that it is compiled once for each precision.
const SCRIPT = `
param τ = 10 fs
param kick = [3 mc, 0, 0]
param push = 0 V/m
param goal = 1 um
simulation pic { duration = τ; step = τ / 20 }
field gap: prescribed { E = [push * exp(t / 0.1 fs - 100), 0, 0] }
species beam: electron { particles = 5000; position = [0, uniform(0, 1 um), 0]; momentum = kick }
output reach = mean(x of beam) in um every τ / 4
output p = mean(momentum of beam) in mc
output rows = count(beam by bins(y, 0..2 um, 2))
output nothing = mean(x of beam where y < 0)
output root = 1 + 2 * i
expect reach > goal
`;
/** In µm, after 10 fs at a momentum of 3 mc. */
const REACH = 2.99792458 * 3 / Math.sqrt(10);
const FIELDS = ["outputs", "expectations", "diagnostics", "timing"];
const TIMING = ["compile_s", "setup_s", "loop_s", "steps", "particle_steps"];

/** Runs a command inside this process, which is much quicker than starting one. `FILE` stands for `source`. */
async function call(args, source = SCRIPT) {
  using place = workspace({ "a.qed": source });
  const out = args[0] === "run" ? ["--out", place.path("out")] : [];
  const { log, error } = console;
  const result = { stdout: "", stderr: "" };
  const collect = (stream) => (...parts) => result[stream] += `${parts.at(-1)}\n`;
  Object.assign(console, { log: collect("stdout"), error: collect("stderr") });
  try {
    result.code = await main([...args.map((arg) => arg === "FILE" ? place.path("a.qed") : arg), ...out]);
  } finally {
    Object.assign(console, { log, error });
  }
  // deno-lint-ignore no-control-regex
  for (const stream of ["stdout", "stderr"]) result[stream] = result[stream].replace(/\x1b\[\d+m/g, "");
  return { ...result, json: args.includes("--json") ? JSON.parse(result.stdout) : undefined };
}

function assertShape(json) {
  for (const field of FIELDS) assert.ok(field in json, field);
  for (const field of TIMING) assert.ok(json.timing[field] >= 0, field);
}

Deno.test("run --json gives values, units, axes, series and timing", async () => {
  const { code, json, stderr } = await call(["run", "FILE", "--json"]);
  assert.deepEqual([code, stderr, json.diagnostics], [0, "", []]);
  assertShape(json);
  const { reach, p, rows, nothing, root } = json.outputs;
  assert.equal(reach.unit, "um");
  assert.equal(reach.series.length, 5);
  reach.series.forEach((value, k) => {
    // Twenty steps of f32.
    assertNear(value, REACH * k / 4, 1e-5);
    assertNear(reach.times[k], 2.5e-15 * k, 1e-28);
  });
  assert.equal(reach.value, reach.series[4]);
  assert.deepEqual(p.value.map(Math.round), [3, 0, 0]);
  assert.deepEqual([rows.value, rows.axes[0].edges], [[5000, 0], [0, 1e-6, 2e-6]]);
  assert.deepEqual([nothing, root.value], [{ value: null, unit: "m" }, { re: 1, im: 2 }]);
  assert.deepEqual(json.expectations.map(({ text, passed }) => [text, passed]), [["reach > goal", true]]);
  assert.deepEqual([json.timing.steps, json.timing.particle_steps], [20, 100000]);
});

Deno.test("run shows the plan, plots, outputs and verdicts", async () => {
  const { code, stdout } = await call(["run", "FILE", "--set", "goal=5um", "--threads", "1"]);
  assert.equal(code, 1);
  const parts = [/f32 on WebAssembly, 1 thread\n/, /10 fs in 20 steps of 500 as/, /5000 in beam/, /^reach \(um\)$/m];
  parts.push(/0 s +t +10 fs/, /█{30}/, /reach +2\.844\d* um/, /rows +\[5000, 0\]/, /nothing +none$/m, /1 \+ 2 i/);
  parts.push(/FAIL +reach > goal +got 2\.844\d* um +expected > 5 um/);
  for (const part of parts) assert.match(stdout, part);
});

Deno.test("--set takes units, formulas and vectors", async () => {
  const { json } = await call(["run", "FILE", "--json", "--set", "τ = 2 * 0.01 ps", "--set=kick=[−3 mc, 0, 0]"]);
  assertNear(json.outputs.reach.value, -2 * REACH, 1e-5);
});

Deno.test("--precision f64 is exact to far more digits than f32 has", async () => {
  const { json } = await call(["run", "FILE", "--json", "--precision", "f64"]);
  assertNear(json.outputs.reach.value, REACH, 1e-12);
});

Deno.test("--threads changes the threads used, and no result", async () => {
  assert.match((await call(["run", "FILE", "--threads=2"])).stdout, /WebAssembly, 2 threads/);
  const outputsOn = async (threads) => (await call(["run", "FILE", "--json", "--threads", threads])).json.outputs;
  assert.deepEqual(await outputsOn("1"), await outputsOn("2"));
});

Deno.test("check gives the plan and runs nothing", async () => {
  const source =
    "param n = 100\nsimulation pic { duration = 1 ps }\ngrid { x = 0..n * 1 um; cells = [n] }\nexpect 1 > 2";
  const { code, json } = await call(["check", "FILE", "--json", "--set", "n=50"], source);
  assert.deepEqual([code, json.diagnostics, json.plan.cells], [0, [], [50]]);
  assert.equal(json.plan.steps, Math.ceil(299.792458 / 0.95));
  assert.match(
    (await call(["check", "FILE"], source)).stdout,
    /no errors\n.*316 steps.*\n.*100 cells\n( +kernels .*\n)? +memory/,
  );
});

Deno.test("check and run report every error of a script, with its line underlined", async () => {
  const source = "simulation pic { duraton = 1 fs }\noutput a = 1 um + 1 fs";
  for (const command of ["check", "run"]) {
    const { code, stderr, json } = await call([command, "FILE", "--json"], source);
    assert.equal(code, 2);
    assertShape(json);
    assert.deepEqual(json.diagnostics.map(({ severity, code, line, column }) => [severity, code, line, column]), [
      ["error", "unknown-key", 1, 18],
      ["error", "wrong-dimension", 2, 19],
    ]);
    assert.match(stderr, /a\.qed:1:18\n1 \| simulation pic \{ duraton = 1 fs \}\n {2}\| {18}\^{7}\n {2}help: /);
  }
});

Deno.test("a warning is shown once, and changes no exit code", async () => {
  const { code, stderr, json } = await call(["run", "FILE", "--json"], `${SCRIPT}let a = 1 m/2/c`);
  assert.deepEqual([code, json.diagnostics.map(({ severity }) => severity)], [0, ["warning"]]);
  assert.equal(stderr.match(/^warning: /gm).length, 1);
});

Deno.test("a faulty command is one error with exit code 2, also as JSON", async () => {
  const cases = [
    ["", /No command/],
    ["rnu FILE", /did you mean `run`/],
    ["a.qed", /sauter run a\.qed/],
    ["run", /needs a script/],
    ["run FILE FILE", /Give one script/],
    ["run missing.qed", /`missing\.qed`: there is no such file/],
    ["run .", /it is a folder/],
    ["run FILE --thread 2", /did you mean `--threads`/],
    ["run FILE --threads", /needs a value/],
    ["run FILE --threads 0", /1 or more/],
    ["run FILE --threads 1.5", /whole number/],
    ["run FILE --threads 9999", /from 1 to 256/],
    ["run FILE --threads 1 --threads 2", /twice/],
    ["check FILE --threads 2", /takes no --threads/],
    ["run FILE --precision F64", /did you mean `f64`/],
    ["run FILE --set goal", /NAME=VALUE/],
    ["run FILE --set goal=", /NAME=VALUE/],
    ["run FILE --set goal=2 um", /quote what has a space/],
    ["run FILE --set goal=1um --set goal=2um", /twice/],
    ["run FILE --set Goal=1um", /no param `Goal`; did you mean `goal`/],
    ["run FILE --set __proto__=1", /no param `__proto__`/],
    ["run FILE --set goal=1", /needs a length, but that is a pure number/],
    ["run FILE --set goal=1fs", /needs a length, but that is a time/],
    ["run FILE --set goal=1,5um", /`1\.5`/],
    ["run FILE --set kick=1mc", /needs a vector/],
    ["run FILE --set kick=[1m,0,0]", /needs to be a momentum/],
    ["run FILE --set goal=1um/(1-1)", /finite/],
    ["run FILE --max-memory lots", /cannot be `lots`/],
    ["build FILE", /needs a folder/],
  ];
  for (const [line, pattern] of cases) {
    const { code, stderr, json } = await call([...line.split(" ").filter(Boolean), "--json"]);
    assert.deepEqual([code, json.diagnostics.length], [2, 1], `${line}: ${stderr}`);
    assertShape(json);
    assert.match(stderr, pattern, line);
  }
  // This command takes no --json.
  for (
    const [line, pattern] of [["serve --port 70000", /0 to 65535/], ["serve --out site --port 80", /takes no --port/]]
  ) {
    const { code, stderr } = await call(line.split(" "));
    assert.equal(code, 2, line);
    assert.match(stderr, pattern, line);
  }
});

Deno.test("a file is read in any encoding, but not if it is no script", async () => {
  assert.equal((await call(["check", "FILE"], Buffer.from(`\ufeff${SCRIPT}`, "utf16le"))).code, 0);
  assert.match((await call(["check", "FILE"], Buffer.from("\x89PNG\0\0\0", "latin1"))).stderr, /not a text file/);
  assert.match((await call(["check", "FILE"], "#".repeat(2 ** 21))).stderr, /1 MiB at most/);
  const { stderr, json } = await call(["check", "FILE", "--json"], "a,b\n".repeat(500));
  assert.deepEqual([stderr.match(/^error/gm).length, json.diagnostics.length], [100, 500]);
  assert.match(stderr, /400 more/);
});

Deno.test("--help lists the commands, options and exit codes", async () => {
  for (const args of [["--help"], ["-h"], ["help"], ["run", "--help"]]) {
    const { code, stdout } = await call(args);
    assert.equal(code, 0);
    for (const part of ["run FILE", "check FILE", "--set", "--threads", "--precision", "--json", "3 the run failed"]) {
      assert.ok(stdout.includes(part), part);
    }
  }
});

Deno.test("the process exits with 0, 1, 2 or 3, and prints one JSON object each time", async () => {
  using place = workspace({ "a.qed": SCRIPT });
  const settings = ["goal=1um", "goal=1m", "goal=1s", "push=1e60V/m"];
  const runs = [];
  for (const [expected, setting] of settings.entries()) {
    const run = await place.sauter(["run", "a.qed", "--json", "--set", setting]);
    assert.equal(run.code, expected, run.stderr);
    assert.equal(run.stdout.trim().split("\n").length, 1);
    assertShape(run.json);
    runs.push(run);
  }
  assert.equal(runs[1].json.expectations[0].passed, false);
  assert.equal(runs[3].json.diagnostics.at(-1).code, "non-finite");
  assert.match(runs[3].stderr, /^error: .*step \d+/m);
});
