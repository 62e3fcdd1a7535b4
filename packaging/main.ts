// Builds dist/, which package.json makes an npm package of. See docs/shipping.md.
import { cpSync, globSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { siteFiles } from "../cli/playground/site.ts";
import project from "../deno.json" with { type: "json" };
import npmPackage from "../package.json" with { type: "json" };
import { declarationFiles } from "./declarations.ts";
import { frozenModules } from "./frozen.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DIST = join(ROOT, "dist");
/** Within the project, so that its deno.json applies. */
const STAGE = join(DIST, "stage");

const SOURCES = ["cli", "dsl", "io", "kernels", "math", "runtime", "web", "mod.ts", "deno.json"];

/** Each is one folder of bundles, which share their chunks. The command's lie as deep as its sources do. */
const BUNDLES = {
  "code/cli": {
    platform: "deno",
    entries: {
      main: 'import { main } from "./cli/main.ts"; Deno.exit(await main(Deno.args));',
      worker: 'import "./cli/scan/worker.ts";',
    },
  },
  "library": {
    platform: "browser",
    entries: {
      mod: 'import "../../packaging/group_by.js"; export * from "./mod.ts";',
      runtime: 'export * from "./runtime/mod.ts";',
    },
  },
} as const;

function write(path: string, content: string | Uint8Array, mode?: number): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeFileSync(path, typeof content === "string" ? new TextEncoder().encode(content) : content, { mode });
}

/** The bundler takes no plug-ins, so it works on a copy of the sources. */
async function stageSources(): Promise<void> {
  for (const name of SOURCES) cpSync(join(ROOT, name), join(STAGE, name), { recursive: true });
  const site = await siteFiles();
  for (const [path, bytes] of site) write(join(DIST, "site", path), bytes);
  for (const [path, code] of Object.entries(await frozenModules([...site.keys()]))) write(join(STAGE, path), code);
}

async function bundle(folder: string, { platform, entries }: (typeof BUNDLES)[keyof typeof BUNDLES]): Promise<void> {
  for (const [name, code] of Object.entries(entries)) write(join(STAGE, `${name}.js`), code);
  const { outputFiles = [], errors } = await Deno.bundle({
    entrypoints: Object.keys(entries).map((name) => join(STAGE, `${name}.js`)),
    external: Object.keys(npmPackage.dependencies).flatMap((name) => [name, `${name}/*`]),
    outputDir: join(DIST, folder),
    codeSplitting: true,
    write: false,
    platform,
  });
  if (errors.length > 0) throw new Error(errors.map(({ text }) => text).join("\n"));
  for (const file of outputFiles) {
    write(file.path, file.text().replace('new URL("./worker.ts"', 'new URL("./worker.js"'));
  }
}

/** Chevrotain is bundled, because its package does not allow for Node 20. */
async function chevrotainLicence(): Promise<string> {
  await import("chevrotain");
  const text = await Deno.readTextFile(new URL("../../LICENSE.txt", import.meta.resolve("chevrotain")));
  return `This package holds a copy of Chevrotain (${project.imports.chevrotain}), under this licence:\n\n${text}`;
}

rmSync(DIST, { recursive: true, force: true });
await stageSources();
for (const [folder, description] of Object.entries(BUNDLES)) await bundle(folder, description);
rmSync(STAGE, { recursive: true });
for (const [path, text] of declarationFiles(ROOT, Object.values(project.exports))) {
  write(join(DIST, "types", path), text);
}
for (const path of globSync("examples/*.qed", { cwd: ROOT })) cpSync(join(ROOT, path), join(DIST, path));
write(join(DIST, "NOTICE.txt"), await chevrotainLicence());
write(join(DIST, "sauter.js"), Deno.readFileSync(join(ROOT, "packaging/launcher.js")), 0o755);
const permissions = project.tasks.sauter.split(" ").filter((word) => word.startsWith("--allow-"));
write(join(DIST, "permissions.js"), `export const PERMISSIONS = ${JSON.stringify(permissions)};\n`);
