// Builds a baseline that is written in C.
import { join } from "node:path";
import type { Context } from "../harness/group.ts";
import { executableIn, execute, fromRoot, versionOf } from "../harness/process.ts";

const FLAGS = ["-O3", "-march=native"];

/** Runs it, and gives the numbers that it prints. */
export type Baseline = (...args: number[]) => Promise<number[]>;

/** Where the compiler or a library is missing, it says so and gives nothing. */
export async function build(name: string, flags: string[], { folder, tools }: Context): Promise<Baseline | undefined> {
  const [compiler, executable] = [executableIn("CC") ?? "cc", join(folder, name)];
  try {
    await execute([compiler, ...FLAGS, "-o", executable, fromRoot(`bench/peers/${name}.c`), ...flags, "-lm"]);
  } catch (error) {
    console.error(`warning: ${name}.c cannot be built, so Sauter runs alone: ${(error as Error).message}`);
    return undefined;
  }
  tools.add(`${await versionOf(compiler)} with ${FLAGS.join(" ")}`);
  return async (...args) => (await execute([executable, ...args], { cwd: folder })).split(" ").map(Number);
}
