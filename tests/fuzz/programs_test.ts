import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { bindParams, boundParams } from "../../runtime/params.ts";
import { readManifest, readProgram } from "../../runtime/stored/manifest.ts";
import { EDITS, fuzz, garble, mutate, succeeds } from "./support.ts";

const FOLDER = new URL("../ship/fixtures/plasma-0.1.0/", import.meta.url);
const FILES = Object.fromEntries(
  ["manifest.json", "program.json", "tables.bin", "kernels.wasm", "kernels.wgsl"]
    .map((name) => [name, Deno.readFileSync(new URL(name, FOLDER))]),
);
const parse = (bytes) => JSON.parse(new TextDecoder().decode(bytes));
const encode = (value) => new TextEncoder().encode(JSON.stringify(value));

/** Loads a program, sets its params, and works out its formulas. */
function load(files) {
  return succeeds(async () => {
    const read = (name) => files[name] ? Promise.resolve(files[name]) : Promise.reject(new Error("no such file"));
    const program = await readProgram(readManifest(files["manifest.json"]), read);
    const formulas = bindParams(program);
    boundParams(program, formulas);
    program.formulas.forEach((_, index) => formulas.get(index));
  });
}

/** The folder with one file replaced, and a manifest that vouches for it. */
function sealed(name, bytes) {
  const manifest = parse(FILES["manifest.json"]);
  manifest.files[name] = { bytes: bytes.length, sha256: createHash("sha256").update(bytes).digest("hex") };
  return { ...FILES, [name]: bytes, "manifest.json": encode(manifest) };
}

Deno.test("a built program with a wrong manifest loads, or is refused", async () => {
  assert.ok(await load(FILES));
  await fuzz(
    EDITS,
    (edits, notes) => load({ ...FILES, "manifest.json": encode(mutate(parse(FILES["manifest.json"]), edits, notes)) }),
    0.4,
  );
});

Deno.test("a built program with wrong contents under right checksums loads, or is refused", async () => {
  const accepted = await fuzz(
    EDITS,
    (edits, notes) => load(sealed("program.json", encode(mutate(parse(FILES["program.json"]), edits, notes)))),
    0.4,
  );
  assert.ok(accepted > 0, "no case got past the checksum");
});

Deno.test("a built program with wrong bytes loads, or is refused", async () => {
  await fuzz(
    fc.tuple(fc.constantFrom(...Object.keys(FILES)), EDITS, fc.boolean()),
    ([name, edits, isSealed], notes) => {
      const bytes = garble(FILES[name], edits, notes);
      return load(isSealed && name !== "manifest.json" ? sealed(name, bytes) : { ...FILES, [name]: bytes });
    },
    0.4,
  );
});
