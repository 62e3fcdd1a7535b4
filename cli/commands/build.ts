import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import project from "../../deno.json" with { type: "json" };
import { compile, CompileError, type ParticleReader, type Program, Simulation } from "../../mod.ts";
import { doubt } from "../../runtime/errors.ts";
import { formatBytes } from "../../runtime/format.ts";
import { BACKENDS } from "../../runtime/program/program.ts";
import { programToFiles } from "../../runtime/stored/files.ts";
import { manifestOf } from "../../runtime/stored/manifest.ts";
import type { Command } from "../arguments.ts";
import { declarationsOf } from "../build/declarations.ts";
import { claimFolder, writeFolder } from "../build/folder.ts";
import PAGE from "../build/page.html" with { type: "text" };
import { runtimeOf } from "../build/runtime.ts";
import { diskCache } from "../cache.ts";
import { particleReader } from "../particle_files.ts";
import type { Script } from "../script.ts";
import type { DiagnosticLog } from "../terminal/diagnostics.ts";
import { shellWords } from "../terminal/notes.ts";
import { inert } from "../terminal/style.ts";

/** Unless one is named, for both backends, each in the precision that `sauter run` would give it. */
async function compileBackends(command: Command, { source }: Script, log: DiagnosticLog): Promise<Program> {
  const { params, precision, readable, backend, isBackendGiven } = command;
  const options = { params, precision, readable, compact: true, cache: diskCache };
  const program = await compile(source, { ...options, backends: [backend] });
  if (isBackendGiven) return program;
  try {
    return program.precision === "f32"
      ? await compile(source, { ...options, backends: BACKENDS })
      : { ...program, gpuVariant: await compile(source, { ...options, backends: ["webgpu"] }) };
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    log.show([
      doubt("wasm-only", `The program runs only on \`wasm\`. ${error.message}`, "Give --backend wasm to ask for that"),
    ]);
    return program;
  }
}

/** Plans a run, so that one which cannot work is not shipped, and takes in the files that it reads. */
async function withParticleFiles(program: Program, script: Script, log: DiagnosticLog): Promise<Program> {
  const read = particleReader(script.file, (warning) => log.show([warning]));
  const found: [string, NonNullable<Program["particleFiles"]>[string]][] = [];
  const readParticles: ParticleReader = async (request) => {
    const table = await read(request);
    found.push([request.species, { mass: request.mass, table: structuredClone(table) }]);
    return table;
  };
  log.show([...program.warnings, ...(await Simulation.planWithFiles(program, { readParticles })).warnings]);
  if (found.length === 0) return program;
  const particleFiles = Object.fromEntries(found);
  return { ...program, particleFiles, gpuVariant: program.gpuVariant && { ...program.gpuVariant, particleFiles } };
}

/** @returns The exit code. */
export async function build(command: Command, script: Script, log: DiagnosticLog): Promise<number> {
  const folder = command.out!;
  claimFolder(folder, command.overwrite);
  const program = await withParticleFiles(await compileBackends(command, script, log), script, log);
  const texts = {
    "runtime.js": await runtimeOf(program.core),
    "runtime.d.ts": declarationsOf(program),
    "index.html": PAGE,
    // Without it, Node would not take runtime.js for a module.
    "package.json": `${JSON.stringify({ private: true, type: "module", main: "runtime.js", types: "runtime.d.ts" })}\n`,
  };
  const files = new Map(programToFiles(program));
  for (const [name, text] of Object.entries(texts)) files.set(name, new TextEncoder().encode(text));
  const manifest = await manifestOf(program, files, project.version);
  writeFolder(folder, command.overwrite, manifest, files);

  const gzipped = [...files.values()].reduce((sum, bytes) => sum + gzipSync(bytes).length, 0);
  const backends = Object.fromEntries(BACKENDS.flatMap((name) => {
    const variant = [program, program.gpuVariant].find((variant) => variant?.[name]);
    return variant ? [[name, variant.precision]] : [];
  }));
  if (command.json) {
    const built = { folder: resolve(folder), backends, files: manifest.files, gzipped_bytes: gzipped };
    console.log("%s", JSON.stringify({ ...built, diagnostics: log.shown }));
  } else {
    const targets = Object.entries(backends).map(([name, precision]) => `${name} in ${precision}`).join(" and ");
    console.log("%s", inert(`Built ${script.file} for ${targets}: ${formatBytes(gzipped)} gzipped, in ${folder}`));
    console.log(
      "%s",
      inert(
        `Run it with \`${shellWords(["sauter", "run", folder])}\`, import its runtime.js, or serve its index.html.`,
      ),
    );
  }
  return 0;
}
