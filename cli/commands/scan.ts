import { basename, resolve } from "node:path";
import { REPORT, RESULTS } from "../../io/layout.ts";
import { factsOf, type Provenance, resultsJson } from "../../io/provenance.ts";
import { type BoundParam, compile, CompileError, type Diagnostic, type Program } from "../../mod.ts";
import { doubt } from "../../runtime/errors.ts";
import { defaultThreads, MAX_THREADS } from "../../runtime/backends.ts";
import { type Command, misuse } from "../arguments.ts";
import { diskCache } from "../cache.ts";
import { Interruption } from "../interruption.ts";
import { writeWhole } from "../results/disk.ts";
import { ResultsFolder } from "../results/folder.ts";
import { paramsAt, pointsOf, readParameters } from "../scan/grid.ts";
import { localLanes } from "../scan/lane.ts";
import { PointFiles, POINTS } from "../scan/points.ts";
import { type Job, type Outcome, runPoints } from "../scan/pool.ts";
import { describeScan, nestedOutputs, scanCsv, tableOf } from "../scan/table.ts";
import type { Script } from "../script.ts";
import type { DiagnosticLog } from "../terminal/diagnostics.ts";
import { note } from "../terminal/notes.ts";
import { formatSeconds, inert, paintFor } from "../terminal/style.ts";

const TABLE = "scan.csv";

function describePoint(params: Readonly<Record<string, string>>): string {
  return Object.entries(params).map(([name, value]) => `${name} = ${value}`).join(", ");
}

function unkeptOutputs({ dumps }: Program): Diagnostic[] {
  return dumps.map(({ name, place }) =>
    doubt("not-scanned", `A scan does not write \`${name}\``, "To get its files, run a point with --set", place)
  );
}

function exitCodeOf(outcomes: readonly Outcome[]): number {
  const codes = outcomes.map((outcome) =>
    outcome.status === "done"
      ? Number(outcome.expectations.some(({ passed }) => !passed))
      : outcome.status === "refused"
      ? 2
      : 3
  );
  return codes.reduce((a, b) => Math.max(a, b), 0);
}

