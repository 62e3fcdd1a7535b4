import { analyse } from "../../dsl/mod.ts";
import { draftProgram, toPlan } from "../../kernels/mod.ts";
import { Simulation } from "../../runtime/mod.ts";
import type { Command } from "../arguments.ts";
import { withCompiler } from "../compiler_memory.ts";
import { particleReader } from "../particle_files.ts";
import type { Script } from "../script.ts";
import type { DiagnosticLog } from "../terminal/diagnostics.ts";
import { inert } from "../terminal/style.ts";
import { describePlan } from "../terminal/summary.ts";

/** @returns The exit code. */
export async function check(
  { params, precision, backend, emit, json, maxMemory }: Command,
  script: Script,
  log: DiagnosticLog,
): Promise<number> {
  const target = emit === undefined ? backend : emit === "wgsl" ? "webgpu" : "wasm";
  const draft = draftProgram(analyse(script.source, params), precision, [target]);
  const program = toPlan(draft);
  log.show(program.warnings);
  const readParticles = particleReader(script.file, (warning) => log.show([warning]));
  const planned = await Simulation.planWithFiles(program, { readParticles, maxMemory });
  const { warnings, ...plan } = await withCompiler(planned, draft);
  log.show(warnings);
  if (emit) console.log("%s", draft.wasm?.source ?? program.webgpu!.source);
  else if (json) {
    console.log("%s", JSON.stringify({ diagnostics: log.shown, plan: { ...plan, precision: program.precision } }));
  } else console.log("%s", [`${inert(script.file)}: no errors`, ...describePlan({ ...plan, warnings })].join("\n"));
  return 0;
}
