// The command line: its commands, its options, and the help that describes them.

export const COMMANDS = {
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

export const OPTIONS: Readonly<Record<string, Option>> = {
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
