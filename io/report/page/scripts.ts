// The page's code: d3 from its package, and the modules of ../browser with their types blanked out.
import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { stripTypeScriptTypes } from "node:module";
import { Html } from "./html.ts";

const ROOT = new URL("../", import.meta.url);
const ENTRY = new URL("browser/main.ts", ROOT);
const IMPORT = /^(import\b[^;]*?\bfrom )"(\.[^"]+)"/gm;

async function readD3(): Promise<string> {
  // The package does not export its bundle, which lies beside the module that it does export.
  const read = (): Promise<string> => readFile(new URL("d3.min.js", import.meta.resolve("d3")), "utf8");
  // Importing d3 takes longer than all the rest, but it is what makes Deno install the package.
  const bundle = await read().catch(() => import("d3").then(read));
  const licence = await readFile(new URL("../LICENSE", import.meta.resolve("d3")), "utf8");
  return `/*\n${licence}*/\n${bundle}`;
}

/** A module in a `data:` URL has no folder, so modules find each other by these names, through an import map. */
function nameOf(module: URL): string {
  return `report/${module.href.slice(ROOT.href.length)}`;
}

async function readModules(): Promise<Record<string, string>> {
  const imports: Record<string, string> = {};
  const due = new Set([ENTRY.href]);
  for (const href of due) {
    const module = new URL(href);
    const code = stripTypeScriptTypes(await readFile(module, "utf8"))
      .replace(/^import \* as d3 from "d3";/m, "const { d3 } = globalThis;")
      .replace(IMPORT, (_, head: string, path: string) => {
        due.add(new URL(path, module).href);
        return `${head}"${nameOf(new URL(path, module))}"`;
      });
    const named = `${code}\n//# sourceURL=${nameOf(module)}`;
    imports[nameOf(module)] = `data:text/javascript;charset=utf-8;base64,${Buffer.from(named).toString("base64")}`;
  }
  return imports;
}

export async function pageScripts(): Promise<Html> {
  const [d3, imports] = await Promise.all([readD3(), readModules()]);
  return new Html([
    `<script>${d3}</script>`,
    `<script type="importmap">${JSON.stringify({ imports })}</script>`,
    `<script type="module">import "${nameOf(ENTRY)}";</script>`,
  ].join("\n"));
}
