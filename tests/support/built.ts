import assert from "node:assert/strict";
import { renameSync } from "node:fs";
import { workspace } from "./cli.ts";

/** A temporary folder, outside the checkout, that holds `files` and the program of `source` in `built`. */
export async function shipped(source, files = {}, options = []) {
  using studio = workspace({ "script.qed": source });
  const { code, stderr, stdout } = await studio.sauter(["build", "script.qed", "--out", "made", "--json", ...options]);
  assert.equal(code, 0, stderr);
  const place = workspace(files);
  renameSync(studio.path("made"), place.path("built"));
  return Object.assign(place, { summary: JSON.parse(stdout) });
}
