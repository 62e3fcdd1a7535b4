// A guard against a name that nothing runs. It reads the tests as text, so it finds a use, and not what is asserted of it.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { HELP } from "../../cli/options.ts";
import { DUMP_NAMES } from "../../dsl/check/dumps.ts";
import { FUNCTIONS } from "../../dsl/check/functions.ts";
import { REDUCTION_NAMES } from "../../dsl/check/reductions.ts";
import { SCHEMA, WORDS } from "../../dsl/schema/mod.ts";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** Tests of refusals, of the editor and of the manual use names without showing their effect. */
const NO_EFFECT =
  /mistakes|messages|checks_test|fuzz|generated|coverage|fixtures|tests\/(dsl\/(?!functions)|web|docs|limits)/;

const TEXT = ["tests", "examples", "validation"]
  .flatMap((folder) => readdirSync(ROOT + folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((path) => /\.(ts|qed)$/.test(path) && !NO_EFFECT.test(path.replaceAll("\\", "/")))
  .map((path) => Deno.readTextFileSync(ROOT + path).replace(/^\s*(#|\/\/|\/?\*).*/gm, "")).join("\n");

const unused = (names, pattern) => [...names].filter((name) => !new RegExp(pattern(name)).test(TEXT));

/** The text within the braces of each block of a kind. */
function bodiesOf(family, kind) {
  const head = family === "grid" ? "grid" : ["field", "species"].includes(family) ? `: ${kind}` : `${family} ${kind}`;
  const blocks = new RegExp(String.raw`${head} \{((?:[^{}]|\{[^{}]*\})*)\}`, "g");
  return [...TEXT.matchAll(blocks)].map(([, body]) => body);
}

Deno.test("a test or an example sets every key of every block", () => {
  const missing = Object.values(SCHEMA).flatMap(({ blocks }) =>
    Object.entries(blocks).flatMap(([family, kinds]) =>
      Object.entries(kinds).flatMap(([kind, block]) => {
        // Kinds that share one entry of the table, as electrons and positrons do, share their keys' code.
        const bodies = Object.keys(kinds).filter((other) => kinds[other] === block).flatMap((k) => bodiesOf(family, k));
        if (bodies.length === 0) return `${family} ${kind}`;
        const given = new Set(bodies.join("\n").match(/\w+(?= = )/g));
        return Object.keys(block.keys).filter((key) => !given.has(key)).map((key) => `${family} ${kind}: ${key}`);
      })
    )
  );
  assert.deepEqual(missing, []);
});

Deno.test("a test or an example uses every word, function, attribute, grid value and total", () => {
  const values = Object.values(SCHEMA).flatMap(({ attributes, gridValues, totals }) =>
    Object.keys({ ...attributes, ...gridValues, ...totals })
  );
  assert.deepEqual(unused(WORDS, (word) => `(= |\\[|, |")${word}\\b`), []);
  assert.deepEqual(unused([...FUNCTIONS.keys(), ...REDUCTION_NAMES, ...DUMP_NAMES], (f) => `(?<![.\\w])${f}\\(`), []);
  assert.deepEqual(unused(values, (name) => `\\b${name}\\b`), []);
});

Deno.test("a test gives every command and every option", () => {
  assert.deepEqual(unused(HELP.match(/(?<=^ {2}sauter )\w+/gm), (command) => `["\`]${command}[" ]`), []);
  assert.deepEqual(unused(HELP.match(/(?<=^ {2})--[\w-]+/gm), (option) => `${option}(?![\\w-])`), []);
});
