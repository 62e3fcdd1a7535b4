// The results of one script, read as plain numbers.
import { eachNumber } from "../io/report/figures/outputs.ts";
import type { OutputResult, OutputValue, Results } from "../mod.ts";

export interface Estimate {
  readonly value: number;
  readonly error: number;
}

function flatten(value: OutputValue | undefined): number[] {
  const numbers: number[] = [];
  eachNumber(value ?? null, (number) => numbers.push(number));
  return numbers;
}

export class Run {
  constructor(readonly results: Results) {}

  /** Every number of an output. A complex one gives two. */
  list(name: string): number[] {
    return flatten(this.#output(name).value);
  }

  number(name: string): number {
    return this.list(name)[0];
  }

  /** Of an output with `every`: one part of it, at each time. */
  series(name: string, part = 0): number[] {
    return this.#output(name).series!.map((value) => flatten(value)[part]);
  }

  estimate(name: string): Estimate {
    return { value: this.number(name), error: flatten(this.#output(name).error)[0] };
  }

  #output(name: string): OutputResult {
    const output = this.results.outputs[name];
    if (output === undefined) throw new Error(`The script has no output ${name}`);
    return output;
  }
}
