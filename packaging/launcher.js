#!/usr/bin/env node
// The `sauter` command of the npm package: starts the real one in Deno, with the permissions that it needs.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { PERMISSIONS } from "./permissions.js";

/** That of npm's `deno` package, whose own launcher would not pass signals on; or else one on the PATH. */
function findDeno() {
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch {
    return process.versions.deno ? process.execPath : "deno";
  }
}

/** MPICH's launchers and Slurm's PMI-2 talk to a rank through an open file, which Node would close in the child. */
function inheritedFiles() {
  const pmi = Number(process.env.PMI_FD);
  if (!process.argv.includes("--mpi") || !(pmi > 2)) return "inherit";
  return Array.from({ length: pmi + 1 }, (_, file) => file <= 2 || file === pmi ? file : "ignore");
}

const main = fileURLToPath(new URL("code/cli/main.js", import.meta.url));
// The configuration of whatever project the user is in must have no say.
const flags = ["--quiet", "--no-config", "--no-lock", "--no-prompt", "--node-modules-dir=manual", ...PERMISSIONS];
if (process.argv.includes("--mpi")) flags.push("--allow-ffi");
const child = spawn(findDeno(), ["run", ...flags, main, ...process.argv.slice(2)], {
  stdio: inheritedFiles(),
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill(signal));
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
child.on("error", (error) => {
  console.error(`error: Cannot start Deno: ${error.message}`);
  console.error("  help: Install Sauter with its optional dependencies, or put Deno 2.9 on the PATH");
  process.exit(3);
});
