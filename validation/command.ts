// The command line of `deno task validate`. See docs/validation.md.
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import type { Finished, Job } from "./case.ts";
import { numbersOf } from "./page/comparisons.ts";
import { renderValidation, tally } from "./page/page.ts";
import { runAll } from "./pool.ts";

const USAGE = `Usage: deno task validate [PART...] [--list] [--jobs N] [--out FILE]
  PART        Runs only the cases whose name holds one of these
  --list      Prints the names, and runs nothing
  --jobs N    How many processes to use. Default: one for each core
  --out FILE  The page. Default: out/validation.html`;

interface Request {
  readonly chosen: readonly Job[];
  readonly processes: number;
  readonly out: string;
  /** What to print instead of running. */
  readonly text?: string;
}

function requestOf(args: string[], jobs: readonly Job[]): Request {
  const { values, positionals: parts } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      list: { type: "boolean" },
      help: { type: "boolean" },
      jobs: { type: "string", default: String(availableParallelism()) },
      out: { type: "string", default: "out/validation.html" },
    },
  });
  if (!/^[1-9]\d*$/.test(values.jobs)) throw new Error(`--jobs needs a whole number from 1, not "${values.jobs}"`);
  const unknown = parts.find((part) => !jobs.some(({ id }) => id.includes(part)));
  if (unknown !== undefined) throw new Error(`No case has "${unknown}" in its name. --list prints the names`);
  const chosen = jobs.filter(({ id }) => parts.length === 0 || parts.some((part) => id.includes(part)));
  const text = values.help ? USAGE : values.list ? chosen.map(({ id }) => id).join("\n") : undefined;
  if (text === undefined) {
    // A page that cannot be written should fail now. Nor may an old one stand for a run that is cut short.
    Deno.mkdirSync(dirname(values.out), { recursive: true });
    Deno.writeTextFileSync(values.out, "The validation has not finished.\n");
  }
  return { chosen, processes: Number(values.jobs), out: values.out, text };
}

function linesOf({ id, outcome: { verdict, seconds, trouble, comparisons } }: Finished): string {
  const misses = comparisons.filter(({ passed }) => !passed).map((miss) => {
    const { ours, reference, tolerance } = numbersOf(miss);
    return miss.relation ? `${miss.what}: got ${ours}, expected ${reference} ${tolerance}` : miss.what;
  });
  const head = `${(verdict === "fail" ? "FAIL" : verdict).padEnd(8)}${id} (${seconds.toFixed(1)} s)`;
  return [head, ...misses, ...trouble ? [trouble] : []].join("\n        ");
}

/** @returns The exit code: 1 if a case fails, and 2 if the arguments are wrong. */
export async function validate(args: string[], jobs: readonly Job[], worker: URL): Promise<number> {
  let request: Request;
  try {
    request = requestOf(args, jobs);
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    return 2;
  }
  const { chosen, processes, out, text } = request;
  if (text !== undefined) {
    console.log(text);
    return 0;
  }
  const start = performance.now();
  const finished = await runAll(chosen, { processes, worker, onFinished: (job) => console.log(linesOf(job)) });
  const seconds = (performance.now() - start) / 1000;
  await Deno.writeTextFile(out, await renderValidation(finished, { total: jobs.length, seconds }));
  const { pass, fail, skipped } = tally(finished);
  for (const job of finished) if (job.outcome.verdict === "fail") console.log(`\n${linesOf(job)}`);
  console.log(`\n${pass} passed, ${fail} failed, ${skipped} skipped, in ${seconds.toFixed(0)} s. The page is ${out}`);
  return fail > 0 ? 1 : 0;
}
