// Times a compiled program. It loads no compiler, which would hide the memory that a run takes.
import { type Program, type Results, Simulation, type SimulationOptions } from "../../runtime/mod.ts";

export interface SteadyRun {
  /** For each step. */
  readonly seconds: number;
  readonly results: Results;
}

export async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** Leaves out the first tenth of the steps, in which V8 optimizes and tables are filled, and the last, with its checks. */
export async function runSteadily(program: Program, options: SimulationOptions): Promise<SteadyRun> {
  await using simulation = await Simulation.create(program, options);
  const { steps } = simulation.plan;
  const early = Math.max(2, Math.floor(steps / 10));
  const timed = steps - early - 1;
  await simulation.step(early);
  const seconds = await secondsOf(() => simulation.step(timed)) / timed;
  return { seconds, results: await simulation.run() };
}
