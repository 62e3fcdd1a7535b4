// Reads a command line into a `Command`, or says what is wrong with it.
import { parseArgs } from "node:util";
import { didYouMean } from "../dsl/suggest.ts";
import { refuse, type SetupError } from "../runtime/errors.ts";
import { readMemorySize } from "../runtime/memory.ts";
import type { BackendName, Precision } from "../runtime/mod.ts";
import type { Ranks } from "./mpi/job.ts";
import { type CommandName, COMMANDS, OPTIONS } from "./options.ts";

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
