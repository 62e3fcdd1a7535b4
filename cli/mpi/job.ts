// A command under --mpi. Rank 0 carries it out as one process would, and the other ranks do as it tells them.
import { followRun, LeadSession, type Opening } from "../../runtime/ranks/orders.ts";
import { fromFirst } from "../../runtime/ranks/values.ts";
import type { SimulationOptions } from "../../runtime/mod.ts";
import { readCommand } from "../arguments.ts";
import { particleReader } from "../particle_files.ts";
import { pieceFiles } from "../results/piece_files.ts";
import { followScan, type ScanOpening, SharedLanes } from "./scans.ts";
import { launched, MpiTeam } from "./team.ts";

type Task = Opening | ScanOpening | { readonly kind: "end" };

/** If MPI cannot start, rank 0 says so and the launcher ends the job. Another rank speaks only if that fails to happen. */
const PATIENCE_MS = 30_000;

async function joinTeam(): Promise<MpiTeam> {
  try {
    return new MpiTeam();
  } catch (error) {
    if (launched("RANK")) await new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
    throw error;
  }
}

/** The life of every rank but 0. */
async function follow(team: MpiTeam, args: readonly string[]): Promise<void> {
  // A scheduler signals every process. Rank 0 decides when to stop, and needs the others for the checkpoint.
  for (const name of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(name, () => {});
  for (let task; (task = fromFirst<Task>(team.control)).kind !== "end";) {
    const { file, threads = team.threads } = readCommand(args)!;
    if (task.kind === "scan") await followScan(team.control, task, team.threads);
    else await followRun(team, task, { threads, readParticles: particleReader(file, () => {}), storeAt: pieceFiles });
  }
  team.end(0);
}

/** What rank 0 can ask of the job. */
export class Ranks {
  constructor(readonly team: MpiTeam) {}

  /** Follows the number of threads in the summary. */
  get note(): string {
    const { size } = this.team.control;
    return size > 1 ? ` on each of ${size} ranks` : " on one rank";
  }

  readonly lead: SimulationOptions["lead"] = (program, options, from) =>
    LeadSession.open(this.team, program, { ...options, threads: this.#threads(options) }, from);

  shareLanes(points: number, threads?: number): SharedLanes {
    return new SharedLanes(this.team.control, points, this.team.threads, threads);
  }

  dismiss(exitCode: number): void {
    fromFirst<Task>(this.team.control, { kind: "end" });
    this.team.end(exitCode);
  }

  #threads({ threads, backend }: SimulationOptions): number | undefined {
    return threads ?? (backend === "webgpu" ? undefined : this.team.threads);
  }
}

/** @returns Nothing on any rank but 0, and only when the job is over. */
export async function joinJob(args: readonly string[]): Promise<Ranks | undefined> {
  const team = await joinTeam();
  if (team.control.rank === 0) return new Ranks(team);
  await follow(team, args);
}
