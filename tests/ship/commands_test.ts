import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import project from "../../deno.json" with { type: "json" };
import { loadProgram, Simulation } from "../../runtime/mod.ts";
import { workspace } from "../support/cli.ts";
import { assertCyclotronAngle, CYCLOTRON } from "../support/programs.ts";
import { assertNear, example } from "../support/run.ts";

async function assertRefused(place, line, pattern) {
  const { code, stderr } = await place.sauter(line.split(" "));
  assert.equal(code, 2, stderr);
  assert.match(stderr, pattern);
}

Deno.test("new copies an example, and overwrites nothing", async () => {
  using place = workspace({ "mine.qed": "# mine" });
  assert.equal((await place.sauter(["--version"])).stdout, `sauter ${project.version}\n`);
  assert.match((await place.sauter(["new"])).stdout, /two_stream +Two cold/);
  await place.sauter(["new", "two_stream"]);
  await place.sauter(["new", "other", "--from", "thermal_2d"]);
  assert.deepEqual([place.read("two_stream.qed"), place.read("other.qed")], ["two_stream", "thermal_2d"].map(example));
  await assertRefused(place, "new mine", /Will not overwrite `mine.qed`/);
  await assertRefused(place, "new comptn", /Did you mean `compton`/);
  assert.equal(place.read("mine.qed"), "# mine");
});

Deno.test("a built folder runs with other params and its own particles, and is refused when it is not whole", async (t) => {
  using place = workspace({
    "circle.qed": CYCLOTRON.replace(/particles = electrons.*0\]/, 'file = "probe.csv"'),
    "probe.csv": "x [m],y [m],z [m],px [mc],py [mc],pz [mc]\n0,0,0,10,0,0\n",
    "notes/mine.txt": "mine",
    "wrong.qed": "simulation pic { duration = 1 um }",
  });
  const built = await place.sauter(["build", "circle.qed", "--out", "built", "--backend", "wasm", "--json"]);
  assert.deepEqual([built.code, built.json.backends], [0, { wasm: "f32" }], built.stderr);
  Deno.removeSync(place.path("probe.csv"));
  const { json } = await place.sauter(["run", "built", "--set", "strength=20 kT", "--json"]);
  assertCyclotronAngle(json.outputs.angle.value, 2e4);

  await t.step("commands that it cannot honour", async () => {
    await assertRefused(place, "run built --backend webgpu", /no kernels for the backend `webgpu`/);
    await assertRefused(place, "run built --precision f64", /built in f32/);
    await assertRefused(place, "run built --set strength=1m", /Cannot set `strength`/);
    await assertRefused(place, "check built", /needs a script/);
  });

  await t.step("build writes over nothing, and nothing for a faulty script", async () => {
    await assertRefused(place, "build circle.qed --out built", /--overwrite/);
    await assertRefused(place, "build circle.qed --out notes --overwrite", /holds `mine.txt`/);
    await assertRefused(place, "build wrong.qed --out fresh", /needs a time/);
    assert.deepEqual([readdirSync(place.path("notes")), existsSync(place.path("fresh"))], [["mine.txt"], false]);
  });

  await t.step("damage, and another format", async () => {
    const edited = (from, to) => (bytes) => new TextDecoder().decode(bytes).replace(from, to);
    const flipped = (bytes) => bytes.map((byte, k) => k === bytes.length >> 1 ? byte ^ 1 : byte);
    const cases = [
      ...["program.json", "kernels.wasm", "arrays.bin"].map((name) => [name, flipped, /does not match its checksum/]),
      ["kernels.wasm", (bytes) => bytes.slice(0, 100), /has 100 bytes/],
      ["manifest.json", (bytes) => bytes.slice(0, 100), /is not JSON/],
      ["manifest.json", edited('"kernels.wasm"', '"other"'), /lacks kernels.wasm/],
      ["manifest.json", edited(/"format_version": \d+/, '"format_version": 999'), /too new.*format 999/],
      ["manifest.json", () => "null", /not that of a compiled program/],
    ];
    for (const [name, change, message] of cases) {
      const sound = Deno.readFileSync(place.path("built", name));
      place.write(`built/${name}`, change(sound));
      await assert.rejects(loadProgram(place.path("built")), { name: "SetupError", message });
      place.write(`built/${name}`, sound);
    }
    Deno.removeSync(place.path("built/kernels.wasm"));
    await assertRefused(place, "run built", /damaged: cannot read kernels.wasm/);
  });
});

Deno.test("build --readable lets an app read that formula of the grid, in place of the fields", async () => {
  using place = workspace({
    "magnet.qed": `simulation vacuum { duration = 1 fs }
      grid { x = 0..1 um; cells = [16] }
      field magnet: initial { B = [0, 0, 3 T] }`,
  });
  const built = await place.sauter("build magnet.qed --out built --backend wasm --readable 2*B.z".split(" "));
  assert.equal(built.code, 0, built.stderr);
  await using simulation = await Simulation.create(await loadProgram(place.path("built")), { threads: 1 });
  const { components: [{ data, unitSI }] } = await simulation.grid("2*B.z");
  assertNear(data[5] * unitSI, 6, 1e-12);
  await assert.rejects(simulation.grid("E"), /cannot give the grid value `E`/);
});
