import assert from "node:assert/strict";
import { readCommand } from "../../cli/arguments.ts";
import { particleReader } from "../../cli/particle_files.ts";
import { renderDiagnostic } from "../../cli/terminal/diagnostics.ts";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { Simulation } from "../../mod.ts";
import { diagnosticsOf } from "../dsl/support.ts";
import { workspace } from "../support/cli.ts";
import { PAGES, read, SCRIPTS, snippetsIn } from "./pages.ts";

const SHELL_LINES = snippetsIn("sh").flatMap(({ place, code }) =>
  code.replaceAll("\\\n", " ").split("\n").map((line) => ({ place, line: line.replace(/(^| )#.*/, "") }))
);
const QUOTED_LINES = PAGES.flatMap(({ path, prose }) =>
  [...prose.matchAll(/`((?:sauter|deno) [^`\n]+)`/g)].map(([, line]) => ({ place: path, line }))
);

Deno.test("every script of the manual gives its kernels, and a whole one a plan with no warning", async (t) => {
  for (const { place, isWhole, source } of SCRIPTS) {
    await t.step(place, () => {
      const { program } = draftProgram(analyse(source), undefined, ["wasm", "webgpu"]);
      if (isWhole) assert.deepEqual([...program.warnings, ...Simulation.plan(program).warnings], []);
    });
  }
});

Deno.test("every `sauter` command of the manual is accepted, with params that its example has", () => {
  // In prose, a command with no operand is only named.
  const complete = QUOTED_LINES.filter(({ line }) => /^sauter \w+ [^-]/.test(line));
  const commands = [...SHELL_LINES, ...complete].filter(({ line }) => /(^| )sauter [a-z]/.test(line));
  assert.ok(commands.length > 20, "the commands were not found");
  for (const { place, line } of commands) {
    const words = line.split(/(?:^| )sauter /)[1].match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
    // A shell variable stands for an option's value, or else for an option.
    const args = words.flatMap((word, k) => word[0] !== "$" ? word : words[k - 1].startsWith("--") ? "1" : []);
    assert.doesNotThrow(() => {
      const { file, params, over } = readCommand(args) ?? {};
      if (!file?.startsWith("examples/")) return;
      const ends = Object.entries(over).map(([name, range]) => [name, range.split(/\.\.|:/)[1]]);
      analyse(read(file), { ...params, ...Object.fromEntries(ends) });
    }, `${place}: ${line}`);
  }
});

Deno.test("every task that the manual names exists", () => {
  const { tasks } = JSON.parse(read("deno.json"));
  for (const { place, line } of [...SHELL_LINES, ...QUOTED_LINES]) {
    const [, task] = /deno\S* task ([\w:-]+)/.exec(line) ?? [];
    assert.ok(task === undefined || task in tasks, `${place}: ${line}`);
  }
});

Deno.test("the error of docs/cli.md is the real one", () => {
  const source = "simulation pic { duration = 4 um }";
  const shown = renderDiagnostic(diagnosticsOf(source)[0], { file: "wrong.qed", source }, (_, text) => text);
  assert.equal(shown, snippetsIn("text", "docs/cli.md")[0].code);
});

Deno.test("every CSV file of the manual loads without a warning", async () => {
  const script = 'simulation pic { duration = 1 fs }; species beam: electron { file = "beam.csv" }';
  const { program } = draftProgram(analyse(script));
  for (const { code } of snippetsIn("csv")) {
    using place = workspace({ "beam.csv": code });
    const readParticles = particleReader(place.path("beam.qed"), assert.fail);
    const { species: [beam] } = await Simulation.planWithFiles(program, { readParticles });
    assert.equal(beam.particles, code.trim().split("\n").length - 1);
  }
});
