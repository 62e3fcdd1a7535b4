// Turns an error on any rank into the same error on all.
import { Alarm, type Communicator, type Team } from "../communicator.ts";
import { diagnosticsOf, MemoryLimitError, RunError, SetupError } from "../errors.ts";
import type { Diagnostic } from "../program/program.ts";
import { fromAll } from "./values.ts";

interface Failure {
  readonly isSetup: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

const COMMON = new WeakSet<object>();

/** Marks an error that every rank throws at the same point, so that none needs an alarm. */
export function onAllRanks<Thrown extends Error>(error: Thrown): Thrown {
  COMMON.add(error);
  return error;
}

function describe(error: unknown): Failure {
  return { isSetup: error instanceof SetupError, diagnostics: diagnosticsOf(error) };
}

/** Throws the failure of the lowest rank that has one. */
function throwFirst(failures: readonly (Failure | undefined)[], rank: number, own: unknown): void {
  const first = failures.findIndex((failure) => failure !== undefined);
  if (first < 0) return;
  if (first === rank || own instanceof MemoryLimitError) throw own instanceof Error ? onAllRanks(own) : own;
  const { isSetup, diagnostics } = failures[first]!;
  const named = diagnostics.map((found) =>
    first > 0 ? { ...found, message: `${found.message} (on rank ${first})` } : found
  );
  throw onAllRanks(new (isSetup ? SetupError : RunError)(named));
}

/** Runs a task that does not communicate. If it fails on any rank, it fails on all, and they are still in step. */
export async function together<Result>(
  communicator: Communicator | undefined,
  task: () => Result | Promise<Result>,
): Promise<Result> {
  if (!communicator) return await task();
  const [outcome] = await Promise.allSettled([(async () => await task())()]);
  const error = outcome.status === "rejected" ? outcome.reason : undefined;
  throwFirst(fromAll(communicator, error && describe(error)), communicator.rank, error);
  return (outcome as PromiseFulfilledResult<Result>).value;
}

/** As `together`, for a task that may communicate: a rank that fails wakes those that wait for it. */
export async function asTeam<Result>(team: Team, task: () => Result | Promise<Result>): Promise<Result> {
  const [outcome] = await Promise.allSettled([(async () => await task())()]);
  const error = outcome.status === "rejected" && !(outcome.reason instanceof Alarm) ? outcome.reason : undefined;
  const alarms = error !== undefined && !(error instanceof MemoryLimitError) && !COMMON.has(error);
  if (alarms) team.alarm();
  const all = fromAll(team.control, { alarms, failure: error && describe(error) });
  team.clearAlarms(all.filter(({ alarms }) => alarms).length - Number(alarms));
  throwFirst(all.map(({ failure }) => failure), team.control.rank, error);
  return (outcome as PromiseFulfilledResult<Result>).value;
}
