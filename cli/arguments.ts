// The command line: its commands, its options, and the help that describes them.
import { parseArgs } from "node:util";
import { didYouMean } from "../dsl/mod.ts";
import { fault, SetupError } from "../runtime/errors.ts";
import type { BackendName, Precision } from "../runtime/mod.ts";

const COMMANDS = {
  run: "Compile a script, run it, and show its outputs and expectations",
  check: "Report every error of a script, and the run's size, step and memory",
} as const;

export type CommandName = keyof typeof COMMANDS;

interface Option {
  /** What its value is called, if it takes one. */
  readonly value?: string;
  readonly about: string;
  /** The commands that take it; all, if left out. */
  readonly only?: readonly CommandName[];
}

const OPTIONS: Readonly<Record<string, Option>> = {
  set: { value: "NAME=VALUE", about: 'Give a param another value, such as --set delay="20 fs". May be repeated' },
  precision: { value: "f32|f64", about: "Precision of the kernels (default: the script's, else f32)" },
  backend: { value: "wasm|webgpu", about: "Where the kernels run: on the CPU (default), or on a GPU" },
  emit: { value: "wgsl|assemblyscript", about: "Print the generated kernels", only: ["check"] },
  threads: { value: "N", about: "Threads to use (default: all cores). Results do not depend on it", only: ["run"] },
  json: { about: "Print one JSON object on standard output" },
  help: { about: "Show this help" },
};

/** Parts of the command line that this version cannot honour yet. */
const PLANNED_COMMANDS = ["scan", "build", "serve", "new"];
const PLANNED_OPTIONS = ["out", "checkpoint-every", "stop-after", "resume", "max-memory", "mpi"];

export const HELP: string = [
  "Sauter simulates strong-field quantum electrodynamics.",
  "",
  ...Object.entries(COMMANDS).map(([name, about]) => `  ${`sauter ${name} FILE`.padEnd(30)}${about}`),
  "",
  "Options:",
  ...Object.entries(OPTIONS).map(([name, { value = "", about, only }]) =>
    `  ${`--${name} ${value}`.padEnd(30)}${only ? `${only.join(", ")}: ` : ""}${about}`
  ),
  "",
  "Exit codes: 0 done, 1 an expectation failed, 2 a faulty script or command, 3 the run failed.",
  "Progress, warnings and errors go to standard error.",
].join("\n");

export interface Command {
  readonly name: CommandName;
  readonly file: string;
  readonly params: Readonly<Record<string, string>>;
  readonly precision?: Precision;
  readonly backend: BackendName;
  readonly emit?: "wgsl" | "assemblyscript";
  readonly threads?: number;
  readonly json: boolean;
}

export function misuse(message: string, help = "See `sauter --help`", code = "usage"): SetupError {
  return new SetupError([fault(code, message, help)]);
}

function notYet(what: string): SetupError {
  return misuse(`${what} is not available in this version of Sauter`, undefined, "not-available");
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
    if (PLANNED_OPTIONS.includes(name)) throw notYet(`The option ${rawName}`);
    if (!Object.hasOwn(OPTIONS, name)) {
      throw misuse(
        `Unknown option \`${rawName}\`${didYouMean(rawName, Object.keys(OPTIONS).map((name) => `--${name}`))}`,
      );
    }
    const wanted = OPTIONS[name].value;
    if (wanted && (value === undefined || value.startsWith("--"))) {
      throw misuse(`${rawName} needs a value`, `Write ${rawName} ${wanted}`);
    }
    if (!wanted && value !== undefined) throw misuse(`${rawName} takes no value`, `Write just ${rawName}`);
    if (given.has(name) && name !== "set") throw misuse(`${rawName} is given twice`, "Give it once");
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

/** @returns Nothing if help is asked for. */
export function readCommand(args: readonly string[]): Command | undefined {
  if (args.includes("--help") || args.includes("-h") || args[0] === "help") return undefined;
  if (PLANNED_COMMANDS.includes(args[0])) throw notYet(`The command \`${args[0]}\``);
  const { given, positionals: [name, file, extra] } = split(args);
  if (name === undefined) {
    throw misuse("No command is given", "Try `sauter run examples/compton.qed`, or see `sauter --help`");
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    throw misuse(
      `Unknown command \`${name}\`${didYouMean(name, Object.keys(COMMANDS))}`,
      name.endsWith(".qed") ? `Write \`sauter run ${name}\`` : undefined,
    );
  }
  if (file === undefined) throw misuse(`\`${name}\` needs a script`, `Write \`sauter ${name} FILE\``);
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

  const choice = <Word extends string>(option: string): Word | undefined => {
    const [word] = given.get(option) ?? [];
    const words = OPTIONS[option].value!.split("|");
    if (word === undefined || words.includes(word)) return word as Word;
    throw misuse(`--${option} cannot be \`${word}\`${didYouMean(word, words)}`, `Give ${words.join(" or ")}`);
  };
  const count = (option: string, least: number): number | undefined => {
    const [text] = given.get(option) ?? [];
    if (text === undefined) return undefined;
    if (Number.isSafeInteger(Number(text)) && text.trim() !== "" && Number(text) >= least) return Number(text);
    throw misuse(`--${option} cannot be \`${text}\``, `Give a whole number, ${least} or more`);
  };
  if (given.has("emit") && given.has("json")) {
    throw misuse("--emit and --json both write to standard output", "Give one");
  }
  return {
    name: name as CommandName,
    file,
    params: readAssignments("set", given.get("set") ?? []),
    precision: choice<Precision>("precision"),
    backend: choice<BackendName>("backend") ?? "wasm",
    emit: choice<"wgsl" | "assemblyscript">("emit"),
    threads: count("threads", 1),
    json: given.has("json"),
  };
}
