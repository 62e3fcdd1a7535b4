// A script's names and texts must change nothing but names and texts. So the reference is the same script with plain ones.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { assertExit, filesIn, sauter } from "../files/command.ts";
import { AWKWARD, FILE, MARKUP, PLAIN, SCRIPTS, TURNS, written } from "../support/awkward.ts";
import { workspace } from "../support/cli.ts";

const TABLE = "x (µm);px (mc)\r\n0,5;10\r\n1,5;20\r\n";
const FOLDER = "Mes résultats (α) 100%25 #1 & it's";

/** The numbers of a result, in the script's order. */
function numbersOf({ outputs, expectations }) {
  const values = Object.values(outputs).map(({ value, error, series, times }) => [value, error, series, times]);
  return [values, expectations.map(({ passed }) => passed)];
}

function assertOnlyText(place, folder) {
  const files = filesIn(place.path(folder));
  assert.equal(new Set(files.map((file) => file.toLowerCase())).size, files.length, "two differ only in case");
  for (const file of files) {
    assert.match(file, /^(\w+\/)?\w+\.\w+$/);
    assert.doesNotMatch(file, /(^|\/)(con|prn|aux|nul|lpt1)[./]/i);
    if (file.endsWith(".html")) assert.doesNotMatch(place.read(`${folder}/${file}`), /<img src=x|<b>&amp;/);
  }
}

async function succeed(...args) {
  const result = await sauter(...args, "--json");
  assertExit(result, 0);
  assert.ok(!result.stderr.includes("\x1b"));
  return result.json;
}

for (const core of Object.keys(SCRIPTS)) {
  Deno.test(`a ${core} script with awkward names, in an awkward folder, runs and resumes as a plain one`, async () => {
    using place = workspace({ "plain.qed": written(core, PLAIN), "beam.csv": TABLE, [`${FOLDER}/${FILE}`]: TABLE });
    const expected = await succeed("run", place.path("plain.qed"), "--threads", 1, "--out", place.path("plain"));
    // `__proto__` is an output in the first of these.
    const usual = core === "pic" ? [TURNS[8], AWKWARD[2]] : [TURNS[0], AWKWARD[3]];
    const sets = Deno.env.has("SAUTER_FUZZ_RUNS") ? [...TURNS, ...AWKWARD] : usual;
    for (const [k, names] of sets.entries()) {
      const [script, out] = [`${FOLDER}/<img src=x> é.qed`, `${FOLDER}/résultat ${k}`];
      const text = written(core, names, { file: FILE, comment: MARKUP });
      place.write(script, Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"));
      const command = ["run", place.path(script), "--threads", 1, "--out", place.path(out)];
      await succeed(...command, "--stop-after", 2);
      const found = await succeed(...command, "--resume");
      assert.deepEqual(
        Object.keys(found.outputs),
        Object.keys(expected.outputs).map((name) => names[PLAIN.indexOf(name)]),
      );
      assert.deepEqual(numbersOf(found), numbersOf(expected), String(names));
      assertOnlyText(place, out);
      assert.equal(
        filesIn(place.path(out)).filter((file) => !file.startsWith("checkpoints/")).length,
        filesIn(place.path("plain")).filter((file) => !file.startsWith("checkpoints/")).length,
      );
    }
  });
}

Deno.test("a script with awkward names, in an awkward folder, scans and builds as a plain one", async () => {
  using place = workspace({ "plain.qed": written("pic", PLAIN), "beam.csv": TABLE, [`${FOLDER}/${FILE}`]: TABLE });
  const scan = (script, name, out, ...more) =>
    succeed(
      "scan",
      place.path(script),
      "--over",
      `${name}=1e5 T..2e5 T:2`,
      "--threads",
      1,
      "--out",
      place.path(out),
      ...more,
    );
  const expected = await scan("plain.qed", PLAIN[0], "plain");
  // `__proto__` as the param, and as the species.
  for (const [k, names] of [TURNS[5], TURNS[0]].entries()) {
    const [script, out, built] = ["<img src=x> é.qed", `balayage ${k}`, `bâti ${k}`].map((name) => `${FOLDER}/${name}`);
    place.write(script, written("pic", names, { file: FILE, comment: MARKUP }));
    await scan(script, names[0], out);
    assert.deepEqual(numbersOf(await scan(script, names[0], out, "--resume")), numbersOf(expected));
    assertOnlyText(place, out);

    await succeed("build", place.path(script), "--backend", "wasm", "--out", place.path(built));
    const options = ["--set", `${names[0]}=2e5 T`, "--threads", 1, "--out", place.path(`${built} out`)];
    const { outputs } = await succeed("run", place.path(built), ...options);
    assert.equal(outputs[names[7]].value, expected.outputs[PLAIN[7]].value[1]);
    for (const file of ["runtime.js", "runtime.d.ts", "index.html"]) {
      assert.doesNotMatch(place.read(`${built}/${file}`), /onerror=alert|données/);
    }
  }
});
