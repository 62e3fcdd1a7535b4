// What `Simulation` needs from each core.
import type { BackendOptions } from "./backends.ts";
import type { Communicator } from "./communicator.ts";
import type { Driver } from "./driver.ts";
import type { EngineState } from "./engine.ts";
import type { Formulas } from "./formulas.ts";
import type { ParticleReader } from "./outputs/dumps.ts";
import type { DumpHandler } from "./outputs/recorder.ts";
import type { Givens, RunPlan } from "./plan.ts";
import type { Program } from "./program/program.ts";

export interface CoreOptions extends BackendOptions {
  readonly onDump?: DumpHandler;
  /** If there are several ranks. */
  readonly communicator?: Communicator;
  /** In bytes. The start is known to fit; a core whose state grows must stop before it exceeds this. */
  readonly maxMemory?: number;
}

export interface Core<Own extends Program = Program> {
  /** Reads the files that the script names. `state` is what they put into a run, once it is planned. */
  read?(
    program: Own,
    formulas: Formulas,
    reader?: ParticleReader,
  ): Promise<{ givens: Givens; state(): EngineState } | undefined>;
  /**
   * Plans a run without allocating anything large, and sets the variables of `formulas` that follow from the plan.
   *
   * @param maxMemory In bytes, for a core that can trade time for memory.
   * @throws {SetupError}
   */
  plan(program: Own, formulas: Formulas, givens: Givens, maxMemory?: number): RunPlan;
  /**
   * Checks that the run can be spread over several ranks. A core without this method never can.
   *
   * @throws {SetupError}
   */
  requireSplit?(program: Own, formulas: Formulas, ranks: number): void;
  /** Plans a run and starts its engine. The caller then starts or resumes the driver. */
  open(program: Own, formulas: Formulas, givens: Givens, options: CoreOptions): Promise<Driver>;
  /** The first thing that the program's kernels keep and a checkpoint's `state` does not hold. */
  missingPart?(program: Own, state: EngineState): string | undefined;
}
