// The runtime of a built program: one module, with one core.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import project from "../../deno.json" with { type: "json" };
import { fault, RunError } from "../../runtime/errors.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const ENTRY = `import { loadProgram as load } from "./runtime/mod.ts";
export { MemoryLimitError, RunError, SetupError, Simulation } from "./runtime/mod.ts";
export const loadProgram = (folder = new URL(".", import.meta.url)) => load(folder);`;

/** Takes the other cores out of the table in runtime/cores.ts. Their imports then go too, as unused ones do. */
function withOneCore(table: string, core: string): string {
  return table.replace(/^ {2}(\w+): \w+_CORE,$/gm, (line, name) => name === core ? line : "");
}

/** The bundler takes no plug-ins, so it works on a copy of the sources. */
export async function runtimeOf(core: string): Promise<string> {
  const stage = await Deno.makeTempDir({ prefix: "sauter-runtime-" });
  try {
    for (const folder of ["math", "runtime"]) cpSync(join(ROOT, folder), join(stage, folder), { recursive: true });
    const [table, entry] = [join(stage, "runtime/cores.ts"), join(stage, "entry.js")];
    await Deno.writeTextFile(table, withOneCore(await Deno.readTextFile(table), core));
    await Deno.writeTextFile(entry, ENTRY);
    const { outputFiles, errors } = await Deno.bundle({
      entrypoints: [entry],
      platform: "browser",
      minify: true,
      write: false,
    });
    if (errors.length > 0) throw new Error(errors[0].text);
    const notice = `Sauter ${project.version}, the runtime of its ${core} core.\n\n${await Deno.readTextFile(
      join(ROOT, "LICENSE"),
    )}`;
    return `// @ts-self-types="./runtime.d.ts"\n/*! ${notice}*/\n${outputFiles![0].text()}`;
  } catch (error) {
    const help = "The first build from a clone downloads esbuild from npm, and needs the project's deno.json";
    throw new RunError([fault("no-bundler", `Cannot bundle the runtime: ${(error as Error).message}`, help)]);
  } finally {
    await Deno.remove(stage, { recursive: true });
  }
}
