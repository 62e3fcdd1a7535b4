import assert from "node:assert/strict";
import { join } from "node:path";
import { COMPILER_VERSION } from "../kernels/targets/assemblyscript/assemble.ts";
import { codeOf, importsOf, ROOT, sourcesOf } from "./support/sources.ts";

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

/** They use the product, and are not part of it. */
const TOOLS = ["tests", "bench", "docs", "validation"];
const PRODUCT = [
  "mod.ts",
  ...[...Object.keys(LAYERS), "packaging"].filter((folder) => !TOOLS.includes(folder)).flatMap(sourcesOf),
];

Deno.test("imports, dynamic imports and workers run one way between folders", () => {
  const offences = Object.entries(LAYERS).flatMap(([folder, { ours, packages }]) =>
    sourcesOf(folder).flatMap((file) =>
      importsOf(file).filter(({ target, isOurs }) =>
        isOurs
          ? ![`${folder}/`, ...ours].some((start) => target.startsWith(start))
          : packages?.includes(target) === false
      ).map(({ target }) => `${file} imports ${target}`)
    )
  );
  assert.deepEqual(offences, []);
  const finds = (file, wanted) => importsOf(file).some(({ target }) => target === wanted);
  assert.ok(finds("mod.ts", "dsl/mod.ts") && finds("cli/main.ts", "cli/commands/run.ts"), "the search misses imports");
  assert.ok(finds("cli/scan/lane.ts", "cli/scan/worker.ts"), "the search misses workers");
});

// Types may refer to each other, as a program and its plans do.
Deno.test("no file loads itself by way of others", () => {
  const [cycles, done] = [[], new Set()];
  const visit = (file, trail) => {
    if (trail.includes(file)) return cycles.push([...trail.slice(trail.indexOf(file)), file].join(" → "));
    if (done.has(file) || !PRODUCT.includes(file)) return;
    for (const { target, isType } of importsOf(file)) if (!isType) visit(target, [...trail, file]);
    done.add(file);
  };
  for (const file of PRODUCT) visit(file, []);
  assert.deepEqual(cycles, []);
});

Deno.test("every export has a user", () => {
  const importers = Map.groupBy(
    [...PRODUCT, ...TOOLS.flatMap(sourcesOf)]
      .flatMap((file) => importsOf(file).map((found) => ({ file, ...found }))),
    ({ target }) => target,
  );
  const mentions = (file, name) => codeOf(file).split(new RegExp(`\\b${name}\\b`)).length - 1;
  const isUsed = (source, name) =>
    ["mod.ts", "runtime/mod.ts"].includes(source) ||
    (importers.get(source) ?? []).some(({ file, names, isPassedOn }) =>
      isPassedOn ? isUsed(file, name) : names?.includes(name) ?? mentions(file, name) > 0
    );
  const declaration = /^export (?:async |abstract )?(function\*?|const|class|type|interface) (\w+)/gm;
  const unused = PRODUCT.flatMap((file) =>
    // A text in backquotes may hold generated code. A type may be exported for the signatures of its own file.
    [...codeOf(file).replace(/ = `[^`]*`;/g, "").matchAll(declaration)]
      .filter(([, sort, name]) => !isUsed(file, name) && !(/type|interface/.test(sort) && mentions(file, name) > 1))
      .map(([, , name]) => `${name} in ${file}`)
  );
  assert.deepEqual(unused, [], "Remove the `export`, or the whole if its own file has no use for it");
});

Deno.test("the compiler and the runtime use web APIs only", () => {
  const files = ["math", "dsl", "kernels", "runtime"].flatMap(sourcesOf);
  assert.deepEqual(files.filter((file) => /\bDeno\./.test(codeOf(file))), []);
});

Deno.test("the compiler and the runtime use nothing that Node 20 lacks", () => {
  const lacking = [
    /\.(groupBy|withResolvers|fromAsync|getOrInsert\w*|union|intersection|difference|toBase64|toHex)\(/,
    /buffer\.transfer\(|\busing \w+ =|\bIterator\./,
    /\.(keys|values|entries)\(\)\s*\.(map|filter|some|every|find|flatMap|reduce|forEach|take|drop|toArray)\(/,
  ];
  const files = ["math", "dsl", "kernels", "runtime"].flatMap(sourcesOf);
  assert.deepEqual(files.filter((file) => lacking.some((pattern) => pattern.test(codeOf(file)))), []);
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
  assert.deepEqual(files.filter((file) => unportable.test(codeOf(file))), [], "Use those of math/mod.ts");
});

Deno.test("the cache's key holds the version of AssemblyScript that deno.json pins", () => {
  const { imports } = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.json")));
  assert.equal(imports.assemblyscript, `npm:assemblyscript@${COMPILER_VERSION}`);
});
