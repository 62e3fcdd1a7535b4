// Compiles outputs and expectations into formulas, and lists the reductions that those rest on.
import type * as Model from "../../dsl/mod.ts";
import { leavesOf, siUnit } from "../../dsl/mod.ts";
import type { CommonProgram, Measurement, Reduction } from "../../runtime/program/program.ts";
import type { DumpOutput } from "../../runtime/program/storage.ts";
import { reachable, type Real, real } from "../ir/expr.ts";
import { AXES } from "../ir/vec3.ts";
import { type Compilation, TIME } from "./compilation.ts";
import { ACCUMULATIONS, compileAxis } from "./reduction.ts";
import { Scaled } from "./scaled.ts";
import { Translator, variableOf } from "./translate.ts";

/** What a reduction does, whatever it runs over. `variables` take its outcome. */
export interface Outline extends Pick<Reduction, "set" | "accumulation" | "normalized" | "bins" | "needs"> {
  readonly variables: readonly string[];
}

/** The outline of a plain sum over `set`. */
export function sumOutline(set: Reduction["set"], variables: readonly string[]): Outline {
  return { set, accumulation: "sum", normalized: false, bins: [], needs: [], variables };
}

/** The names of a mesh's columns. */
export function componentNames(count: number, complex: boolean): string[] {
  return (count > 2 ? AXES : [""]).flatMap((axis) =>
    complex ? ["re", "im"].map((part) => axis ? `${axis}_${part}` : part) : [axis]
  );
}

export abstract class Measurements<Context extends Compilation = Compilation> {
  readonly reductions: Reduction[] = [];
  /** Translates terms outside reductions. */
  readonly outside: Translator = new Translator((leaf) =>
    Scaled.of(leaf.op === "total" ? this.total(leaf.name!) : TIME)
  );
  readonly #byVariable = new Map<string, number>();

  constructor(readonly context: Context) {}

  /** A total in SI, as a formula of the results of reductions. */
  protected abstract total(name: string): Real;

  /** Writes the kernels of one of the script's reductions, and `register`s it. */
  protected abstract addScripted(reduction: Model.Reduction, outline: Outline): number;

  outputs(): CommonProgram["outputs"] {
    const { context } = this;
    return context.model.outputs.map((output) => {
      const { name, place, shape, complex, unit, unitSize, every } = output;
      return {
        ...{ name, place, shape, complex, unit },
        unitSize: context.constant(unitSize),
        every: every && context.constant(every),
        ...this.compile(output),
      };
    });
  }

  expectations(): CommonProgram["expectations"] {
    const { context } = this;
    return context.model.expectations.map((expectation) => {
      const { text, place, relation, dimension } = expectation;
      const output = context.model.outputs.find(({ name }) => name === expectation.output);
      const unitSize = output ? context.constant(output.unitSize) : context.formulas.add(real(1));
      return { text, place, relation, unit: output?.unit ?? siUnit(dimension), unitSize, ...this.compile(expectation) };
    });
  }

  /** All of a dump that does not depend on its kernels. */
  dump(output: Model.DumpOutput): Omit<DumpOutput, "columns" | "components" | "moments" | "tracks"> {
    const { name, place, unit, unitSize, every, recording: { kind, set, complex, dimension } } = output;
    return {
      ...{ name, place, kind, set, complex, dimension, unit },
      reductions: this.compile(output).reductions,
      unitSize: this.context.constant(unitSize),
      every: every && this.context.constant(every),
    };
  }

  compile({ components, axes, reductions }: Model.Measurement): Measurement {
    const { constants, formulas } = this.context;
    const own = reductions.map((reduction) =>
      this.#byVariable.get(variableOf(reduction.results[0])) ?? this.addScripted(reduction, this.#outline(reduction))
    );
    const values = components.map((term) => this.outside.host(term));
    return {
      components: values.map((value) => formulas.add(value)),
      axes: axes.map((axis) => compileAxis(axis, constants, formulas)),
      reductions: [...new Set([...own, ...this.behind(values)])],
    };
  }

  /** The reductions whose results `values` use. */
  protected behind(values: readonly Real[]): number[] {
    return [
      ...new Set([...reachable(values)].flatMap(({ details }) => this.#byVariable.get(details.name ?? "") ?? [])),
    ];
  }

  /** Whether a reduction already sets this variable. */
  protected has(variable: string): boolean {
    return this.#byVariable.has(variable);
  }

  /**
   * @param units What turns each value into SI.
   * @param measure What turns the sum of weights into SI.
   * @returns The reduction's number.
   */
  protected register(
    { variables, ...common }: Outline,
    units: readonly Real[],
    measure: Real,
    moments: readonly number[],
  ): number {
    const results = variables.map((variable, k) => ({
      variable,
      scale: this.context.formulas.add(measure.mul(units[k] ?? 1)),
    }));
    const index = this.reductions.push({ ...common, values: units.length, results, moments }) - 1;
    for (const variable of variables) this.#byVariable.set(variable, index);
    return index;
  }

  #outline({ statistic, set, values, where, bins, results }: Model.Reduction): Outline {
    const { constants, formulas } = this.context;
    const inner = leavesOf([...values, ...where ? [where] : [], ...bins.map(({ quantity }) => quantity)]);
    return {
      set,
      accumulation: ACCUMULATIONS[statistic],
      normalized: statistic === "mean" || statistic === "std",
      bins: bins.map((axis) => compileAxis(axis, constants, formulas)),
      needs: [...new Set(inner.flatMap((leaf) => this.#byVariable.get(variableOf(leaf)) ?? []))],
      variables: results.map(variableOf),
    };
  }
}
