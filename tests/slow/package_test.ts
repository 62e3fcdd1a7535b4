// Installs Sauter as its users do, outside the checkout. npm needs its registry for this.
import assert from "node:assert/strict";
import { cpSync, readdirSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import project from "../../deno.json" with { type: "json" };
import { workspace } from "../support/cli.ts";
import { assertCyclotronAngle, CYCLOTRON, execute, nodeTest } from "../support/programs.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const FIRST_SCRIPT = /```qed\n(.*?)```/s.exec(Deno.readTextFileSync(`${ROOT}/README.md`))[1];

const EMBEDDING = `
  import { compile } from "sauter";
  import { Simulation } from "sauter/runtime";
  const program = await compile(${JSON.stringify(CYCLOTRON)});
  const simulation = await Simulation.create(program, { params: { strength: "20 kT" } });
  console.log(JSON.stringify((await simulation.run()).outputs.angle.value));
  await simulation.dispose();`;

/** A folder with a copy of the project in `source`, and a user's empty project in `app`. */
function userMachine() {
  const place = workspace({
    "app/package.json": '{ "private": true, "type": "module" }',
    "app/first.qed": FIRST_SCRIPT,
    "app/embed.js": EMBEDDING,
  });
  const filter = (path) => !/^(\.git|dist|node_modules|out|tests)(\/|$)/.test(relative(ROOT, path));
  cpSync(ROOT, place.path("source"), { recursive: true, filter });
  const inApp = (...command) => execute(command, place.path("app"));
  return Object.assign(place, {
    inApp,
    sauter: (...args) => inApp(place.path("app/node_modules/.bin/sauter"), ...args),
    async install(what) {
      await inApp("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", what);
      Deno.removeSync(place.path("source"), { recursive: true });
    },
  });
}

async function assertWorks({ sauter, inApp, read }) {
  assert.equal((await sauter("--version")).stdout, `sauter ${project.version}\n`);
  const { expectations } = JSON.parse((await sauter("run", "first.qed", "--json")).stdout);
  assert.ok(expectations.length > 0 && expectations.every(({ passed }) => passed));
  assert.match(read("app/out/first/report.html"), /<script type="importmap">/);
  assertCyclotronAngle(JSON.parse((await inApp("node", "embed.js")).stdout), 2e4);
}

nodeTest("the npm package gives the command, the library and its types", async () => {
  using machine = userMachine();
  const { sauter, inApp, path } = machine;
  await execute([Deno.execPath(), "task", "package"], path("source"));
  await machine.install(path("source", `sauter-${project.version}.tgz`));
  await assertWorks(machine);

  machine.write("app/typed.ts", `${EMBEDDING}\n// @ts-expect-error\nsimulation.step("ten").catch(() => {});`);
  await inApp(Deno.execPath(), "check", "typed.ts");
  assertCyclotronAngle(JSON.parse((await inApp(Deno.execPath(), "run", "embed.js")).stdout), 2e4);

  await sauter("new", "compton");
  assert.equal(machine.read("app/compton.qed"), Deno.readTextFileSync(`${ROOT}/examples/compton.qed`));
  machine.write("app/circle.qed", `${CYCLOTRON}\noutput all = particles(probe)`);
  await sauter("build", "circle.qed", "--out", "built");
  const { outputs } = JSON.parse((await sauter("run", "built", "--set", "strength=3e4 T", "--json")).stdout);
  assertCyclotronAngle(outputs.angle.value, 3e4);
  assert.equal(readdirSync(path("app/out/built/all")).length, 1);
  const scan = JSON.parse((await sauter("scan", "circle.qed", "--over", "strength=1e4 T..2e4 T:2", "--json")).stdout);
  scan.outputs.angle.value.forEach((angle, k) => assertCyclotronAngle(angle, 1e4 * (k + 1)));
  await execute([path("app/node_modules/.bin/sauter"), "run", "nothing.qed"], path("app"), 2);

  await using server = new Deno.Command(path("app/node_modules/.bin/sauter"), {
    args: ["serve", "--port", "0"],
    cwd: path("app"),
    stdout: "piped",
  }).spawn();
  const [address] = /http:\S+/.exec(new TextDecoder().decode((await server.stdout.values().next()).value));
  assert.match(await (await fetch(address)).text(), /example-data/);
  await (await fetch(new URL("main.js", address))).text().then((code) => assert.match(code, /cm-editor/));
});

nodeTest("npm installs Sauter from a git URL", async () => {
  using machine = userMachine();
  const git = (...args) =>
    execute(["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid", ...args], machine.path("source"));
  await git("init", "--quiet");
  await git("add", "--all");
  await git("commit", "--quiet", "--message", "Copy the project");
  await machine.install(`git+${pathToFileURL(machine.path("source"))}`);
  await assertWorks(machine);
});
