// The `sauter` command.
import { CompileError, RunError, SetupError } from "../mod.ts";
import { internalFault } from "../runtime/errors.ts";
import { HELP, readCommand } from "./arguments.ts";
import { check } from "./commands/check.ts";
import { run } from "./commands/run.ts";
import { readScript } from "./script.ts";
import { DiagnosticLog } from "./terminal/diagnostics.ts";

const FAULTY_INPUT = 2;
const RUN_FAILED = 3;

/** @returns The exit code. */
export async function main(args: readonly string[]): Promise<number> {
  const log = new DiagnosticLog();
  try {
    const command = readCommand(args);
    if (command === undefined) {
      console.log(HELP);
      return 0;
    }
    // Without this variable, Mesa's search for a display prints errors that have nothing to do with the run.
    if (command.backend === "webgpu" && !Deno.env.get("XDG_RUNTIME_DIR")) Deno.env.set("XDG_RUNTIME_DIR", "/run");
    log.script = await readScript(command.file);
    // What a scan imports would delay the first step of every run.
    const perform = command.name === "scan" ? (await import("./commands/scan.ts")).scan : { run, check }[command.name];
    return await perform(command, log.script, log);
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

if (import.meta.main) Deno.exit(await main(Deno.args));
