import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { progressLine } from "../../cli/terminal/progress.ts";
import { compile, Simulation } from "../../mod.ts";
import { workspace } from "../support/cli.ts";
import { assertNear, run, start } from "../support/run.ts";
import { RIPPLE, worldline } from "../support/worldline.ts";

// Scripts that differ only in their outputs' arithmetic or in when they stop share one compiled module.
const SHIFT = "let shift(height) = velocity_shift([0, 0, height * l_C], [0, w * mc, 0], [1, 0, 0]) / (κ * b^2)";
const script = (goal, outputs = "output a = shift(0)") =>
  worldline(`matter = scalar${goal}`, RIPPLE, `${SHIFT}\n${outputs}`);
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

Deno.test("errors carry through arithmetic and `for`, on shared loops", async () => {
  const { outputs } = await run(script(
    "",
    `output a = shift(0); output next = shift(0.01); output step = a - next; output cube = a^3 in %
     output curve = shift(h) for h in points(0..0.01, 2); output ratio = curve / a`,
  ));
  const { a, next, step, cube, curve, ratio } = outputs;
  assert.deepEqual([curve.value, curve.error], [[a.value, next.value], [a.error, next.error]]);
  // To first order in the relative error, which is under 1%.
  assertNear(cube.error / (300 * a.value ** 2 * a.error), 1, 0.01);
  assert.ok(step.error > 0 && step.error < a.error / 20, "neighbours share their noise");
  assert.deepEqual([ratio.value[0], ratio.error[0], ratio.axes[0].name], [1, 0, "h"]);
});

Deno.test("`accuracy` stops the run once it is reached, and progress tells the error", async () => {
  await using simulation = await start(script("; accuracy = 0.1 %"));
  const seen = [];
  const { outputs: { a }, timing } = await simulation.run({ onProgress: (progress) => seen.push(progress) });
  assert.ok(a.error / a.value <= 1e-3 && a.error / a.value > 2e-4);
  assert.ok(seen.slice(0, -1).every(({ step, steps }) => step < steps));
  assert.deepEqual(seen.at(-1), {
    step: timing.steps,
    steps: timing.steps,
    time: 0,
    loops: timing.loops,
    error: a.error / a.value,
  });
  assert.match(
    progressLine({ step: 4, steps: 8, time: 0, loops: 1024, error: 0.0123 }, 0),
    /50% +1024 loops +error 1.2%/,
  );
});

Deno.test("an output that is 0 within its error ends the run, with a warning", async () => {
  const results = await run(script("; accuracy = 1 %", "output odd = shift(0.3) - shift(-0.3)"), { params: { N: 16 } });
  assert.equal(results.timing.loops, 65536);
  assert.deepEqual(codes(results), ["zero-within-error"]);
});

Deno.test("too few points are warned of, with the size of their bias", async () => {
  const params = { b: 10, b1: 0, n: 32768 };
  const [coarse, fine] = await Promise.all([16, 64].map((N) => run(script(""), { params: { ...params, N } })));
  assert.deepEqual([codes(coarse), codes(fine)], [["few-points"], []]);
  const told = Number(/about ([\d.]+)%/.exec(coarse.diagnostics[0].message)[1]) / 100;
  const found = Math.abs(coarse.values.a / fine.values.a - 1);
  // The estimate assumes the leading power of 1/N.
  assert.ok(told > found / 3 && told < found * 3, `told ${told}, found ${found}`);
});

Deno.test("threads, batches and a checkpoint change no bit, and loops can be added", async () => {
  const whole = await run(script("; accuracy = 0.1 %"));
  await using first = await start(script(""), { params: { n: 700 }, threads: 2 });
  await first.step(1);
  await first.run();
  const [bytes, program] = [
    await first.checkpoint(),
    await compile(script("; accuracy = 0.1 %"), { cache: diskCache }),
  ];
  await using second = await Simulation.restore(program, bytes, { threads: 3, params: { n: 5 } });
  assert.equal(second.progress.loops, 768);
  assert.deepEqual((await second.run()).outputs, whole.outputs);
  for (const params of [{ b1: 0.2 }, { draw: 2 }, { N: 32 }, { w: 1 }]) {
    await assert.rejects(Simulation.restore(program, bytes, { params }), /was made with/);
  }
  const edited = await compile(script("; coupling = 1"), { cache: diskCache });
  await assert.rejects(Simulation.restore(edited, bytes), /another script/);
});

Deno.test("memory does not grow with the loops", async () => {
  const program = await compile(script(""), { cache: diskCache });
  const [few, many] = [1e3, 1e10].map((n) => Simulation.plan(program, { params: { n } }));
  assert.deepEqual([many.memory, many.steps], [few.memory, 1e10 / 256]);
});

Deno.test("a potential that has no value where loops reach fails the run", async () => {
  const source = worldline("matter = scalar", "[0, B_S * sqrt(l_C * (z + l_C)), 0]", "output L = lagrangian(0)");
  await assert.rejects(
    run(source),
    ({ name, diagnostics }) => name === "RunError" && diagnostics[0].code === "non-finite-loop",
  );
});

Deno.test("the command line shows errors, and adds loops to a finished run", async () => {
  using place = workspace({
    "a.qed": script("", "output a = shift(0); output curve = shift(h) for h in points(0..1, 2)"),
  });
  const first = await place.sauter(["run", "a.qed", "--set", "n=256", "--threads", "1"]);
  assert.match(first.stdout, /fast path[^]*a +0\.01\d+ ± /);
  const { json } = await place.sauter(["run", "a.qed", "--set", "n=512", "--resume", "--json", "--threads", "1"]);
  const { value, error } = (await run(script(""), { params: { n: 512 } })).outputs.a;
  assert.deepEqual([json.outputs.a, json.timing.loops], [{ value, error, unit: "" }, 512]);
  assert.equal(place.read("out/a/outputs.csv"), `a,a error\n${value},${error}\n`);
  assert.ok(place.read("out/a/curve.csv").startsWith(`h,curve,curve error\n0,${value},${error}\n`));
  await place.sauter(["scan", "a.qed", "--over", "n=256..512:2", "--out", "scan", "--threads", "1"]);
  assert.match(place.read("scan/scan.csv"), new RegExp(`^n,a,a error,status\n.*\n512,${value},${error},done\n$`));
});
