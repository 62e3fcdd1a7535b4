// Values and their standard errors. Every formula is worked out from all blocks, and again without each block in turn.
import type { Formulas } from "../formulas.ts";
import { axisValues } from "../outputs/meter.ts";
import type { Measurement } from "../program/program.ts";
import { BLOCKS, SUMS } from "../program/worldline_plan.ts";
import { STEP_WORDS } from "./plan.ts";
import type { Tasks } from "./tasks.ts";

/** A number from all blocks, then without the first, without the second, and so on. */
type Replicas = readonly number[];

export interface Statistic {
  readonly value: number;
  readonly error: number;
}

/** With the bias that a finite number of points gives it. */
export interface Estimated extends Statistic {
  readonly bias: Statistic;
}

const REPLICAS = Array.from({ length: BLOCKS + 1 }, (_, k) => k);

function summarize([value, ...others]: Replicas): Statistic {
  const shifts = others.map((other) => other - value);
  const mean = shifts.reduce((sum, shift) => sum + shift) / BLOCKS;
  return {
    value,
    error: Math.sqrt(shifts.reduce((sum, shift) => sum + (shift - mean) ** 2, 0) * (BLOCKS - 1) / BLOCKS),
  };
}

function meansOf(blocks: readonly number[]): Replicas {
  const total = blocks.reduce((sum, block) => sum + block);
  return [total / BLOCKS, ...blocks.map((block) => (total - block) / (BLOCKS - 1))];
}

/**
 * `values` hold the integrand less its control variate. Where the field varies within a loop, less than the whole of
 * that variate is best, so each replica fits how much to put back.
 */
function controlled(values: readonly number[], controls: readonly number[], exact: number): Replicas {
  const misses = controls.map((control) => control - exact);
  const [value, miss] = [meansOf(values), meansOf(misses)];
  const shifts = values.map((own) => own - value[0]);
  const [shift, products, squares] = [shifts, misses.map((x, k) => x * shifts[k]), misses.map((x) => x * x)].map(
    meansOf,
  );
  return REPLICAS.map((k) => {
    const variance = squares[k] - miss[k] ** 2;
    const back = variance > 0 ? -(products[k] - miss[k] * shift[k]) / variance : 0;
    return value[k] + exact + Math.max(0, Math.min(1, back)) * miss[k];
  });
}

export class Jackknife {
  /** By task. */
  readonly #replicas: readonly Readonly<Record<"value" | "bias", Replicas>>[];

  /** @param exact The mean of each task's control variate. */
  constructor(readonly tasks: Tasks, exact: readonly number[], sums: Float64Array, loops: number) {
    this.#replicas = exact.map((mean, task) => {
      const blocks = (sum: number): number[] =>
        Array.from({ length: BLOCKS }, (_, k) => sums[task * STEP_WORDS + sum * BLOCKS + k] * BLOCKS / loops);
      return { value: controlled(blocks(SUMS.value), blocks(SUMS.control), mean), bias: meansOf(blocks(SUMS.bias)) };
    });
  }

  /** One estimate, at each point of its `for`. */
  estimate(estimate: number): Estimated[] {
    return this.tasks.recipes[estimate].flatMap((_, point) =>
      this.#through((replica, unbias) => [this.#value(estimate, point, replica, unbias)])
    );
  }

  /** In SI: for each point of its `for`, each component. */
  read({ axes: [sweep], components }: Measurement, uses: readonly number[]): Estimated[] {
    const { program: { worldline: { estimates } }, formulas } = this.tasks;
    return pointsOf(sweep, formulas).flatMap((at, point) => {
      if (sweep) formulas.set(sweep.variable!, at);
      return this.#through((replica, unbias) => {
        for (const used of uses) {
          formulas.set(estimates[used].variable, this.#value(used, estimates[used].sweep ? point : 0, replica, unbias));
        }
        return components.map((component) => formulas.get(component));
      });
    });
  }

  #through(evaluate: (replica: number, unbias: boolean) => number[]): Estimated[] {
    const [plain, unbiased] = [false, true].map((unbias) => REPLICAS.map((replica) => evaluate(replica, unbias)));
    return plain[0].map((_, k) => ({
      ...summarize(plain.map((numbers) => numbers[k])),
      bias: summarize(plain.map((numbers, replica) => numbers[k] - unbiased[replica][k])),
    }));
  }

  #value(estimate: number, point: number, replica: number, unbias: boolean): number {
    const { known, parts } = this.tasks.recipes[estimate][point];
    return parts.reduce((sum, { task, factor }) => {
      const { value, bias } = this.#replicas[task];
      return sum + factor * (value[replica] - (unbias ? bias[replica] : 0));
    }, known);
  }
}

function pointsOf(sweep: Measurement["axes"][number] | undefined, formulas: Formulas): number[] {
  return sweep ? axisValues(sweep, formulas) : [NaN];
}
