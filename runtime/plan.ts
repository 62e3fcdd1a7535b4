// A run's step and size, and the limits that hold in every core.
import { fault, SetupError } from "./errors.ts";
import { formatBytes, formatNumber, formatQuantity } from "./format.ts";
import type { Formulas } from "./formulas.ts";
import {
  CLOCK,
  type Diagnostic,
  type Formula,
  type Measurement,
  type Place,
  type Program,
  type Timing,
} from "./program/program.ts";
import { declaredDumps, type DumpOutput } from "./program/storage.ts";
import { ranksAdvice, type Splitting } from "./ranks/share.ts";

/** One WebAssembly memory. */
export const MAX_MEMORY = 2 ** 32;

/** docs/limits.md states these, and a test holds it to them. */
export const RUN_LIMITS = {
  steps: 1e9,
  /** That all outputs hold together, over all their times. The text of results.json must fit in one string. */
  numbers: 1e7,
  /** Times at which one output is written to files. */
  dumps: 1e6,
  /** Particles that one `tracks` follows. */
  tracks: 1e6,
  /** On a GPU, points and particles must stay countable in 31 bits. */
  deviceMemory: 2 ** 36,
} as const;

export interface RunPlan {
  /** In seconds. */
  readonly duration: number;
  readonly step: number;
  readonly steps: number;
  /** Along each axis of the grid; empty without one. */
  readonly cells: readonly number[];
  /** At the start. A plasma's count is an estimate. */
  readonly species: readonly { readonly name: string; readonly particles: number; readonly bytesEach: number }[];
  /** The bytes of the state at the start, which is what `maxMemory` limits. Processes add particles to it. */
  readonly memory: number;
  /** The most bytes that the process of `sauter run` will hold, but for new particles; and the same with checkpoints. */
  readonly peakMemory: number;
  readonly checkpointMemory: number;
  /** What else a person should know of the run, such as the method that was chosen: a label and a text for each. */
  readonly facts?: readonly (readonly [string, string])[];
  readonly warnings: readonly Diagnostic[];
}

export type Extent = Pick<RunPlan, "duration" | "steps" | "cells" | "species" | "memory">;

/** What a plan rests on besides the script, as JSON. A restored run keeps the choices that its stored numbers depend on. */
export interface Givens {
  readonly steps?: number;
  /** Of this run, if it has several. It is not kept. */
  readonly ranks?: number;
}

/**
 * The script's own step, if it has one.
 *
 * @param limit The longest stable step of `method`.
 * @throws {SetupError} If it is longer than that.
 */
export function givenStep(
  { step: given }: Timing,
  formulas: Formulas,
  limit = Infinity,
  method = "",
): number | undefined {
  const step = given && formulas.get(given.value);
  if (step === undefined || step <= limit * (1 + 1e-12)) return step;
  const digits = step < 1.001 * limit ? 10 : 4;
  throw new SetupError([fault(
    "unstable-step",
    `The step ${formatQuantity(step, "s", digits)} is too long for this grid: ` +
      `the stability limit of ${method} is ${formatQuantity(limit, "s", digits)}`,
    "Shorten `step`, or leave it out to get a stable one",
    given!.place,
  )]);
}

/** Cuts a run into equal steps of `longest` at most, and sets the variable that holds the step. */
export function divideTime(
  timing: Timing,
  formulas: Formulas,
  givens: Givens,
  longest: () => number,
): Pick<RunPlan, "duration" | "step" | "steps"> {
  const duration = formulas.get(timing.duration);
  const steps = givens.steps ?? Math.max(1, Math.ceil(duration / longest() - 1e-6));
  formulas.set(CLOCK.step, duration / steps);
  return { duration, step: duration / steps, steps };
}

/** How often an output is taken. */
function timesOf({ every }: { readonly every?: Formula }, formulas: Formulas, plan: Extent): number {
  return every === undefined ? 1 : 1 + Math.ceil(Math.min(plan.steps, plan.duration / formulas.get(every)) - 1e-6);
}

