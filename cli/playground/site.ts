// Builds the playground from web/. Only this file reads its sources or needs a bundler.
import { fileURLToPath } from "node:url";
import { pageScripts } from "../../io/report/page/scripts.ts";
import { refuse } from "../../runtime/errors.ts";
import { describeExample } from "../../web/examples.ts";
import { readExamples } from "../commands/new.ts";
import { ISOLATION } from "./server.ts";

const ROOT = new URL("../../", import.meta.url);
const ENTRIES = ["main", "workers/checker", "workers/runner"];
const STYLES = ["theme", "icons", "layout", "editor", "results", "narrow"].map((name) => `web/styles/${name}.css`);
/** The AssemblyScript compiler and HDF5 import these only when they run under Node. */
const NODE_ONLY = ["node:*", "fs", "module", "path", "url"];
const BUNDLED = ["@codemirror/view", "assemblyscript", "chevrotain", "d3", "fflate", "h5wasm", "papaparse"];

function read(path: string): string {
  return Deno.readTextFileSync(new URL(path, ROOT));
}

async function bundles(): Promise<[string, Uint8Array][]> {
  // Nothing is written there: it only gives the files their names.
  const outputDir = fileURLToPath(new URL("site/", ROOT));
  const { outputFiles, errors } = await Deno.bundle({
    entrypoints: ENTRIES.map((name) => fileURLToPath(new URL(`web/${name}.ts`, ROOT))),
    outputDir,
    write: false,
    platform: "browser",
    format: "esm",
    minify: true,
    codeSplitting: true,
    external: NODE_ONLY,
  }).catch((error: Error) => ({ outputFiles: undefined, errors: [{ text: error.message }] }));
  if (errors.length > 0 || !outputFiles) {
    const help = "The first build fetches esbuild from npm, so check that the registry can be reached";
    throw refuse("no-bundle", `Cannot build the playground: ${errors[0]?.text}`, help);
  }
  return outputFiles.map(({ path, contents }) => [path.slice(outputDir.length).replaceAll("\\", "/"), contents!]);
}

function page(): string {
  const examples = [...readExamples()].map(([name, text]) => describeExample({ name, text }));
  const json = JSON.stringify(examples).replaceAll("<", "\\u003c");
  return read("web/index.html").replace(/<script id="example-data".*?>/, (tag) => tag + json);
}

function licenceOf(name: string): string {
  for (let folder = new URL(".", import.meta.resolve(name)); folder.pathname !== "/"; folder = new URL("..", folder)) {
    const found = [...Deno.readDirSync(folder)].filter(({ name }) => /^(licen[cs]e|notice)/i.test(name));
    if (found.length > 0) {
      return [`== ${name} ==`, ...found.map(({ name }) => read(new URL(name, folder).href))].join("\n\n");
    }
  }
  throw new Error(`The package ${name} has no licence`);
}

/** The whole site, by path. Its links are relative, so it works in any folder of any host. */
export async function siteFiles(): Promise<Map<string, Uint8Array>> {
  const scripts = await bundles();
  const texts = {
    "index.html": page(),
    "icon.svg": read("web/icon.svg"),
    "style.css": ["io/report/page/cards.css", ...STYLES].map(read).join("\n"),
    "report_scripts.txt": (await pageScripts()).text,
    "licences.txt": [read("LICENSE"), ...BUNDLED.map(licenceOf)].join("\n\n"),
    // Netlify and Cloudflare Pages take their headers from this file.
    "_headers": ["/*", ...Object.entries(ISOLATION).map(([name, value]) => `  ${name}: ${value}`), ""].join("\n"),
  };
  return new Map([
    ...scripts,
    ...Object.entries(texts).map(([path, text]) => [path, new TextEncoder().encode(text)] as const),
  ]);
}
