// A process for one run, so that its peak memory is that run's alone. It reads a file of a program and its options.
import process from "node:process";
import { deserialize } from "node:v8";
import { runSteadily, type SteadyRun } from "./timing.ts";

export interface ApartRun extends SteadyRun {
  /** How far the run raised the resident memory of the process, at its peak. */
  readonly bytes: number;
}

function peakBytes(): number {
  if (Deno.build.os !== "linux") return 1024 * process.resourceUsage().maxRSS;
  // There, maxRSS starts from the peak of the parent process.
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1]);
}

const { program, options } = deserialize(await Deno.readFile(Deno.args[0]));
const before = Deno.memoryUsage().rss;
const run = await runSteadily(program, options);
console.log(JSON.stringify({ ...run, bytes: peakBytes() - before } satisfies ApartRun));
