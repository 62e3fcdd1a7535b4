// Our own source files as text, and what each takes from the others.
import { existsSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Paths from the root. */
export function sourcesOf(folder) {
  if (!existsSync(ROOT + folder)) return [];
  return readdirSync(ROOT + folder, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`);
}

const codes = new Map();

/** Without comments that fill a line. */
export function codeOf(file) {
  if (!codes.has(file)) codes.set(file, Deno.readTextFileSync(ROOT + file).replace(/^\s*(\/\*|\*|\/\/).*/gm, ""));
  return codes.get(file);
}

const IMPORTS = [
  /^(?:import|export)(?<type> type)?(?<names>[^"`=;]*?)\bfrom "(?<specifier>.+?)"/gm,
  /^import "(?<specifier>.+?)"/gm,
  /(?<type>typeof )?\bimport\("(?<specifier>.+?)"/g,
  // The file of a worker.
  /\bnew URL\("(?<specifier>\.[^"]*\.ts)", import\.meta\.url\)/g,
];

/**
 * Each has `target`, a package or, if it `isOurs`, a path from the root; `isType`, if nothing is loaded for it;
 * `names`, if it lists them; and `isPassedOn`, for `export *`.
 */
export function importsOf(file) {
  return IMPORTS.flatMap((pattern) => [...codeOf(file).matchAll(pattern)]).map(({ 0: text, groups }) => {
    const { specifier, type, names = "" } = groups;
    const isOurs = specifier.startsWith(".");
    return {
      target: isOurs ? posix.join(posix.dirname(file), specifier) : specifier,
      isOurs,
      isType: type !== undefined,
      names: names.includes("{") ? names.match(/\w+/g) ?? [] : undefined,
      isPassedOn: /^export (type )?\* from/.test(text),
    };
  });
}
