import type { Process, Species } from "./particles.ts";
import type { Field, TimedSetup } from "./settings.ts";

export interface PicSetup extends TimedSetup {
  readonly core: "pic";
  readonly anomaly: "field_dependent" | "constant" | "none";
  readonly fields: readonly Field[];
  readonly species: readonly Species[];
  readonly processes: readonly Process[];
}
