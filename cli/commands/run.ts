import { compile, type Results, Simulation } from "../../mod.ts";
import { formatNumber } from "../../runtime/format.ts";
import type { Command } from "../arguments.ts";
import { diskCache } from "../cache.ts";
import type { Script } from "../script.ts";
import type { DiagnosticLog } from "../terminal/diagnostics.ts";
import { ProgressBar } from "../terminal/progress.ts";
import { formatSeconds, inert, paintFor } from "../terminal/style.ts";
import { describeBackend, describePlan, describeResults } from "../terminal/summary.ts";

async function runWithProgress(simulation: Simulation, log: DiagnosticLog): Promise<Results> {
  const bar = new ProgressBar(simulation.progress);
  try {
    return await simulation.run({
      onProgress: (progress) => {
        if (simulation.warnings.some((warning) => log.isNew(warning))) bar.clear();
        log.show(simulation.warnings);
        bar.update(progress);
      },
    });
  } finally {
    bar.clear();
    log.show(simulation.warnings);
  }
}

/** @returns The exit code. */
export async function run(
  { params, precision, backend, threads, json }: Command,
  script: Script,
  log: DiagnosticLog,
): Promise<number> {
  const paint = paintFor(Deno.stdout);
  const started = performance.now();
  const program = await compile(script.source, { params, precision, backends: [backend], cache: diskCache });
  const compileSeconds = (performance.now() - started) / 1000;
  await using simulation = await Simulation.create(program, { threads });
  log.show(simulation.warnings);
  if (!json) {
    const engine = `${program.precision} on ${describeBackend(simulation.backend)}`;
    console.log("%s", [`${paint("bold", inert(script.file))}: ${engine}`, ...describePlan(simulation.plan)].join("\n"));
  }

  const results = await runWithProgress(simulation, log);
  const { setup_s, loop_s, particle_steps } = results.timing;
  if (json) console.log("%s", JSON.stringify({ ...results, timing: { compile_s: compileSeconds, ...results.timing } }));
  else {
    const pace = particle_steps > 0
      ? ` (${formatNumber(1e9 * loop_s / particle_steps, 3)} ns per particle and step)`
      : "";
    const times = `Compiled in ${formatSeconds(compileSeconds)}, set up in ${formatSeconds(setup_s)}, ran in ${
      formatSeconds(loop_s)
    }${pace}.`;
    console.log("%s", [...describeResults(results, paint), "", paint("dim", times)].join("\n"));
  }
  return results.expectations.every(({ passed }) => passed) ? 0 : 1;
}
