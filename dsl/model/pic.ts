import type { Laser } from "./laser.ts";
import type { Atoms, Process, Species } from "./particles.ts";
import type { Field, Placed, TimedSetup, Vector } from "./settings.ts";

/** A wave that enters through the low or high side along an axis. */
export interface Incoming {
  readonly axis: number;
  readonly isLow: boolean;
  readonly E: Placed<Vector>;
}

export interface PicSetup extends TimedSetup {
  readonly core: "pic";
  readonly pusher: "boris" | "vay" | "higuera_cary";
  readonly solver: "yee" | "cowan";
  /** Binomial passes over the current. */
  readonly smoothing: number;
  readonly anomaly: "field_dependent" | "constant" | "none";
  readonly fields: readonly Field[];
  readonly lasers: readonly Laser[];
  readonly incoming: readonly Incoming[];
  readonly species: readonly Species[];
  readonly atoms: readonly Atoms[];
  readonly processes: readonly Process[];
}