/** @returns The exit code. */
export async function scan(command: Command, script: Script, log: DiagnosticLog): Promise<number> {
  const { params, precision, backend, json, resume } = command;
  // One point at a time fills a GPU.
  const { threads = backend === "webgpu" ? 1 : defaultThreads() } = command;
  if (threads > MAX_THREADS) throw misuse(`Cannot run on ${threads} threads`, `Give ${MAX_THREADS} at most`);
  const paint = paintFor(Deno.stdout);
  const compileWith = (more: Readonly<Record<string, string>>): Promise<Program> =>
    compile(script.source, {
      params: { ...params, ...more },
      precision,
      backends: [backend],
      readable: [],
      cache: diskCache,
    });
  const started = performance.now();
  const program = await compileWith({});
  const compileSeconds = (performance.now() - started) / 1000;
  const parameters = readParameters(program, command);
  const points = pointsOf(parameters);
  log.show([...program.warnings, ...unkeptOutputs(program)]);
  const shaping = program.params.filter(({ name, fixed }) => fixed && parameters.some((other) => other.name === name));
  for (const { name } of shaping) note(`\`${name}\` shapes the kernels, so each of its values is compiled`);

  using folder = new ResultsFolder(command, script);
  using interruption = new Interruption();
  folder.entries = [POINTS, TABLE];
  const files = new PointFiles(folder, [script.source, Object.entries(params).sort(), parameters, program.precision]);
  const outcomes = new Map<number, Outcome>(resume ? files.read(log, program, points.length) : []);
  const pending = [...points.keys()].filter((index) => !outcomes.has(index));
  if (resume) note(`Resuming \`${folder.path}\`, with ${outcomes.size} of ${points.length} points done`);
  if (!json) console.log("%s", `${paint("bold", inert(script.file))}: ${points.length} points, ${program.precision}`);
  // The folder is made now, so that no point is lost to one that cannot be. Old results wait for a first point that works.
  if (!command.overwrite) folder.at();

  const prepare = async (index: number, threads: number): Promise<Job | Outcome> => {
    const options = { ...backend === "wasm" && { threads }, maxMemory: command.maxMemory };
    const point = paramsAt(parameters, points[index]);
    try {
      return shaping.length > 0
        ? { program: await compileWith(point), scriptFile: script.file, options }
        : { program, scriptFile: script.file, options: { ...options, params: point } };
    } catch (error) {
      if (error instanceof CompileError) return { status: "refused", diagnostics: error.diagnostics };
      throw error;
    }
  };
  /** Many points may meet the same thing. It is shown once, with the first of them. */
  const seen = new Set(program.warnings.map(({ code, line, column }) => `${code} ${line} ${column}`));
  const showDiagnostics = (index: number, { diagnostics }: Outcome): void => {
    const where = describePoint(paramsAt(parameters, points[index]));
    for (const diagnostic of diagnostics) {
      const { code, line, column, message } = diagnostic;
      const key = line > 0 ? `${code} ${line} ${column}` : message;
      if (!seen.has(key)) log.show([{ ...diagnostic, message: `With ${where}: ${message}` }]);
      seen.add(key);
    }
  };
  /** Points end in any order. What they say waits for those before them, so that it is the same in every run. */
  let shown = 0;
  const showInOrder = (isOver = false): void => {
    for (; shown < points.length && (isOver || outcomes.has(shown)); shown++) {
      if (outcomes.has(shown)) showDiagnostics(shown, outcomes.get(shown)!);
    }
  };
  const finish = (index: number, outcome: Outcome): void => {
    const point = paramsAt(parameters, points[index]);
    if (outcome.status === "done") files.write(index, outcome);
    outcomes.set(index, outcome);
    showInOrder();
    console.error("%s", inert(`${outcomes.size}/${points.length} ${outcome.status}: ${describePoint(point)}`));
  };
  showInOrder();
  {
    using shared = command.ranks?.shareLanes(pending.length, backend === "webgpu" ? threads : command.threads);
    const lanes = shared?.lanes ?? localLanes(threads, pending.length);
    await runPoints(pending, lanes, { prepare, finish }, interruption.signal);
  }
  showInOrder(true);

  const isWhole = outcomes.size === points.length;
  const finished = [...outcomes].flatMap(([index, outcome]) => outcome.status === "done" ? [{ index, ...outcome }] : [])
    .sort((a, b) => a.index - b.index);
  const total = (key: "setup_s" | "loop_s" | "steps" | "particle_steps"): number =>
    finished.reduce((sum, { timing }) => sum + timing[key], 0);
  const results = {
    parameters,
    outputs: nestedOutputs(parameters, outcomes),
    points: points.map((point, k) => ({
      point,
      ...outcomes.get(k) ?? { status: "not run" },
    })),
    expectations: program.expectations.map(({ text }, k) => ({
      text,
      passed: finished.length > 0 && finished.every(({ expectations }) => expectations[k].passed),
    })),
    diagnostics: log.shown,
    timing: {
      compile_s: compileSeconds,
      setup_s: total("setup_s"),
      loop_s: total("loop_s"),
      steps: total("steps"),
      particle_steps: total("particle_steps"),
    },
  };
  const status = !isWhole ? "stopped" : finished.length === points.length ? "done" : "failed";
  const isFaulty = isWhole && [...outcomes.values()].every(({ status }) => status === "refused");
  if (isFaulty || (finished.length === 0 && !folder.isOpen)) {
    folder.discard();
    if (json) console.log("%s", JSON.stringify({ ...results, status }));
    return isWhole ? exitCodeOf([...outcomes.values()]) : interruption.exitCode!;
  }

  const table = tableOf(parameters, points, outcomes);
  if (!json) {
    const time = `Scanned in ${formatSeconds((performance.now() - started) / 1000)}.`;
    console.log("%s", [...describeScan(table, paint), "", paint("dim", time)].join("\n"));
  }
  const seeds = new Set(finished.map(({ seed }) => seed));
  const isCommon = ([name, { value }]: [string, BoundParam]): boolean =>
    !parameters.some((other) => other.name === name) &&
    finished.every(({ params }) => String(params[name].value) === String(value));
  const provenance: Provenance = {
    script: basename(script.file),
    status,
    extent: `${finished.length}${status === "done" ? "" : ` of ${points.length}`} points`,
    params: Object.fromEntries(Object.entries(finished[0]?.params ?? {}).filter(isCommon)),
    seed: seeds.size === 1 ? [...seeds][0] : undefined,
    backend,
    precision: program.precision,
  };
  writeWhole(folder.at(RESULTS), [resultsJson(provenance, results)]);
  writeWhole(folder.at(TABLE), scanCsv(table));
  const { renderScanReport } = await import("../../io/report/mod.ts");
  const page = await renderScanReport({
    title: provenance.script,
    source: script.source,
    facts: factsOf(provenance),
    ...table,
    rows: table.rows.filter((_, k) => outcomes.get(k)?.status === "done"),
  });
  writeWhole(folder.at(REPORT), [page]);
  if (json) console.log("%s", JSON.stringify({ ...results, status, folder: resolve(folder.path) }));
  else {console.log(
      "%s",
      `Results are in ${inert(folder.path)}. Open ${paint("bold", inert(folder.at(REPORT)))} to see them.`,
    );}

  if (isWhole) return exitCodeOf([...outcomes.values()]);
  note(`Stopped with ${finished.length} of ${points.length} points done. To go on: ${folder.resumeCommand}`);
  return interruption.exitCode!;
}
