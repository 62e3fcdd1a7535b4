// Starts threads in a browser, in Deno and in Node, which has no `Worker` global.
import { nodeModule } from "../platform.ts";

export function processorCount(): number {
  return globalThis.navigator?.hardwareConcurrency ?? nodeModule("node:os")?.availableParallelism() ?? 1;
}

/** Why memory cannot be shared with workers here, if it cannot. */
export function threadObstacle(): { cause: string; cure: string } | undefined {
  if ((globalThis as { crossOriginIsolated?: boolean }).crossOriginIsolated === false) {
    return {
      cause: "the page is not cross-origin isolated, so its threads cannot share memory",
      cure: "Serve it over HTTPS or from localhost, with the headers `Cross-Origin-Opener-Policy: same-origin` and " +
        "`Cross-Origin-Embedder-Policy: require-corp`; or ask for `threads: 1`",
    };
  }
  const hasWorkers = typeof Worker !== "undefined" || nodeModule("node:worker_threads") !== undefined;
  if (hasWorkers && typeof SharedArrayBuffer !== "undefined") return undefined;
  return {
    cause: "this platform has no workers that share memory",
    cure: "Use Node 20.16 or later, Deno or a browser; or ask for `threads: 1`",
  };
}

const scripts = new Map<string, string>();

/** A worker that runs `code`. From a blob, it needs no file of its own and no permission to read one. */
export function workerOf(code: string): Worker {
  if (!scripts.has(code)) scripts.set(code, URL.createObjectURL(new Blob([code], { type: "text/javascript" })));
  return new Worker(scripts.get(code)!, { type: "module" });
}

/**
 * Calls `main` on a new thread, which ends when it returns. One that cannot start is simply missing.
 *
 * @param main It is turned into text, so it may use nothing outside itself.
 */
export function startThread<Data>(main: (data: Data) => void, data: Data): void {
  if (typeof Worker !== "undefined") {
    return workerOf(`onmessage = ({ data }) => { (${main})(data); close(); };`).postMessage(data);
  }
  const code = `(${main})(process.getBuiltinModule("node:worker_threads").workerData);`;
  const thread = new (nodeModule("node:worker_threads")!.Worker)(code, { eval: true, workerData: data, execArgv: [] });
  thread.on("error", () => {});
  thread.unref();
}
