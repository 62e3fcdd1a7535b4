// Other programs.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

export function fromRoot(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** The command that runs one of our files. */
export function denoRun(file: string): string[] {
  return [Deno.execPath(), "run", "--allow-all", "--config", fromRoot("deno.json"), fromRoot(file)];
}

/** The executable that a variable names, in a form that works from any folder. */
export function executableIn(variable: string): string | undefined {
  const name = Deno.env.get(variable) || undefined;
  return name && /[/\\]/.test(name) ? resolve(Deno.env.get("INIT_CWD") ?? ".", name) : name;
}

/** Gives its standard output. OpenMP is held to one thread. */
export async function execute(words: readonly (string | number)[], { cwd }: { cwd?: string } = {}): Promise<string> {
  const [command, ...args] = words.map(String);
  const { code, stdout, stderr } = await new Deno.Command(command, { args, cwd, env: { OMP_NUM_THREADS: "1" } })
    .output();
  const [output, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes).trim());
  if (code === 0) return output;
  throw new Error(`${command} ended with code ${code}:\n${(errors || output).split("\n").slice(-15).join("\n")}`);
}

/** The first line that it prints for --version. */
export async function versionOf(command: string): Promise<string> {
  return (await execute([command, "--version"])).split("\n")[0];
}
