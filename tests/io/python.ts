import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { testsNeeding } from "../support/needs.ts";

const PYTHON = "/usr/bin/python3";

function hasReaders() {
  const code = "import sys, importlib.util as u; sys.exit(not (u.find_spec('h5py') and u.find_spec('yt')))";
  try {
    return new Deno.Command(PYTHON, { args: ["-c", code] }).outputSync().success;
  } catch {
    return false;
  }
}

export const testWithPython = testsNeeding("Python with h5py and yt", hasReaders());

/** Runs a script of this folder, and gives what it prints, as JSON. */
export async function python(script, ...args) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const { success, stdout, stderr } = await new Deno.Command(PYTHON, { args: ["-B", path, ...args] }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  return JSON.parse(new TextDecoder().decode(stdout));
}
