// Keeps the ranks in step: rank 0 passes each call of its session on to the others, which make it too.
import type { PieceStore } from "../checkpoint/pieces.ts";
import type { Team } from "../communicator.ts";
import type { MeshDump, ParticleRecords } from "../outputs/dumps.ts";
import type { OutputResult } from "../outputs/results.ts";
import type { Program } from "../program/program.ts";
import { LocalSession } from "../sessions/local.ts";
import type { Results, Session, SimulationOptions, Start, Status } from "../sessions/session.ts";
import { type Bytes, programFromFiles, programToFiles } from "../stored/files.ts";
import { asTeam } from "./failures.ts";
import { fromFirst } from "./values.ts";

type Call = Exclude<keyof Session, "status" | "checkpoint">;

/** Starts a run on the other ranks. */
export interface Opening {
  readonly kind: "run";
  readonly files: readonly (readonly [string, Bytes])[];
  readonly options: Pick<SimulationOptions, "backend" | "params" | "maxMemory">;
  readonly takesDumps: boolean;
  readonly from?: { readonly bytes: Uint8Array; readonly place?: string };
}

type Order = { readonly call: Call; readonly argument?: string | number } | {
  readonly call: "checkpoint";
  readonly place?: string;
};

/** What each rank has of its own. */
export interface RankOptions extends Pick<SimulationOptions, "threads" | "readParticles"> {
  /** The store that has this `place` on rank 0. */
  storeAt(place: string): PieceStore;
}

/** Rank 0's side. */
export class LeadSession implements Session {
  static async open(team: Team, program: Program, options: SimulationOptions, from?: Start): Promise<LeadSession> {
    const { backend, params, maxMemory, onDump } = options;
    fromFirst<Opening>(team.control, {
      kind: "run",
      files: [...programToFiles(program)],
      options: { backend, params, maxMemory },
      takesDumps: onDump !== undefined,
      from: from && { bytes: from.bytes, place: from.pieces?.place },
    });
    return new LeadSession(team, await openTogether(team, program, options, from));
  }

  private constructor(readonly team: Team, readonly own: LocalSession) {}

  get status(): Status {
    return this.own.status;
  }

  advance(last: number): Promise<void> {
    return this.#order({ call: "advance", argument: last }, () => this.own.advance(last));
  }

  output(name: string): Promise<OutputResult> {
    return this.#order({ call: "output", argument: name }, () => this.own.output(name));
  }

  grid(formula: string): Promise<MeshDump> {
    return this.#order({ call: "grid", argument: formula }, () => this.own.grid(formula));
  }

  particles(species: string): Promise<ParticleRecords> {
    return this.#order({ call: "particles", argument: species }, () => this.own.particles(species));
  }

  results(): Promise<Results> {
    return this.#order({ call: "results" }, () => this.own.results());
  }

  checkpoint(pieces?: PieceStore): Promise<Uint8Array<ArrayBuffer>> {
    return this.#order({ call: "checkpoint", place: pieces?.place }, () => this.own.checkpoint(pieces));
  }

  dispose(): Promise<void> {
    return this.#order({ call: "dispose" }, () => this.own.dispose());
  }

  #order<Result>(order: Order, task: () => Promise<Result>): Promise<Result> {
    fromFirst(this.team.control, order);
    return asTeam(this.team, task);
  }
}

async function openTogether(
  team: Team,
  program: Program,
  options: SimulationOptions,
  from?: Start,
): Promise<LocalSession> {
  const communicator = team.communicator.size > 1 ? team.communicator : undefined;
  let session: LocalSession | undefined;
  try {
    return await asTeam(
      team,
      async () => session = await LocalSession.open(program, { ...options, communicator }, from),
    );
  } catch (error) {
    await session?.dispose();
    throw error;
  }
}

/** The side of every other rank, until the run is disposed of. Rank 0 gets every error, so none is thrown here. */
export async function followRun(team: Team, opening: Opening, { storeAt, ...own }: RankOptions): Promise<void> {
  const { files, takesDumps, from } = opening;
  const store = (place?: string): PieceStore | undefined => place === undefined ? undefined : storeAt(place);
  const options = { ...opening.options, ...own, onDump: takesDumps ? () => {} : undefined };
  const start = from && { bytes: from.bytes, pieces: store(from.place) };
  const session = await openTogether(team, programFromFiles(new Map(files)), options, start).catch(() => {});
  while (session) {
    const order = fromFirst<Order>(team.control);
    const perform = (): Promise<unknown> =>
      order.call === "checkpoint"
        ? session.checkpoint(store(order.place))
        : session[order.call](order.argument as never);
    await asTeam(team, perform).catch(() => {});
    if (order.call === "dispose") return;
  }
}
