// The `sauter` command.
import project from "../deno.json" with { type: "json" };
import { CompileError } from "../dsl/diagnostics.ts";
import { internalFault, RunError, SetupError } from "../runtime/errors.ts";
import { type Command, misuse, readCommand } from "./arguments.ts";
import type { Ranks } from "./mpi/job.ts";
import { HELP } from "./options.ts";
import { readScript } from "./script.ts";
import { DiagnosticLog } from "./terminal/diagnostics.ts";

const FAULTY_INPUT = 2;
const RUN_FAILED = 3;

/** Each is imported when it is needed, so that none delays the first step of a run. */
const ON_SCRIPTS = {
  run: async () => (await import("./commands/run.ts")).run,
  check: async () => (await import("./commands/check.ts")).check,
  scan: async () => (await import("./commands/scan.ts")).scan,
  build: async () => (await import("./commands/build.ts")).build,
};

async function perform(command: Command, log: DiagnosticLog): Promise<number> {
  const { name, file, isBackendGiven } = command;
  if (name === "new") return (await import("./commands/new.ts")).copyExample(command);
  if (name === "serve") return await (await import("./commands/serve.ts")).serve(command);
  const script = log.script = await readScript(file);
  if (script.built && name !== "run") {
    throw misuse(
      `\`${name}\` needs a script, and \`${file}\` is a built program`,
      "Name the script that it was built from",
    );
  }
  const backend = script.built && !script.built.wasm && !isBackendGiven ? "webgpu" : command.backend;
  // Without this variable, Mesa's search for a display prints errors that have nothing to do with the run.
  if (backend === "webgpu" && !Deno.env.get("XDG_RUNTIME_DIR")) Deno.env.set("XDG_RUNTIME_DIR", "/run");
  return await (await ON_SCRIPTS[name]())({ ...command, backend }, script, log);
}

async function obey(args: readonly string[], log: DiagnosticLog, ranks?: Ranks): Promise<number> {
  const asksVersion = args.includes("--version") || args[0] === "-V";
  const command = asksVersion ? undefined : readCommand(args);
  if (command) return await perform({ ...command, ranks }, log);
  console.log(asksVersion ? `sauter ${project.version}` : HELP);
  return 0;
}

/** Shows the error that `task` throws, if any, and gives its exit code. */
async function reporting(args: readonly string[], task: (log: DiagnosticLog) => Promise<number>): Promise<number> {
  const log = new DiagnosticLog();
  try {
    return await task(log);
  } catch (error) {
    const isFaultyInput = error instanceof CompileError || error instanceof SetupError;
    log.show(
      isFaultyInput || error instanceof RunError ? error.diagnostics : [internalFault(error)],
    );
    if (args.includes("--json")) {
      const timing = { compile_s: 0, setup_s: 0, loop_s: 0, steps: 0, particle_steps: 0 };
      console.log("%s", JSON.stringify({ outputs: {}, expectations: [], diagnostics: log.shown, timing }));
    }
    return isFaultyInput ? FAULTY_INPUT : RUN_FAILED;
  }
}

/** @returns The exit code. */
export function main(args: readonly string[]): Promise<number> {
  return reporting(args, async (log) => {
    if (!args.includes("--mpi")) return await obey(args, log);
    const ranks = await (await import("./mpi/job.ts")).joinJob(args);
    if (!ranks) return 0;
    const code = await reporting(args, (log) => obey(args, log, ranks));
    ranks.dismiss(code);
    return code;
  });
}

if (import.meta.main) Deno.exit(await main(Deno.args));
