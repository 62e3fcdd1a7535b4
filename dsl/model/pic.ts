import type { Atoms, Process, Species } from "./particles.ts";
import type { Field, TimedSetup } from "./settings.ts";

export interface PicSetup extends TimedSetup {
  readonly core: "pic";
  readonly pusher: "boris" | "vay" | "higuera_cary";
  readonly anomaly: "field_dependent" | "constant" | "none";
  readonly fields: readonly Field[];
  readonly species: readonly Species[];
  readonly atoms: readonly Atoms[];
  readonly processes: readonly Process[];
}
