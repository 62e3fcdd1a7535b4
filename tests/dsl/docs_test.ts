import assert from "node:assert/strict";
import { keyReference } from "../../docs/generate_keys.ts";
import { FUNCTIONS } from "../../dsl/check/functions.ts";
import { analyse } from "../../dsl/mod.ts";
import { SCHEMA } from "../../dsl/schema/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { Simulation } from "../../mod.ts";
import { renderDiagnostic } from "../../cli/terminal/diagnostics.ts";
import { readCommand } from "../../cli/arguments.ts";
import { diagnosticsOf } from "./support.ts";

const ROOT = new URL("../../", import.meta.url);
const read = (path) => Deno.readTextFileSync(new URL(path, ROOT));

function blocksOf(page, language) {
  const blocks = [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))];
  assert.ok(blocks.length > 0, `${page} has no ${language} block`);
  return blocks.map(([, text]) => text);
}

function assertSound(source, params) {
  const { program } = draftProgram(analyse(source, params));
  assert.deepEqual([...program.warnings, ...Simulation.plan(program).warnings], []);
}

Deno.test("docs/keys.md is current", () => {
  assert.ok(read("docs/keys.md") === keyReference(), "Run `deno task docs`");
});

Deno.test("the scripts of docs/language.md compile without a warning", () => {
  for (const source of blocksOf("docs/language.md", "qed")) assertSound(source);
});

Deno.test("the docs name every function, and every attribute, grid value and total of each core", () => {
  for (const [core, { attributes, gridValues, totals }] of Object.entries(SCHEMA)) {
    const pages = read("docs/language.md") + read(`docs/${core}.md`);
    const words = new Set(pages.match(/`[^`\n]+`/g).join(" ").match(/\w+/g));
    const names = [...FUNCTIONS.keys(), ...Object.keys({ ...attributes, ...gridValues, ...totals })];
    assert.deepEqual(names.filter((name) => !words.has(name)), []);
  }
});

Deno.test("the commands of docs/cli.md are accepted, and its error is the real one", () => {
  for (const line of blocksOf("docs/cli.md", "sh")[0].trim().split("\n")) {
    const { file, params } = readCommand(line.split(" ").slice(1));
    assertSound(read(file), params);
  }
  const source = "simulation pic { duration = 4 um }";
  const shown = renderDiagnostic(diagnosticsOf(source)[0], { file: "wrong.qed", source }, (_, text) => text);
  assert.equal(shown, blocksOf("docs/cli.md", "text")[0]);
});
