// Some modules read or bundle Sauter's sources when they run. The package has no sources, so it holds their answers.
import { runtimeOf } from "../cli/build/runtime.ts";
import { codeFingerprint } from "../cli/fingerprint.ts";
import { SCHEMA } from "../dsl/schema/mod.ts";
import { pageScripts } from "../io/report/page/scripts.ts";

/** The code that stands in for each such module, by its path. */
export async function frozenModules(): Promise<Record<string, string>> {
  const runtimes: Record<string, string> = {};
  for (const core of Object.keys(SCHEMA)) runtimes[core] = await runtimeOf(core);
  const json = JSON.stringify;
  return {
    "cli/fingerprint.ts": `export const codeFingerprint = async () => ${json(await codeFingerprint())};`,
    "cli/build/runtime.ts": `export const runtimeOf = async (core) => (${json(runtimes)})[core];`,
    "io/report/page/scripts.ts": `import { Html } from "./html.ts";
      export const pageScripts = async () => new Html(${json((await pageScripts()).text)});`,
  };
}
