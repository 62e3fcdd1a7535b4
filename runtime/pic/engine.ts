import type { Columns, Engine, EngineState, Tallies } from "../engine.ts";
import type { Span } from "../ranks/share.ts";

export interface PicEngine extends Engine {
  /** On several ranks: the cells that it holds along the grid's last axis. */
  readonly slab?: Span;
  /** On several ranks: the memory that all use, over that of the fullest. */
  readonly memorySpread?: number;
  tallies(): Promise<Tallies>;
  /** Runs the kernels' passes over the grid that have these numbers. */
  runPasses(passes: readonly number[]): void;
  /** The simulated particles of each species, on all ranks. */
  population(): number[];
  /** Empties a species, which `load` may then fill again. */
  takeParticles(species: number): Promise<Columns>;
  /** The arrays of `save`, which `load` may be given again. */
  saveArrays(): Promise<EngineState["arrays"]>;
}
