// A run in a worker, for a page whose main thread must stay free.
import { doubt } from "../errors.ts";
import type { Methods, Peer } from "../offload/peer.ts";
import { HALT, offer, type Service, startService } from "../offload/service.ts";
import type { MeshDump, ParticleRecords } from "../outputs/dumps.ts";
import type { OutputResult } from "../outputs/results.ts";
import type { Diagnostic, Program } from "../program/program.ts";
import { LocalSession } from "./local.ts";
import type { Results, Session, SimulationOptions, Status } from "./session.ts";

const SERVICE = "simulation";

export const ON_MAIN_THREAD: Diagnostic = doubt(
  "main-thread",
  "The run shares the page's main thread: no worker could load Sauter's code",
  "Load Sauter from a module file, and allow `worker-src blob:` in the page's Content-Security-Policy",
);

type Call = Exclude<keyof Session, "status">;

/** The worker's side. Options that are functions stay in the page, and are called there by name. */
function serve(page: Peer): Methods {
  let session: Session;
  return {
    async open(program: Program, settings: SimulationOptions, callbacks: string[], from?: { bytes: Uint8Array }) {
      const standIns = callbacks.map((name) => [name, (argument: unknown) => page.call(name, argument)]);
      session = await LocalSession.open(program, { ...settings, ...Object.fromEntries(standIns) }, from);
    },
    status: () => session.status,
    call: async (name: Call, argument: never) => ({ result: await session[name](argument), status: session.status }),
  };
}

export class RemoteSession implements Session {
  readonly #service: Service;

  /** @returns Nothing if no worker can be started. */
  static async open(
    program: Program,
    { onDump, readParticles, ...settings }: SimulationOptions,
    from?: { bytes: Uint8Array },
  ): Promise<RemoteSession | undefined> {
    const callbacks: Methods = {
      ...onDump && { onDump: async (dump) => void await onDump(dump) },
      ...readParticles && { readParticles },
    };
    const service = await startService(import.meta.url, SERVICE, callbacks);
    if (service === undefined) return undefined;
    try {
      // A framework's proxy of the params could not be cloned.
      const params = settings.params && Object.fromEntries(
        Object.entries(settings.params).map(([name, value]) => [name, Array.isArray(value) ? [...value] : value]),
      );
      await service.peer.call("open", program, { ...settings, params }, Object.keys(callbacks), from);
      return new RemoteSession(service, await service.peer.call("status"));
    } catch (error) {
      service.close();
      if ((error as Error)?.message === HALT) return undefined;
      throw error;
    }
  }

  private constructor(service: Service, public status: Status) {
    this.#service = service;
  }

  advance(last: number): Promise<void> {
    return this.#call("advance", last);
  }

  output(name: string): Promise<OutputResult> {
    return this.#call("output", name);
  }

  grid(formula: string): Promise<MeshDump> {
    return this.#call("grid", formula);
  }

  particles(species: string): Promise<ParticleRecords> {
    return this.#call("particles", species);
  }

  results(): Promise<Results> {
    return this.#call("results");
  }

  checkpoint(): Promise<Uint8Array<ArrayBuffer>> {
    return this.#call("checkpoint");
  }

  async dispose(): Promise<void> {
    await this.#call("dispose").catch(() => {});
    this.#service.close();
  }

  async #call<Result>(name: Call, argument?: unknown): Promise<Result> {
    const { peer } = this.#service;
    try {
      const { result, status } = await peer.call<{ result: Result; status: Status }>("call", name, argument);
      this.status = status;
      return result;
    } catch (error) {
      this.status = await peer.call<Status>("status").catch(() => this.status);
      throw error;
    }
  }
}

offer(SERVICE, serve);
