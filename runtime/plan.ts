// A run's step and size, and the limits that hold in every core.
import { fault, SetupError } from "./errors.ts";
import { formatBytes, formatNumber, formatQuantity } from "./format.ts";
import type { Formulas } from "./formulas.ts";
import { CLOCK, type Diagnostic, type Measurement, type Place, type Program, type Timing } from "./program/program.ts";
import { ranksAdvice, type Splitting } from "./ranks/share.ts";

const MAX_STEPS = 1e9;
/** Numbers that one output may hold, over all its times. */
const MAX_OUTPUT_NUMBERS = 2e7;
/** One WebAssembly memory. */
export const MAX_MEMORY = 2 ** 32;
/** On a GPU, points and particles must stay countable in 31 bits. */
const MAX_DEVICE_MEMORY = 2 ** 36;

export interface RunPlan {
  /** In seconds. */
  readonly duration: number;
  readonly step: number;
  readonly steps: number;
  /** Along each axis of the grid; empty without one. */
  readonly cells: readonly number[];
  /** At the start. A plasma's count is an estimate. */
  readonly species: readonly { readonly name: string; readonly particles: number; readonly bytesEach: number }[];
  /** An estimate for the start, in bytes. Processes add particles to it. */
  readonly memory: number;
  /** What else a person should know of the run, such as the method that was chosen: a label and a text for each. */
  readonly facts?: readonly (readonly [string, string])[];
  readonly warnings: readonly Diagnostic[];
}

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

function elementsOf({ axes, components }: Measurement, formulas: Formulas): number {
  return axes.reduce((size, { count }) => size * formulas.get(count), components.length);
}

/**
 * @param places What to blame for too many steps, and for too much memory.
 * @param splitting If the run can be spread over ranks.
 */
export function sizeFaults(
  program: Program,
  formulas: Formulas,
  { duration, steps, memory, species }: RunPlan,
  places: Readonly<Record<"steps" | "memory", Place>>,
  splitting?: Splitting,
): Diagnostic[] {
  const faults: Diagnostic[] = [];
  const refuse = (message: string, help: string, place: Place): void =>
    void faults.push(fault("too-large", message, help, place));
  if (!(steps <= MAX_STEPS)) {
    refuse(
      `The run would take ${formatNumber(steps)} steps, and ${formatNumber(MAX_STEPS)} is the most`,
      "Shorten `duration`, or lengthen `step`",
      places.steps,
    );
  }
  const mostMemory = program.webgpu && !program.wasm ? MAX_DEVICE_MEMORY : MAX_MEMORY;
  const ranks = splitting?.ranks ?? 1;
  const needed = ranks > 1 ? splitting!.memoryOn(ranks) : memory;
  if (needed > mostMemory) {
    const message =
      `The run would need about ${formatBytes(needed)}${ranks > 1 ? ` on one of its ${ranks} ranks` : ""}` +
      `, and ${formatBytes(mostMemory)} is the most`;
    const advice = splitting && program.wasm ? ranksAdvice(splitting, MAX_MEMORY) : "";
    refuse(message, `Use fewer ${species.length > 0 ? "particles or " : ""}cells${advice}`, places.memory);
  }
  for (const measurement of [...program.outputs, ...program.expectations]) {
    const every = "every" in measurement ? measurement.every : undefined;
    const numbers = elementsOf(measurement, formulas) *
      (every === undefined ? 1 : 1 + Math.min(steps, duration / formulas.get(every)));
    if (numbers <= MAX_OUTPUT_NUMBERS) continue;
    refuse(
      `This would hold ${formatNumber(numbers)} numbers, and ${formatNumber(MAX_OUTPUT_NUMBERS)} is the most`,
      "Use fewer bins, or a longer `every`",
      measurement.place,
    );
  }
  return faults;
}
