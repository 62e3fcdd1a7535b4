// The time from typing `sauter run` to the first step.
import type { Figure } from "../harness/figure.ts";
import { type Context, type Group, takeTurns } from "../harness/group.ts";
import { commandOf, type Workload } from "../harness/sauter.ts";
import { example } from "../workloads.ts";

const CASES = ["qed_foil", "vacuum_harmonics", "klein", "worldline_cosine"].map((name) => example(name));

/** Seconds until the command prints its plan, which it does just before the first step. */
async function timeStart(workload: Workload, folder: string, cache: string): Promise<number> {
  const [command, ...args] = await commandOf(workload, folder);
  const started = performance.now();
  const child = new Deno.Command(command, { args, env: { SAUTER_CACHE: cache }, stdout: "piped", stderr: "piped" })
    .spawn();
  const reader = child.stdout.getReader();
  const { done } = await reader.read();
  const seconds = (performance.now() - started) / 1000;
  if (!done) child.kill("SIGKILL");
  const [errors] = await Promise.all([new Response(child.stderr).text(), reader.cancel(), child.status]);
  if (done) throw new Error(`${workload.name} did not start:\n${errors}`);
  return seconds;
}

async function* measure({ rounds, folder }: Context): AsyncIterable<Figure> {
  for (const workload of CASES) {
    const emptyCache = (): Promise<string> => Deno.makeTempDir({ dir: folder });
    // This also fills Deno's own caches, as any earlier command would have.
    const filled = await emptyCache();
    await timeStart(workload, folder, filled);
    const [fresh, cached] = await takeTurns(rounds, [
      async () => timeStart(workload, folder, await emptyCache()),
      () => timeStart(workload, folder, filled),
    ]);
    const { name, precision: label } = workload;
    yield { name: `${name}, new`, unit: "s", ours: { label, costs: fresh }, score: "cost", target: 3 };
    yield { name: `${name}, cached`, unit: "s", ours: { label, costs: cached }, score: "cost", target: 0.3 };
  }
}

export const start: Group = { name: "start", title: "From the command to the first step", measure };
