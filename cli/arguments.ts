// The command line: its commands, its options, and the help that describes them.
import { parseArgs } from "node:util";
import { didYouMean } from "../dsl/suggest.ts";
import { refuse, type SetupError } from "../runtime/errors.ts";
import { readMemorySize } from "../runtime/memory.ts";
import type { BackendName, Precision } from "../runtime/mod.ts";
import type { Ranks } from "./mpi/job.ts";

const COMMANDS = {
  run: { operand: "FILE", about: "Run a script or a built folder, and show its outputs and expectations" },
  check: { operand: "FILE", about: "Report every error of a script, and the run's size, step and memory" },
  scan: { operand: "FILE", about: "Run a script over a range of its params, and show a table and a plot" },
  build: { operand: "FILE", about: "Write a folder that runs the script by itself, with no compiler" },
  new: { operand: "[NAME]", about: "Copy an example to NAME.qed, or list the examples" },
  serve: { operand: "[FILE]", about: "Serve the playground to this machine, or with --out write it as a site" },
} as const;

export type CommandName = keyof typeof COMMANDS;

interface Option {
  /** What its value is called, if it takes one. */
  readonly value?: string;
  readonly about: string;
  /** The commands that take it; all, if left out. */
  readonly only?: readonly CommandName[];
  readonly repeats?: boolean;
}

const RUNS = ["run", "scan"] as const;
const WRITERS = [...RUNS, "build"] as const;
const COMPILERS = [...WRITERS, "check"] as const;

const OPTIONS: Readonly<Record<string, Option>> = {
  set: {
    value: "NAME=VALUE",
    about: 'Give a param another value, such as --set delay="20 fs"',
    only: COMPILERS,
    repeats: true,
  },
  precision: {
    value: "f32|f64",
    about: "Precision of the kernels (default: the script's, else its core's)",
    only: COMPILERS,
  },
  backend: { value: "wasm|webgpu", about: "Where the kernels run: on the CPU (default), or on a GPU", only: COMPILERS },
  emit: { value: "wgsl|assemblyscript", about: "Print the generated kernels", only: ["check"] },
  threads: { value: "N", about: "Threads to use (default: all cores). Results do not depend on it", only: RUNS },
  over: { value: "NAME=A..B:N", about: "N values of a param, from A to B", only: ["scan"], repeats: true },
  out: {
    value: "DIR",
    about: "Where results go (default: the next free out/<script name>)",
    only: [...WRITERS, "serve"],
  },
  overwrite: { about: "Replace what Sauter wrote to that folder", only: [...WRITERS, "serve"] },
  resume: { about: "Go on from the newest checkpoint, or with the points that are missing", only: RUNS },
  "checkpoint-every": { value: "WALLTIME", about: "Write a checkpoint this often, such as 10min", only: ["run"] },
  "stop-after": { value: "STEPS", about: "Write a checkpoint at this step, and stop", only: ["run"] },
  "max-memory": {
    value: "SIZE",
    about: "Merge or stop before fields and particles outgrow it, such as 2GiB",
    only: [...RUNS, "check"],
  },
  mpi: { about: "Share the work among the ranks that mpirun or srun has started", only: RUNS },
  readable: {
    value: "FORMULA",
    about: "A species or grid value that an app can read between steps",
    only: ["build"],
    repeats: true,
  },
  from: { value: "EXAMPLE", about: "The example to copy (default: NAME, if it is one)", only: ["new"] },
  port: { value: "N", about: "The port on 127.0.0.1 (default: the first free one from 8000)", only: ["serve"] },
  json: { about: "Print one JSON object on standard output", only: COMPILERS },
  version: { about: "Show Sauter's version" },
  help: { about: "Show this help" },
};

