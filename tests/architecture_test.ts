import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { COMPILER_VERSION } from "../kernels/targets/assemblyscript/assemble.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** What each folder may import besides itself: paths of ours by their start, and packages. */
const LAYERS = {
  "math": { ours: [], packages: [] },
  "dsl": { ours: ["math/"], packages: ["chevrotain"] },
  "runtime": { ours: ["math/"], packages: [] },
  "kernels": { ours: ["math/", "dsl/mod.ts", "runtime/program/"], packages: ["assemblyscript/asc"] },
  "io": { ours: ["runtime/", "dsl/decode.ts", "deno.json"] },
  "web": { ours: ["dsl/", "kernels/mod.ts", "runtime/", "io/", "mod.ts", "deno.json"] },
  "validation": {
    ours: ["cli/cache.ts", "dsl/mod.ts", "io/report/", "tests/reference/pic.json", "mod.ts", "deno.json"],
  },
  "cli": {
    ours: ["math/", "dsl/", "kernels/", "runtime/", "io/", "web/link.ts", "web/examples.ts", "mod.ts", "deno.json"],
  },
};

function sourcesOf(folder) {
  if (!existsSync(join(ROOT, folder))) return [];
  return readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(ROOT, folder, name));
}

function codeOf(file) {
  return Deno.readTextFileSync(file).replace(/^\s*(\/\*|\*|\/\/).*/gm, "");
}

function importsOf(file) {
  const pattern = /^(?:import|export|\})[^"`=;]*?\bfrom "(.+?)"|^import "(.+?)"|\bimport\("(.+?)"/gm;
  return [...codeOf(file).matchAll(pattern)].map((match) => match[1] ?? match[2] ?? match[3]);
}

const fromRoot = (path) => relative(ROOT, path).replaceAll("\\", "/");

Deno.test("imports run one way", () => {
  const offences = [];
  let count = 0;
  for (const [folder, { ours, packages }] of Object.entries(LAYERS)) {
    for (const file of sourcesOf(folder)) {
      for (const specifier of importsOf(file)) {
        count++;
        const isAllowed = specifier.startsWith(".")
          ? [`${folder}/`, ...ours].some((start) => fromRoot(join(dirname(file), specifier)).startsWith(start))
          : packages?.includes(specifier) ?? true;
        if (!isAllowed) offences.push(`${fromRoot(file)} imports ${specifier}`);
      }
    }
  }
  assert.ok(count > 100, "the search for imports found too few");
  assert.deepEqual(offences, []);
});

Deno.test("the compiler and the runtime use web APIs only", () => {
  const files = ["math", "dsl", "kernels", "runtime"].flatMap(sourcesOf);
  assert.deepEqual(files.filter((file) => /\bDeno\./.test(codeOf(file))).map(fromRoot), []);
});

Deno.test("the compiler and the runtime use nothing that Node 20 lacks", () => {
  const lacking = [
    /\.(groupBy|withResolvers|fromAsync|getOrInsert\w*|union|intersection|difference|toBase64|toHex)\(/,
    /buffer\.transfer\(|\busing \w+ =|\bIterator\./,
    /\.(keys|values|entries)\(\)\s*\.(map|filter|some|every|find|flatMap|reduce|forEach|take|drop|toArray)\(/,
  ];
  const files = ["math", "dsl", "kernels", "runtime"].flatMap(sourcesOf);
  assert.deepEqual(files.filter((file) => lacking.some((pattern) => pattern.test(codeOf(file)))).map(fromRoot), []);
});

Deno.test("package.json has the version, and pins the packages, that deno.json does", () => {
  const [deno, npm] = ["deno.json", "package.json"].map((name) => JSON.parse(Deno.readTextFileSync(join(ROOT, name))));
  assert.equal(npm.version, deno.version);
  for (const [name, version] of Object.entries(npm.dependencies)) {
    assert.equal(deno.imports[name], `npm:${name}@${version}`);
  }
});

Deno.test("no result rests on a function of Math that differs between engines", () => {
  const unportable = /\bMath\.(exp|expm1|log|log1p|a?(sin|cos|tan)h?|atan2|cbrt|pow|hypot)\b/;
  const files = ["math", "dsl", "kernels", "runtime"].flatMap(sourcesOf);
  assert.deepEqual(files.filter((file) => unportable.test(codeOf(file))).map(fromRoot), [], "Use those of math/mod.ts");
});

Deno.test("the cache's key holds the version of AssemblyScript that deno.json pins", () => {
  const { imports } = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.json")));
  assert.equal(imports.assemblyscript, `npm:assemblyscript@${COMPILER_VERSION}`);
});
