import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Waits for a process to end. With `--json`, `json` is the whole of standard output, parsed. */
export async function outcome(child) {
  const output = await child.output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
  return {
    code: output.code,
    stdout,
    stderr,
    get json() {
      if (!/^[[{]/.test(stdout)) throw new Error(`No JSON was printed:\n${stdout}${stderr}`);
      return JSON.parse(stdout);
    },
  };
}

/**
 * A temporary working directory that holds `files` (name: text or bytes), and in which `sauter` runs as a process.
 * Declare it with `using`, so that it is removed.
 */
export function workspace(files = {}) {
  const folder = Deno.makeTempDirSync({ prefix: "sauter-" });
  const path = (...names) => join(folder, ...names);
  const write = (name, content) => {
    Deno.mkdirSync(dirname(path(name)), { recursive: true });
    Deno.writeFileSync(path(name), typeof content === "string" ? new TextEncoder().encode(content) : content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);

  /** Starts the command with the permissions of `deno task sauter`, and gives its `Deno.ChildProcess`. */
  const spawn = (args, { env = {} } = {}) => {
    const task = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.json"))).tasks.sauter.split(" ");
    const flags = task.filter((word) => word.startsWith("-"));
    return new Deno.Command(Deno.execPath(), {
      args: ["run", "--quiet", "--config", join(ROOT, "deno.json"), ...flags, join(ROOT, "cli/main.ts"), ...args],
      cwd: folder,
      env: { NO_COLOR: "1", ...env },
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  };

  const sauter = (args, options) => outcome(spawn(args, options));

  return {
    path,
    write,
    read: (name) => Deno.readTextFileSync(path(name)),
    spawn,
    sauter,
    [Symbol.dispose]: () => Deno.removeSync(folder, { recursive: true }),
  };
}

/** Runs `sauter ...args` once, in a temporary directory that holds `files`. */
export async function sauter(args, { files, ...options } = {}) {
  using place = workspace(files);
  return await place.sauter(args, options);
}