export const HELP: string = [
  "Sauter simulates strong-field quantum electrodynamics.",
  "",
  ...Object.entries(COMMANDS).map(([name, { operand, about }]) =>
    `  ${`sauter ${name} ${operand}`.padEnd(30)}${about}`
  ),
  "",
  "Options:",
  ...Object.entries(OPTIONS).map(([name, { value = "", about, only, repeats }]) =>
    `  ${`--${name} ${value}${repeats ? " ..." : ""}`.padEnd(30)}${
      only && only !== COMPILERS ? `${only.join(", ")}: ` : ""
    }${about}`
  ),
  "",
  "Exit codes: 0 done, 1 an expectation failed, 2 a faulty script or command, 3 the run failed.",
  "Ctrl-C (130) and SIGTERM (143) write a checkpoint and stop.",
  "Progress, warnings and errors go to standard error.",
].join("\n");

export interface Command {
  readonly name: CommandName;
  /** Empty if the command can do without, and has none. */
  readonly file: string;
  readonly params: Readonly<Record<string, string>>;
  readonly precision?: Precision;
  readonly backend: BackendName;
  readonly isBackendGiven: boolean;
  readonly readable?: readonly string[];
  readonly from?: string;
  readonly emit?: "wgsl" | "assemblyscript";
  readonly threads?: number;
  readonly json: boolean;
  /** For each param to scan, its range as typed. */
  readonly over: Readonly<Record<string, string>>;
  readonly out?: string;
  readonly overwrite: boolean;
  readonly resume: boolean;
  /** In seconds of wall time. */
  readonly checkpointEvery?: number;
  readonly stopAfter?: number;
  readonly port?: number;
  /** In bytes. */
  readonly maxMemory?: number;
  /** Under --mpi, once the job has started. */
  readonly ranks?: Ranks;
}

export function misuse(message: string, help = "See `sauter --help`", code = "usage"): SetupError {
  return refuse(code, message, help);
}

/** The options' values, and the other arguments. */
function split(args: readonly string[]): { given: Map<string, string[]>; positionals: string[] } {
  const options = Object.fromEntries(
    Object.entries(OPTIONS).map((
      [name, { value }],
    ) => [name, { type: value ? "string" as const : "boolean" as const }]),
  );
  const { tokens, positionals } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const given = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value } = token;
    if (!Object.hasOwn(OPTIONS, name)) {
      throw misuse(
        `Unknown option \`${rawName}\`${didYouMean(rawName, Object.keys(OPTIONS).map((name) => `--${name}`))}`,
      );
    }
    const wanted = OPTIONS[name].value;
    if (wanted && (!value || value.startsWith("--"))) {
      throw misuse(`${rawName} needs a value`, `Write ${rawName} ${wanted}`);
    }
    if (!wanted && value !== undefined) throw misuse(`${rawName} takes no value`, `Write just ${rawName}`);
    if (given.has(name) && !OPTIONS[name].repeats) throw misuse(`${rawName} is given twice`, "Give it once");
    given.set(name, [...given.get(name) ?? [], value ?? ""]);
  }
  return { given, positionals };
}

function readAssignments(option: string, settings: readonly string[]): Record<string, string> {
  const params = new Map<string, string>();
  for (const setting of settings) {
    const [, name, value] = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(setting) ?? [];
    if (name === undefined) {
      throw misuse(`Cannot read \`--${option} ${setting}\``, `Write --${option} ${OPTIONS[option].value}`);
    }
    if (params.has(name)) throw misuse(`\`${name}\` is given twice`, "Give it once");
    params.set(name, value.trim());
  }
  return Object.fromEntries(params);
}

const SECONDS_IN: readonly (readonly [RegExp, number])[] = [
  [/^(ms|milliseconds?)$/i, 1e-3],
  [/^(s|secs?|seconds?|)$/i, 1],
  [/^(m|mins?|minutes?)$/i, 60],
  [/^(h|hrs?|hours?)$/i, 3600],
  [/^(d|days?)$/i, 86400],
];

