// How the processes of one run, its ranks, reach each other. See docs/clusters.md.

export interface Message {
  /** The other rank, which may be this one. */
  readonly peer: number;
  /** They may lie in shared memory, and must be left alone until the wait is over. Both ends know their number. */
  readonly bytes: Uint8Array;
}

export interface Pending {
  wait(): void;
}

/** All but `start` are collective: every rank calls them, in the same order. A wait throws if another rank has failed. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** What this rank has sent so far. A collective call counts as one message. */
  readonly traffic: { readonly bytes: number; readonly messages: number };
  /** Between two ranks, messages arrive in the order in which they were started. Empty ones are left out. */
  start(sends: readonly Message[], receives: readonly Message[]): Pending;
  /** The bytes of each rank, of any lengths. */
  allGather(bytes: Uint8Array): Uint8Array<ArrayBuffer>[];
  /** As `allGather`, for rank 0 alone. */
  gather(bytes: Uint8Array): Uint8Array<ArrayBuffer>[] | undefined;
  /** The bytes of rank 0. */
  broadcast(bytes?: Uint8Array): Uint8Array<ArrayBuffer>;
  /** Gives `parts[k]` to rank k, and returns what each rank had for this one. */
  exchange(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer>[];
}

/** All the ranks of a job. Rank 0 gives orders, and the others carry them out with it. */
export interface Team {
  /** For the work itself. */
  readonly communicator: Communicator;
  /** For orders and their outcomes. No alarm cuts its waits short, and they leave the processor idle. */
  readonly control: Communicator;
  /** Makes the other ranks' waits on `communicator` throw an `Alarm`. */
  alarm(): void;
  /** Takes in the alarms that this many other ranks are known to have raised. */
  clearAlarms(count: number): void;
}

/** Another rank has failed, and will say why. */
export class Alarm extends Error {}
