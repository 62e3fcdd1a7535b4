import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { compile, MemoryLimitError, Simulation } from "../../mod.ts";
import { readMemorySize } from "../../runtime/memory.ts";
import { TARGETS } from "../support/backends.ts";
import { workspace } from "../support/cli.ts";
import { assertNear } from "../support/run.ts";

function shower(merging) {
  return `
    simulation pic { duration = 2 fs; step = 0.02 fs }
    grid { x = 0..2 um; cells = [96] }
    field magnet: prescribed { B = [0, 0, 1e-3 B_S] }
    species minus: electron { particles = 600; number = 1 um^-2; position = [uniform(0, 2 um), 0, 0]; momentum = [4000 mc, 0, 0] }
    species plus: positron {}
    species light: photon {}
    process compton {}
    process breit_wheeler {}
    ${merging}
    output simulated = macroparticles([minus, plus, light]) every 0.1 fs
    output photons = macroparticles(light) every 0.1 fs
    output total = sum(energy of [minus, plus, light]) * 1 um^2 / 4000 mc2
    output field = field_energy`;
}

/** Eleven or thirteen columns of four bytes. */
const LEAST_BYTES = 4 * 11;
const programs = new Map();

async function programOf(merging, backend = "wasm") {
  const key = merging + backend;
  if (!programs.has(key)) programs.set(key, await compile(shower(merging), { backends: [backend], cache: diskCache }));
  return programs.get(key);
}

async function finish(starting) {
  await using simulation = await starting;
  return (await simulation.run()).outputs;
}

Deno.test("a size is read with decimal and binary prefixes", () => {
  const sizes = [1500, "1500", "2kB", "2K", "1.5 MiB", "2gb", "1e3B"].map(readMemorySize);
  assert.deepEqual(sizes, [1500, 1500, 2000, 2048, 1.5 * 2 ** 20, 2e9, 1000]);
  for (const size of ["lots", "0", -1, "2 GB of it", NaN]) assert.throws(() => readMemorySize(size), /cannot be/);
});

Deno.test("a run that is too large from its start is refused", async () => {
  await assert.rejects(
    Simulation.create(await programOf(""), { maxMemory: "10kB" }),
    /from its start.*limit is 9.77 KiB/,
  );
});

for (const { name, backend, test } of TARGETS.filter(({ precision }) => precision === "f32")) {
  test(`a cascade stops within its memory, and resumes to the bit, on ${name}`, async () => {
    const program = await programOf("", backend);
    await using simulation = await Simulation.create(program, { maxMemory: "200kB" });
    const error = await simulation.run().catch((error) => error);
    assert.ok(error instanceof MemoryLimitError);
    assert.match(error.message, /limit of 195 KiB after step \d+ of 100.*`light`/);
    const { value: simulated } = await simulation.output("simulated");
    assertNear(simulated * LEAST_BYTES, 180e3, 20e3, "bytes of particles");
    const bytes = await simulation.checkpoint();
    await assert.rejects(finish(Simulation.restore(program, bytes, { maxMemory: "200kB" })), MemoryLimitError);
    assert.deepEqual(await finish(Simulation.restore(program, bytes)), await finish(Simulation.create(program)));
  });

  test(`a cascade that merges has the same bits on any threads, and across a checkpoint, on ${name}`, async () => {
    const program = await programOf("process merging { max_particles = 3000 }", backend);
    const whole = await finish(Simulation.create(program, backend === "wasm" ? { threads: 3 } : {}));
    assert.ok(Math.max(...whole.photons.series) <= 3000 && whole.photons.value > 2000);
    // A magnet does no work, and each event errs by mc²/γ at most.
    assertNear(whole.total.value, 1, 1e-3, "energy");
    await using first = await Simulation.create(program, backend === "wasm" ? { threads: 1 } : {});
    await first.step(61);
    assert.deepEqual(await finish(Simulation.restore(program, await first.checkpoint())), whole);
  });
}

Deno.test("a cascade that may merge does so to stay within its memory", async () => {
  const program = await programOf("process merging { max_particles = 3000 }");
  const { simulated, total } = await finish(Simulation.create(program, { maxMemory: 120e3, threads: 1 }));
  assert.ok(Math.max(...simulated.series) * LEAST_BYTES <= 120e3, `${simulated.series}`);
  assertNear(total.value, 1, 1e-3, "energy");
});

Deno.test("the command stops at --max-memory with a checkpoint and exit code 3, and resumes with more", async () => {
  using place = workspace({ "shower.qed": shower("") });
  const command = ["run", "shower.qed", "--out", "results", "--threads", "1", "--json"];
  const stopped = await place.sauter([...command, "--max-memory", "200kB"]);
  assert.deepEqual([stopped.code, stopped.json.status], [3, "stopped"]);
  assert.deepEqual(stopped.json.diagnostics.filter(({ severity }) => severity === "error").map(({ code }) => code), [
    "memory-limit",
  ]);
  assert.match(stopped.stderr, /larger `--max-memory`[^]*with a checkpoint/);
  const resumed = await place.sauter([...command, "--resume", "--max-memory", "1GB"]);
  assert.deepEqual([resumed.code, resumed.json.timing.steps], [0, 100]);
  assert.equal((await place.sauter(["check", "shower.qed", "--max-memory", "10kB"])).code, 2);
});
