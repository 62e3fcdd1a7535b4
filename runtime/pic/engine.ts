import type { Columns, Engine, EngineState, Tallies } from "../engine.ts";

export interface PicEngine extends Engine {
  tallies(): Promise<Tallies>;
  /** Runs the kernels' passes over the grid that have these numbers. */
  runPasses(passes: readonly number[]): void;
  /** The simulated particles of each species. */
  population(): number[];
  /** Empties a species, which `load` may then fill again. */
  takeParticles(species: number): Promise<Columns>;
  /** The arrays of `save`, which `load` may be given again. */
  saveArrays(): Promise<EngineState["arrays"]>;
}
