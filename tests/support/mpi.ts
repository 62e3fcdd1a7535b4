// Starts programs under the system's MPI launchers, on loopback.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { outcome } from "./cli.ts";
import { testsNeeding } from "./needs.ts";

export { outcome };

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Waiting ranks yield, because there may be more of them than cores. */
const LAUNCHERS = {
  openmpi: "mpirun.openmpi --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader --mca pml ob1 " +
    "--mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1",
  mpich: "mpirun.mpich -launcher fork -hosts 127.0.0.1 -iface lo -genv UCX_TLS self,sm",
};

function isInstalled(launcher) {
  try {
    return new Deno.Command(launcher.split(" ")[0], { args: ["--version"] }).outputSync().success;
  } catch {
    return false;
  }
}

export const mpiTest = testsNeeding("Open MPI", isInstalled(LAUNCHERS.openmpi));
export const mpichTest = testsNeeding("MPICH", isInstalled(LAUNCHERS.mpich));

/** Starts `ranks` processes of `main` in a `workspace`, and gives the launcher's `Deno.ChildProcess`. */
export function launch(place, ranks, args, { mpi = "openmpi", main = "cli/main.ts", env = {} } = {}) {
  const [launcher, ...options] = LAUNCHERS[mpi].split(" ");
  const deno = [Deno.execPath(), "run", "--quiet", "--config", join(ROOT, "deno.json")];
  const permissions = ["read", "write", "env", "ffi"].map((name) => `--allow-${name}`);
  return new Deno.Command(launcher, {
    args: [...options, "-n", String(ranks), ...deno, ...permissions, join(ROOT, main), ...args],
    cwd: place.path(),
    env: { NO_COLOR: "1", ...env },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
}

/** Runs `sauter ...args --mpi` to its end. */
export function onRanks(place, ranks, args, options) {
  return outcome(launch(place, ranks, [...args, "--mpi"], options));
}
