import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { diskCache } from "../../cli/cache.ts";
import { compile } from "../../mod.ts";
import { PAGES, ROOT, SCRIPTS, snippetsIn } from "../docs/pages.ts";
import { workspace } from "../support/cli.ts";
import { testsNeeding } from "../support/needs.ts";
import { execute, isOnPath } from "../support/programs.ts";
import { assertExpectationsHold, run } from "../support/run.ts";

for (const { place, source } of SCRIPTS.filter(({ isWhole }) => isWhole)) {
  if (!/^expect /m.test(source)) {
    Deno.test(`the script at ${place} compiles`, async () =>
      assert.ok((await compile(source, { cache: diskCache })).wasm));
    continue;
  }
  Deno.test(`the script at ${place} meets its expectations, without a warning`, async () => {
    const results = await run(source);
    assertExpectationsHold(results);
    assert.deepEqual(results.diagnostics, []);
  });
}

Deno.test("the TypeScript of the manual has the right types", async () => {
  // A page's snippets continue each other, in the project's folder or beside a built program.
  const modules = Object.fromEntries(PAGES.flatMap(({ path, snippets }) => {
    const code = snippets.filter(({ language }) => language === "ts").map(({ code }) => code).join("\n");
    return code ? [[`${path.replace(/\W/g, "_")}.ts`, code.replace(/"\.\/(?!compton\/)/g, `"${ROOT.href}`)]] : [];
  }));
  using place = workspace(modules);
  const [script, config] = ["examples/compton.qed", "deno.json"].map((path) => fileURLToPath(new URL(path, ROOT)));
  const built = await place.sauter(["build", script, "--out", "compton", "--backend", "wasm"]);
  assert.equal(built.code, 0, built.stderr);
  await execute([Deno.execPath(), "check", "--config", config, ...Object.keys(modules)], place.path());
});

const syntaxTest = testsNeeding("bash and Python", ["bash", "python3"].every(isOnPath));

syntaxTest("the shell and Python snippets of the manual parse", async () => {
  for (const { code } of snippetsIn("sh")) await execute(["bash", "-n", "-c", code]);
  for (const { code } of snippetsIn("python")) {
    await execute(["python3", "-c", "import ast, sys; ast.parse(sys.argv[1])", code]);
  }
});
