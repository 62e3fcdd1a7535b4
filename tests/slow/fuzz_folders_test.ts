// What `--resume` reads from a folder besides the checkpoint itself.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { crc32 } from "node:zlib";
import * as fc from "fast-check";
import { sauter } from "../files/command.ts";
import { workspace } from "../support/cli.ts";
import { assertWorded, EDITS, fuzz, garble, mutate } from "../fuzz/support.ts";

const stored = (name) => fileURLToPath(new URL(`../results/stored/${name}`, import.meta.url));
const sha256 = (data) => createHash("sha256").update(data).digest("hex");
const text = (bytes) => new TextDecoder().decode(bytes);
const join = (...parts) =>
  Uint8Array.from(parts.flatMap((part) => [...typeof part === "string" ? new TextEncoder().encode(part) : part]));

const asJson = (bytes, edits, notes) => JSON.stringify(mutate(JSON.parse(text(bytes)), edits, notes));

/** Edits the line of JSON, or the report's data behind it, and makes both checksums anew. */
function asFolderState(bytes, edits, notes) {
  const second = bytes.indexOf(10) + 1;
  const third = bytes.indexOf(10, second) + 1;
  let [line, report] = [text(bytes.subarray(second, third)), bytes.slice(third)];
  if (edits[0][3] % 4 === 0) line = `${asJson(join(line), edits, notes)}\n`;
  else {
    const end = 20 + new DataView(report.buffer).getUint32(16, true);
    const json = join(asJson(report.subarray(20, end), edits, notes));
    report = join(report.subarray(0, 20), json, report.subarray(end));
    const view = new DataView(report.buffer);
    view.setUint32(16, json.length, true);
    view.setUint32(12, crc32(report.subarray(16)), true);
  }
  const body = join(line, report);
  return join(`sauter-folder-state 1 ${sha256(body)}\n`, body);
}

function asPoint(bytes, edits, notes) {
  const { format, format_version, checksum: _, ...original } = JSON.parse(text(bytes));
  const point = { ...mutate(original, edits, notes) };
  return JSON.stringify({ format, format_version, checksum: sha256(JSON.stringify(point)), ...point });
}

async function fuzzFolder(folder, script, command, damages) {
  await fuzz(fc.tuple(fc.noBias(fc.constantFrom(...damages)), EDITS), async ([[file, damage], edits], notes) => {
    using place = workspace({ [script]: Deno.readFileSync(stored(`${folder}/script.qed`)) });
    cpSync(stored(folder), place.path(folder), { recursive: true });
    notes.push(file);
    place.write(`${folder}/${file}`, damage(Deno.readFileSync(place.path(folder, file)), edits, notes));
    const options = ["--out", place.path(folder), "--threads", 1, "--resume"];
    const { code, stderr } = await sauter(folder, place.path(script), ...command, ...options);
    assertWorded(stderr);
    assert.ok(code === 0 || code === 2, stderr);
    return code === 0 && !stderr.includes("damaged");
  }, 0.06);
}

Deno.test("a run's folder with a wrong file resumes, or is refused", async () => {
  const state = "checkpoints/step_00000030.folder";
  await fuzzFolder("run", "plasma.qed", ["--set", "plasma=2e18 cm^-3"], [
    ...Array(5).fill([state, asFolderState]),
    ...[state, "paths.csv", "checkpoints/step_00000030_1.piece"].map((file) => [file, garble]),
    ...["manifest.json", "results.json"].map((file) => [file, asJson]),
  ]);
});

Deno.test("a scan's folder with a wrong file resumes, or is refused", async () => {
  const point = "points/point_00000.json";
  await fuzzFolder("scan", "sweep.qed", ["--over", "push=1 GV/m..2 GV/m:2"], [
    ...Array(3).fill([point, asPoint]),
    [point, garble],
    ["manifest.json", asJson],
  ]);
});
