// Some modules read or bundle Sauter's sources when they run. The package has no sources, so it holds their answers.
import { runtimeOf } from "../cli/build/runtime.ts";
import { codeFingerprint } from "../cli/fingerprint.ts";
import { SCHEMA } from "../dsl/schema/mod.ts";
import { pageScripts } from "../io/report/page/scripts.ts";

function siteReader(paths: readonly string[]): string {
  return `export const siteFiles = async () => new Map(${JSON.stringify(paths)}.map((path) =>
    [path, Deno.readFileSync(new URL("../../site/" + path, import.meta.url))]));`;
}

/** The code that stands in for each such module, by its path. The playground's files lie in the package's site/. */
export async function frozenModules(sitePaths: readonly string[]): Promise<Record<string, string>> {
  const runtimes: Record<string, string> = {};
  for (const core of Object.keys(SCHEMA)) runtimes[core] = await runtimeOf(core);
  const json = JSON.stringify;
  return {
    "cli/fingerprint.ts": `export const codeFingerprint = async () => ${json(await codeFingerprint())};`,
    "cli/playground/site.ts": siteReader(sitePaths),
    "cli/build/runtime.ts": `export const runtimeOf = async (core) => (${json(runtimes)})[core];`,
    "io/report/page/scripts.ts": `import { Html } from "./html.ts";
      export const pageScripts = async () => new Html(${json((await pageScripts()).text)});`,
  };
}