/** Seconds, from `90`, `10 min`, `1h30m` or `01:30:00`. */
function readWallTime(text: string): number {
  const spelt = text.trim().replace(/^(\d+):(\d\d):(\d\d)$/, "$1h$2m$3s");
  const parts = [...spelt.matchAll(/((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) ?([a-z]+|$) ?/giy)];
  const seconds = parts.reduce(
    (sum, [, number, unit]) => sum + Number(number) * (SECONDS_IN.find(([name]) => name.test(unit))?.[1] ?? NaN),
    0,
  );
  if (seconds > 0 && parts.map(([part]) => part).join("") === spelt) return seconds;
  throw misuse(`--checkpoint-every cannot be \`${text}\``, "Give a time on the clock, such as 30s, 10min or 2h");
}

/** @returns Nothing if help is asked for. */
export function readCommand(args: readonly string[]): Command | undefined {
  if (args.includes("--help") || args.includes("-h") || args[0] === "help") return undefined;
  const { given, positionals: [name, file, extra] } = split(args);
  if (name === undefined) {
    throw misuse(
      "No command is given",
      "Try `sauter new compton`, then `sauter run compton.qed`; or see `sauter --help`",
    );
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    throw misuse(
      `Unknown command \`${name}\`${didYouMean(name, Object.keys(COMMANDS))}`,
      name.endsWith(".qed") ? `Write \`sauter run ${name}\`` : undefined,
    );
  }
  if (file === undefined && COMMANDS[name as CommandName].operand === "FILE") {
    throw misuse(`\`${name}\` needs a script`, `Write \`sauter ${name} FILE\``);
  }
  if (name === "build" && !given.has("out")) throw misuse("`build` needs a folder to write", "Add --out DIR");
  if (extra !== undefined) {
    throw misuse(
      `Unexpected argument \`${extra}\``,
      'Give one script, and quote what has a space in it: --set delay="20 fs"',
    );
  }
  for (const option of given.keys()) {
    if (OPTIONS[option].only?.includes(name as CommandName) === false) {
      throw misuse(`\`${name}\` takes no --${option}`, "Leave it out");
    }
  }
  if (given.has("resume") && given.has("overwrite")) {
    throw misuse("--resume and --overwrite exclude each other", "Give one");
  }
  if (name === "scan" && !given.has("over")) {
    throw misuse("`scan` needs a param to scan", 'Add --over NAME=A..B:N, such as --over delay="0..20 fs:5"');
  }

  const choice = <Word extends string>(option: string): Word | undefined => {
    const [word] = given.get(option) ?? [];
    const words = OPTIONS[option].value!.split("|");
    if (word === undefined || words.includes(word)) return word as Word;
    throw misuse(`--${option} cannot be \`${word}\`${didYouMean(word, words)}`, `Give ${words.join(" or ")}`);
  };
  const count = (option: string, least: number, most = Infinity): number | undefined => {
    const [text] = given.get(option) ?? [];
    if (text === undefined) return undefined;
    if (Number.isSafeInteger(Number(text)) && text.trim() !== "" && Number(text) >= least && Number(text) <= most) {
      return Number(text);
    }
    throw misuse(
      `--${option} cannot be \`${text}\``,
      `Give a whole number, ${least} ${most < Infinity ? `to ${most}` : "or more"}`,
    );
  };
  if (given.has("emit") && given.has("json")) {
    throw misuse("--emit and --json both write to standard output", "Give one");
  }
  return {
    name: name as CommandName,
    file: file ?? "",
    params: readAssignments("set", given.get("set") ?? []),
    precision: choice<Precision>("precision"),
    backend: choice<BackendName>("backend") ?? "wasm",
    isBackendGiven: given.has("backend"),
    readable: given.get("readable"),
    from: given.get("from")?.[0],
    emit: choice<"wgsl" | "assemblyscript">("emit"),
    threads: count("threads", 1),
    json: given.has("json"),
    over: readAssignments("over", given.get("over") ?? []),
    out: given.get("out")?.[0],
    overwrite: given.has("overwrite"),
    resume: given.has("resume"),
    checkpointEvery: given.get("checkpoint-every")?.map(readWallTime)[0],
    stopAfter: count("stop-after", 0),
    port: count("port", 0, 65535),
    maxMemory: given.get("max-memory")?.map(readMemorySize)[0],
  };
}
