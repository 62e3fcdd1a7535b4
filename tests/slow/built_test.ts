// Built programs, away from the checkout and from the network.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { SCHEMA } from "../../dsl/schema/mod.ts";
import { shipped } from "../support/built.ts";
import { assertCyclotronAngle, CYCLOTRON, execute, nodeTest } from "../support/programs.ts";
import { example, start } from "../support/run.ts";

/** Deno may read the program, and do nothing else: not even fetch a module. */
const DENO = [Deno.execPath(), "run", "--allow-read=built", "--no-prompt", "--cached-only", "--no-remote", "--no-npm"];

/** For each core: an example, params to change, a grid value to read, and a text that only that core's runtime holds. */
const CASES = {
  pic: { name: "compton", params: { samples: 600 }, mark: "does not resolve the plasma frequency" },
  vacuum: { name: "vacuum_slowdown", params: { background: 4e-4 }, value: "E", mark: "the spectral scheme" },
  dirac: { name: "zitterbewegung", params: {}, value: "psi1", mark: "Switch potentials on and off" },
  worldline: { name: "worldline_cosine", params: { ripple: "3 l_C" }, mark: "The photon has no momentum" },
};

const RUNNER = `
  import { loadProgram, Simulation } from "./built/runtime.js";
  globalThis.fetch = undefined;
  const simulation = await Simulation.create(await loadProgram(), { params: JSON.parse(process.argv[2]), threads: 2 });
  const { outputs, diagnostics } = await simulation.run({ until: 20 });
  const grid = process.argv[3] && [...(await simulation.grid(process.argv[3])).components.at(-2).data];
  console.log(JSON.stringify({ outputs, diagnostics, grid }));
  await simulation.dispose();`;

for (const core of Object.keys(SCHEMA)) {
  const { name, params, value = "" } = CASES[core];
  nodeTest(`${name}.qed is built within 150 KB, with one core, and gives the same bits in Deno and Node`, async () => {
    using place = await shipped(example(name), { "run.mjs": RUNNER });
    const sizes = readdirSync(place.path("built")).map((file) =>
      gzipSync(Deno.readFileSync(place.path("built", file)))
    );
    assert.ok(sizes.reduce((sum, { length }) => sum + length, 0) <= 150e3);
    const runtime = place.read("built/runtime.js");
    assert.deepEqual(Object.keys(CASES).filter((other) => runtime.includes(CASES[other].mark)), [core]);
    assert.equal(/chevrotain|assemblyscript|\bimport\(?"|\bfrom"/i.exec(runtime)?.[0], undefined);

    await using simulation = await start(example(name) + (value && `\noutput declared = mesh(${value})`), { params });
    const { outputs: { declared, ...outputs }, diagnostics } = await simulation.run({ until: 20 });
    const grid = declared ? [...(await simulation.dump("declared")).components.at(-2).data] : "";
    for (const command of [DENO, ["node"]]) {
      const { stdout, stderr } = await execute([...command, "run.mjs", JSON.stringify(params), value], place.path());
      assert.deepEqual([JSON.parse(stdout), stderr], [JSON.parse(JSON.stringify({ outputs, diagnostics, grid })), ""]);
    }
  });
}

const APP = `
  import { loadProgram, Simulation } from "./built/runtime.js";
  const program = await loadProgram();
  const open = (electrons, threads = 2) => Simulation.create(program, { params: { strength: "20 kT", electrons }, threads });

  const forgotten = await open(1000);
  await forgotten.step(50);
  const small = process.memoryUsage().rss;

  const [kept, sizes] = [[], []];
  for (let count = 1; count <= 200; count++) {
    const simulation = await open(50000, count % 5 ? 1 : 2);
    await simulation.step();
    await simulation.dispose();
    kept.push(simulation);
    if (count % 10 === 0) sizes.push((gc(), process.memoryUsage().rss));
  }
  await new Promise((resolve) => setTimeout(resolve, 2100));
  const angle = (await forgotten.run()).outputs.angle.value;
  console.log(JSON.stringify({ angle, small, sizes, each: kept[0].plan.memory, backend: forgotten.backend }));`;

const TYPED = `
  import { loadProgram, Simulation } from "./built/runtime.js";
  await using simulation = await Simulation.create(await loadProgram(), { params: { strength: "1 T", electrons: 2 } });
  const angle: number | null = (await simulation.run()).outputs.angle.value;
  const speeds: Float64Array = (await simulation.particles("probe")).position[0];
  // @ts-expect-error
  await simulation.output("angel");
  // @ts-expect-error
  await Simulation.create(await loadProgram(), { params: { strength: 1 } });`;

nodeTest(
  "an app's memory stays flat over 200 simulations, one that it forgets lets it end, and its types fit",
  async () => {
    using place = await shipped(CYCLOTRON, { "app.mjs": APP, "typed.ts": TYPED });
    for (const command of [[...DENO, "--v8-flags=--expose-gc"], ["node", "--expose-gc"]]) {
      const { angle, small, sizes, each, backend } = JSON.parse(
        (await execute([...command, "app.mjs"], place.path())).stdout,
      );
      // Its threads have left and come back by then.
      assertCyclotronAngle(angle, 2e4);
      assert.deepEqual(backend, { name: "wasm", threads: 2 });
      assert.ok(small < 128e6, `${small} bytes`);
      // Threads end a little later than their simulation, so the least of several readings counts. A leak would add 150.
      const growth = (Math.min(...sizes.slice(-5)) - Math.min(...sizes.slice(0, 5))) / each;
      assert.ok(growth < 15, `${command[0]} grew by the memory of ${growth} simulations: ${sizes}`);
    }
    await execute([Deno.execPath(), "check", "typed.ts"], place.path());
  },
);
