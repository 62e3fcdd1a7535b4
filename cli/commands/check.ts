import { analyse } from "../../dsl/mod.ts";
import { type Draft, draftProgram, toPlan } from "../../kernels/mod.ts";
import { formatBytes } from "../../runtime/format.ts";
import { type RunPlan, Simulation } from "../../runtime/mod.ts";
import type { Command } from "../arguments.ts";
import { particleReader } from "../particle_files.ts";
import type { Script } from "../script.ts";
import type { DiagnosticLog } from "../terminal/diagnostics.ts";
import { inert } from "../terminal/style.ts";
import { describePlan } from "../terminal/summary.ts";

/** The resident bytes of a process that compiles: measured, and for each character of AssemblyScript. */
const COMPILER = { least: 300 * 2 ** 20, each: 150 };

/** Only if it needs more than the run. */
function compilerFacts({ wasm }: Draft, { peakMemory }: Pick<RunPlan, "peakMemory">): [string, string][] {
  const bytes = wasm ? COMPILER.least + COMPILER.each * wasm.source.length : 0;
  return bytes > peakMemory ? [["compiler", `about ${formatBytes(bytes)} before the first run, and then freed`]] : [];
}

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
  const { warnings, ...plan } = await Simulation.planWithFiles(program, { readParticles, maxMemory });
  log.show(warnings);
  if (emit) console.log("%s", draft.wasm?.source ?? program.webgpu!.source);
  else if (json) {
    console.log("%s", JSON.stringify({ diagnostics: log.shown, plan: { ...plan, precision: program.precision } }));
  } else {
    const facts = [...plan.facts ?? [], ...compilerFacts(draft, plan)];
    console.log("%s", [`${inert(script.file)}: no errors`, ...describePlan({ ...plan, facts, warnings })].join("\n"));
  }
  return 0;
}