/** The numbers that an output or an expectation holds at the end of a run. */
export function numbersOf(
  measurement: Measurement & { readonly every?: Formula },
  formulas: Formulas,
  plan: Extent,
): number {
  const { axes, components } = measurement;
  return axes.reduce((size, { count }) => size * formulas.get(count), components.length) *
    timesOf(measurement, formulas, plan);
}

function tooLarge(claim: string, most: number, help: string, place: Place): Diagnostic {
  return fault("too-large", `${claim}, and ${formatNumber(most)} is the most`, help, place);
}

function outputFaults(program: Program, formulas: Formulas, plan: Extent): Diagnostic[] {
  const faults: Diagnostic[] = [];
  const measurements = [...program.outputs, ...program.expectations];
  const sizes = measurements.map((measurement) => numbersOf(measurement, formulas, plan));
  const total = sizes.reduce((a, b) => a + b, 0);
  if (total > RUN_LIMITS.numbers) {
    const largest = Math.max(...sizes);
    const claim = largest > RUN_LIMITS.numbers
      ? `This would hold ${formatNumber(largest)} numbers`
      : `The outputs would hold ${formatNumber(total)} numbers, of which this has ${formatNumber(largest)}`;
    const { place } = measurements[sizes.indexOf(largest)];
    faults.push(tooLarge(claim, RUN_LIMITS.numbers, "Use fewer bins or points, or a longer `every`", place));
  }
  for (const dump of declaredDumps(program)) {
    const times = timesOf(dump, formulas, plan);
    if (times > RUN_LIMITS.dumps) {
      const claim = `This would be written ${formatNumber(times)} times`;
      faults.push(tooLarge(claim, RUN_LIMITS.dumps, "Give it a longer `every`", dump.place));
    }
    const tracked = dump.tracks ? Math.min(formulas.get(dump.tracks.count), particlesIn(dump, plan)) : 0;
    if (tracked > RUN_LIMITS.tracks) {
      const claim = `This would follow ${formatNumber(tracked)} particles`;
      faults.push(
        tooLarge(claim, RUN_LIMITS.tracks, "Follow fewer, or write `particles(...)` with `every`", dump.place),
      );
    }
  }
  return faults;
}

/** Those that a dump's species start with. */
export function particlesIn({ set }: DumpOutput, { species }: Extent): number {
  return set === "grid" ? 0 : set.reduce((sum, index) => sum + species[index].particles, 0);
}

/**
 * @param places What to blame for too many steps, and for too much memory.
 * @param splitting If the run can be spread over ranks.
 */
export function sizeFaults(
  program: Program,
  formulas: Formulas,
  plan: Extent,
  places: Readonly<Record<"steps" | "memory", Place>>,
  splitting?: Splitting,
): Diagnostic[] {
  const { steps, memory, species } = plan;
  const faults: Diagnostic[] = [];
  const refuse = (message: string, help: string, place: Place): void =>
    void faults.push(fault("too-large", message, help, place));
  if (!(steps <= RUN_LIMITS.steps)) {
    refuse(
      `The run would take ${formatNumber(steps)} steps, and ${formatNumber(RUN_LIMITS.steps)} is the most`,
      "Shorten `duration`, or lengthen `step`",
      places.steps,
    );
  }
  const mostMemory = program.webgpu && !program.wasm ? RUN_LIMITS.deviceMemory : MAX_MEMORY;
  const ranks = splitting?.ranks ?? 1;
  const needed = ranks > 1 ? splitting!.memoryOn(ranks) : memory;
  if (!(needed <= mostMemory)) {
    const message =
      `The run would need about ${formatBytes(needed)}${ranks > 1 ? ` on one of its ${ranks} ranks` : ""}` +
      `, and ${formatBytes(mostMemory)} is the most`;
    const advice = splitting && program.wasm ? ranksAdvice(splitting, MAX_MEMORY) : "";
    refuse(message, `Use fewer ${species.length > 0 ? "particles or " : ""}cells${advice}`, places.memory);
  }
  return [...faults, ...outputFaults(program, formulas, plan)];
}
