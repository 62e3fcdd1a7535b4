import { basename, resolve } from "node:path";
import { describeBackend } from "../../io/describe.ts";
import { REPORT, RESULTS } from "../../io/layout.ts";
import { provenanceOf } from "../../io/provenance.ts";
import { formatNumber } from "../../runtime/format.ts";
import { MemoryLimitError, type Results, RunError, SetupError, Simulation } from "../../runtime/mod.ts";
import type { Command } from "../arguments.ts";
import { Interruption } from "../interruption.ts";
import { particleReader } from "../particle_files.ts";
import { programToRun } from "../programs.ts";
import { exists, WRITE_FAILED } from "../results/disk.ts";
import { ResultsFolder } from "../results/folder.ts";
import { RunRecord } from "../results/run_record.ts";
import type { Script } from "../script.ts";
import type { DiagnosticLog } from "../terminal/diagnostics.ts";
import { note } from "../terminal/notes.ts";
import { ProgressBar } from "../terminal/progress.ts";
import { formatSeconds, inert, paintFor } from "../terminal/style.ts";
import { describePlan, describeResults } from "../terminal/summary.ts";

/** Takes steps up to the end, to --stop-after, to the memory limit or to an interruption, and writes a checkpoint whenever one is due. */
async function advance(
  simulation: Simulation,
  { checkpointEvery = Infinity, stopAfter }: Command,
  { record, interruption, log }: { record: RunRecord; interruption: Interruption; log: DiagnosticLog },
): Promise<Results> {
  const bar = new ProgressBar(simulation.progress);
  try {
    while (true) {
      const due = new AbortController();
      const dueAt = performance.now() + 1000 * checkpointEvery;
      const signal = AbortSignal.any([interruption.signal, due.signal]);
      try {
        return await simulation.run({
          until: stopAfter,
          signal,
          onProgress: (progress) => {
            if (simulation.warnings.some((warning) => log.isNew(warning))) bar.clear();
            log.show(simulation.warnings);
            bar.update(progress);
            if (performance.now() >= dueAt) due.abort();
          },
        });
      } catch (error) {
        if (error instanceof MemoryLimitError) {
          bar.clear();
          log.show(error.diagnostics);
          return await simulation.results();
        }
        if (!signal.aborted || error !== signal.reason) throw error;
      }
      await record.checkpoint(simulation);
      if (interruption.signal.aborted) return await simulation.results();
    }
  } finally {
    bar.clear();
    log.show(simulation.warnings);
  }
}

function describeTiming(compileSeconds: number, { setup_s, loop_s, particle_steps, loops }: Results["timing"]): string {
  const pace = particle_steps > 0
    ? ` (${formatNumber(1e9 * loop_s / particle_steps, 3)} ns per particle and step)`
    : loops
    ? ` (${loops} loops)`
    : "";
  return `Compiled in ${formatSeconds(compileSeconds)}, set up in ${formatSeconds(setup_s)}, ran in ` +
    `${formatSeconds(loop_s)}${pace}.`;
}

/** @returns The exit code. */
export async function run(command: Command, script: Script, log: DiagnosticLog): Promise<number> {
  const { backend, threads, json, resume, stopAfter } = command;
  const paint = paintFor(Deno.stdout);
  const started = performance.now();
  const program = await programToRun(script, command);
  const compileSeconds = (performance.now() - started) / 1000;

  using folder = new ResultsFolder(command, script);
  using interruption = new Interruption();
  const record = new RunRecord(folder, program);
  const readParticles = script.built ? undefined : particleReader(script.file, (warning) => log.show([warning]));
  const params = script.built && command.params;
  const options = {
    backend,
    params,
    threads,
    onDump: record.onDump,
    readParticles,
    maxMemory: command.maxMemory,
    lead: command.ranks?.lead,
  };
  await using simulation = resume
    ? await record.resume(options, log, stopAfter)
    : await Simulation.create(program, options).catch((error) => {
      if (error instanceof SetupError) folder.discard();
      throw error;
    });
  log.show(simulation.warnings);
  const first = simulation.progress;
  // The folder is made now, so that no run is lost to one that cannot be.
  const report = folder.at(REPORT);
  if (resume) note(`Resuming \`${folder.path}\` from step ${first.step} of ${first.steps}`);
  if (!json) {
    const engine = `${program.precision} on ${inert(describeBackend(simulation.backend))}${command.ranks?.note ?? ""}`;
    console.log("%s", [`${paint("bold", inert(script.file))}: ${engine}`, ...describePlan(simulation.plan)].join("\n"));
  }

  const reached = await advance(simulation, command, { record, interruption, log }).catch(async (error) => {
    const { step } = simulation.progress;
    if (error instanceof SetupError && step === 0) folder.discard();
    const isDiagnosed = error instanceof RunError || error instanceof SetupError;
    if (isDiagnosed && folder.isOpen && error.diagnostics[0].code !== WRITE_FAILED && !exists(folder.at(RESULTS))) {
      // What was dumped before the failure may show its cause. The failure itself matters more than this report.
      const timing = { setup_s: 0, loop_s: 0, steps: step, particle_steps: 0 };
      const remains = {
        backend,
        outputs: {},
        expectations: [],
        diagnostics: [...log.shown, ...error.diagnostics],
        timing,
      };
      await record.summarize(provenanceOf(simulation, program, basename(script.file), "failed"), remains).catch(
        () => {},
      );
    }
    throw error;
  });
  const { step, steps } = simulation.progress;
  const isDone = step === steps;
  if (!isDone) await record.checkpoint(simulation);
  log.show(reached.diagnostics);
  const status = isDone ? "done" : "stopped";
  const results = {
    ...reached,
    expectations: isDone ? reached.expectations : [],
    diagnostics: log.shown,
    timing: { compile_s: compileSeconds, ...reached.timing },
  };
  const stored = record.layout.withFiles(results, simulation.plan.step);
  if (!json) {
    const timing = paint("dim", describeTiming(compileSeconds, results.timing));
    console.log("%s", [...describeResults(stored, paint), "", timing].join("\n"));
  }
  let isKept = true;
  try {
    await record.summarize(provenanceOf(simulation, program, basename(script.file), status), stored);
    // With one at the very end, resuming a finished run takes no step twice, and loops can be added to it.
    if (resume || "goal" in program || (stopAfter ?? command.checkpointEvery) !== undefined) {
      await record.checkpoint(simulation);
    }
  } catch (error) {
    // The numbers are still printed, so that a full disk cannot take them too.
    if (!(error instanceof RunError)) throw error;
    log.show(error.diagnostics);
    isKept = false;
  }
  if (json) {
    const located = record.layout.withFiles(results, simulation.plan.step, (file) => resolve(folder.path, file));
    console.log("%s", JSON.stringify({ ...located, status, folder: resolve(folder.path) }));
  }
  if (!isKept) return 3;
  if (!json) {
    console.log("%s", `Results are in ${inert(folder.path)}. Open ${paint("bold", inert(report))} to see them.`);
  }
  if (isDone) return results.expectations.every(({ passed }) => passed) ? 0 : 1;
  note(`Stopped at step ${step} of ${steps}, with a checkpoint. To go on: ${folder.resumeCommand}`);
  return interruption.exitCode ?? (log.shown.some(({ severity }) => severity === "error") ? 3 : 0);
}
