import type { Term } from "../term.ts";
import type { Laser } from "./laser.ts";
import type { Field, Grid, Placed, TimedSetup } from "./settings.ts";

export interface VacuumSetup extends TimedSetup {
  readonly core: "vacuum";
  readonly grid: Grid;
  readonly order: number | "spectral";
  readonly tolerance?: Placed<Term>;
  readonly fields: readonly Field[];
  readonly lasers: readonly Laser[];
  /** The terms of the Lagrangian that act, rising. Empty in a linear vacuum. */
  readonly photons: readonly number[];
}
