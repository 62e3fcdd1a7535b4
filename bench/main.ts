// `deno task bench`: measures speed, and writes the table and the chart of docs/performance.md.
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { formatSeconds, tabulate } from "../cli/terminal/style.ts";
import project from "../deno.json" with { type: "json" };
import { dirac } from "./groups/dirac.ts";
import { mpi } from "./groups/mpi.ts";
import { qed } from "./groups/qed.ts";
import { scaling } from "./groups/scaling.ts";
import { start } from "./groups/start.ts";
import { thermal } from "./groups/thermal.ts";
import { threads } from "./groups/threads.ts";
import { vacuum } from "./groups/vacuum.ts";
import { webgpu } from "./groups/webgpu.ts";
import { worldline } from "./groups/worldline.ts";
import type { Figure } from "./harness/figure.ts";
import { FILES, load, save } from "./harness/files.ts";
import type { Group } from "./harness/group.ts";
import { losesPeer, type Measurement, merged } from "./harness/record.ts";
import { HEADS, rowOf, tally } from "./harness/table.ts";

const ON_WASM = [thermal, qed, vacuum, dirac, worldline, threads, scaling, start, mpi];
const GROUPS = [...ON_WASM, webgpu];
const NAMES = GROUPS.map(({ name }) => name);

const USAGE = `Usage: deno task bench [GROUP]... [--rounds N] [--ranks N] [--backend wasm|webgpu] [--no-save]
Groups: ${NAMES.join(", ")}
Peers: SMILEI and HEWES name executables, MPIRUN a launcher, and CC a C compiler. See ${FILES.page}.`;

interface Request {
  readonly groups: readonly Group[];
  readonly rounds: number;
  readonly ranks: number;
  readonly saves: boolean;
}

function countOf(option: string, text: string, least: number): number {
  if (!/^\d+$/.test(text) || Number(text) < least) {
    throw new Error(`--${option} needs a whole number, ${least} or more`);
  }
  return Number(text);
}

function groupsOf(names: readonly string[], backend: string): readonly Group[] {
  const unknown = names.find((name) => !NAMES.includes(name));
  if (unknown !== undefined) throw new Error(`There is no group \`${unknown}\``);
  if (backend === "wasm") return names.length > 0 ? GROUPS.filter(({ name }) => names.includes(name)) : ON_WASM;
  if (backend !== "webgpu") throw new Error("--backend is wasm or webgpu");
  if (names.some((name) => name !== webgpu.name)) throw new Error("--backend webgpu has its own cases: name no group");
  return [webgpu];
}

function readRequest(): Request {
  const { values, positionals } = parseArgs({
    args: Deno.args,
    allowPositionals: true,
    options: {
      "rounds": { type: "string", default: "3" },
      "ranks": { type: "string", default: "2" },
      "backend": { type: "string", default: "wasm" },
      "no-save": { type: "boolean" },
      "help": { type: "boolean", short: "h" },
    },
  });
  if (values.help) {
    console.log(USAGE);
    Deno.exit();
  }
  return {
    groups: groupsOf(positionals, values.backend),
    rounds: countOf("rounds", values.rounds, 1),
    ranks: countOf("ranks", values.ranks, 2),
    saves: !values["no-save"],
  };
}

/** @returns What became of it. */
async function keep(fresh: Measurement): Promise<string> {
  const stored = await load();
  if (losesPeer(stored, fresh)) return `Not saved: ${FILES.record} has figures beside a peer, which this run lacks.`;
  await save(merged(stored, fresh, NAMES));
  return `Saved to ${FILES.record} and ${FILES.page}.`;
}

/** Shows what was measured even if a later case fails, but saves a group only as a whole. */
async function runGroup({ name, title, measure }: Group, { rounds, ranks, saves }: Request): Promise<Figure[]> {
  console.log(`\n${name}: ${title}`);
  const [folder, started] = [await Deno.makeTempDir({ prefix: "sauter-bench-" }), performance.now()];
  const tools = new Set([`Sauter ${project.version}`, `Deno ${Deno.version.deno}`]);
  const figures: Figure[] = [];
  let objection = saves ? undefined : "--no-save was given";
  try {
    for await (const figure of measure({ rounds, ranks, folder, tools, discard: (reason) => objection = reason })) {
      figures.push(figure);
      console.error(`  measured ${figure.name}, ${figure.ours.label}`);
    }
  } finally {
    if (figures.length > 0) console.log(tabulate([HEADS, ...figures.map(rowOf)]).join("\n"));
    await Deno.remove(folder, { recursive: true });
  }
  if (figures.length === 0) return figures;
  const date = new Date().toISOString().slice(0, 10);
  const machine = `${cpus()[0].model.trim()}, ${navigator.hardwareConcurrency} cores, ${Deno.build.os}`;
  const fate = objection
    ? `Not saved: ${objection}.`
    : await keep({ name, title, date, machine, tools: [...tools], rounds, figures });
  console.log(`${[...tools].join("; ")}. It took ${formatSeconds((performance.now() - started) / 1000)}. ${fate}`);
  return figures;
}

async function benchmark(request: Request): Promise<void> {
  // A record that cannot be read should not come to light after minutes of measuring.
  if (request.saves) await load();
  const figures: Figure[] = [];
  for (const group of request.groups) {
    try {
      figures.push(...await runGroup(group, request));
    } catch (error) {
      console.error(`error: \`${group.name}\` failed: ${(error as Error).message}`);
      Deno.exitCode = 1;
    }
  }
  console.log(`\n${tally(figures)}${Deno.exitCode ? " Some groups failed: see above." : ""}`);
}

try {
  await benchmark(readRequest());
} catch (error) {
  console.error(`error: ${(error as Error).message}\n${USAGE}`);
  Deno.exit(2);
}
