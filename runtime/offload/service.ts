// Moves work off a page's main thread. The worker imports the very file that holds this code, so nothing else has to be
// hosted, however Sauter was bundled.
import { fault, RunError } from "../errors.ts";
import { workerOf } from "../wasm/threads.ts";
import { type Methods, Peer, type Port } from "./peer.ts";

/** The global, in a worker of ours, that names the service it was started for. */
const WANTED = "__sauterService";

/** The import ends in an exception even if all is well: see `offer`. */
const BOOTSTRAP = `onmessage = async ({ data: [url, name] }) => {
  self.${WANTED} = name;
  await import(url).catch(() => {});
  postMessage(self.${WANTED} === undefined);
};`;

/** The message of that exception. A chunk that is imported later, and imports from the stopped file, fails with it too. */
export const HALT = "Sauter's worker needs no more of this file";

export function isMainThreadOfPage(): boolean {
  return "document" in globalThis && typeof Worker !== "undefined";
}

/**
 * Call this at the top level of a module. It does nothing, except in a worker that was started for this service. There it
 * serves, and stops the import, so that an app which is bundled into the same file does not run a second time.
 */
export function offer(name: string, serve: (page: Peer) => Methods): void {
  const scope = globalThis as Record<string, unknown>;
  if (scope[WANTED] !== name) return;
  delete scope[WANTED];
  const page = new Peer(globalThis as unknown as Port);
  page.methods = serve(page);
  throw new Error(HALT);
}

export interface Service {
  readonly peer: Peer;
  close(): void;
}

/**
 * Starts a worker for the service that the module at `url` offers.
 *
 * @returns Nothing if it cannot start: the page may forbid workers, or the code may lie in no module file.
 */
export async function startService(url: string, name: string, methods?: Methods): Promise<Service | undefined> {
  let worker: Worker | undefined;
  const isReady = await new Promise<boolean>((resolve) => {
    worker = workerOf(BOOTSTRAP);
    worker.onmessage = ({ data }) => resolve(data === true);
    worker.onerror = (event) => (event.preventDefault(), resolve(false));
    worker.postMessage([url, name]);
  }).catch(() => false);
  if (!isReady) return void worker?.terminate();
  const peer = new Peer(worker!, methods);
  worker!.onerror = (event) => {
    event.preventDefault();
    peer.lose(new RunError([fault("worker-lost", `The worker has failed: ${event.message}`, "Make the run smaller")]));
  };
  return { peer, close: () => worker!.terminate() };
}
